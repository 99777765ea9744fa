"""The loop: draft a level, have its player play it, and redo what has findings."""

import bisect
from collections import Counter
from collections.abc import Callable, Collection, Mapping, Sequence

import numpy as np
from attrs import frozen

from ghostplay._design.designer import Designer
from ghostplay._findings import find
from ghostplay._model.finding import Finding, Severity
from ghostplay._model.level import Chord, Level
from ghostplay._model.song import Song
from ghostplay._playtest.results import PlayerResults
from ghostplay._playtest.runs import Booking, play_all
from ghostplay._registry.schema import Difficulty
from ghostplay._rollout import Rig

_RUNS, _SURE_PASS = 4, 0.75
_DENSITY_STEP, _DENSITY_RANGE = 1.12, (0.7, 1.15)  # more, and one difficulty would become the next
_DENSITY_ROUNDS = 3
_PATIENCE = 2  # a moment that is still at fault after so many new chords is left empty
_SLACK_S = 0.01


@frozen
class _Trial:
    level: Level
    faults: Sequence[Finding]
    passes: bool
    off: float  # by how much the accuracy lies above the wanted range, or below it

    @property
    def flaws(self) -> tuple[int, bool, int, float]:
        errors = sum(fault.severity == Severity.ERROR for fault in self.faults)
        return errors, not self.passes, len(self.faults), abs(self.off)


@frozen
class Drafter:
    name: str
    wanted: Difficulty
    song: Song
    designer: Designer
    rig: Rig

    def level(self, rounds: int, rng: np.random.Generator, on_round: Callable[[], object]) -> Level:
        """The best of the drafts; with no rounds, the first, unplayed."""
        density, redone, trials = 1.0, Counter[float](), list[_Trial]()
        chords = self._filled(dict.fromkeys(self._moments_s(density)), rng)
        for number in range(rounds):
            trials.append(trial := self._tried(chords, int(rng.integers(2**32))))
            on_round()
            step = np.sign(trial.off) if trial.passes else -1
            next_density = float(np.clip(density * _DENSITY_STEP**step, *_DENSITY_RANGE))
            if next_density != density and (number < _DENSITY_ROUNDS or not trial.passes):
                # One chord more or less changes what suits all that follow, so the draft starts afresh.
                density, redone, trials = next_density, Counter(), [] if trial.passes else trials
                draft: Mapping[float, Chord | None] = dict.fromkeys(self._moments_s(density))
            elif trial.faults:
                draft = self._opened(chords, trial.faults, redone)
            else:
                break
            chords = self._filled(draft, rng)
        return min(trials, key=lambda one: one.flaws).level if trials else self._composed(chords)

    def _moments_s(self, density: float) -> list[float]:
        """The most fitting ones that keep their distance."""
        count, taken = density * self.wanted.moments_per_s * np.ptp(self.song.moments_s), list[float]()
        for time_s in self.song.moments_s.tolist():
            at = bisect.bisect(taken, time_s)
            if all(abs(time_s - other_s) >= self.wanted.shortest_gap_s for other_s in taken[max(at - 1, 0) : at + 1]):
                taken.insert(at, time_s)
            if len(taken) >= count:
                break
        return taken

    def _filled(self, draft: Mapping[float, Chord | None], rng: np.random.Generator) -> Mapping[float, Chord]:
        return self.designer.fill(draft, self.song, self.rig.game, rng)

    def _composed(self, chords: Mapping[float, Chord]) -> Level:
        return self.rig.game.compose(self.name, chords, self.song)

    def _tried(self, chords: Mapping[float, Chord], seed: int) -> _Trial:
        level, booking = self._composed(chords), Booking(rig=self.rig, runs=_RUNS, seed=seed)
        player = PlayerResults(player=self.rig.player, runs=(*play_all([level], [booking], 1, None)[level, booking],))
        faults = [one for one in find(level, self.rig.game.suspects(level), [player]) if one.severity > Severity.INFO]
        gap = player.accuracy - self.wanted.accuracy
        return _Trial(level, faults, player.pass_rate >= _SURE_PASS, gap if abs(gap) > self.wanted.tolerance else 0.0)

    def _opened(
        self, chords: Mapping[float, Chord], faults: Sequence[Finding], redone: Counter[float]
    ) -> dict[float, Chord | None]:
        """The draft without the chords at fault and their neighbours."""
        times_s, draft = sorted(chords), dict[float, Chord | None](sorted(chords.items()))
        for fault in faults:
            first, last = (
                bisect.bisect(times_s, fault.start_s - _SLACK_S),
                bisect.bisect(times_s, fault.end_s + _SLACK_S),
            )
            draft |= {time_s: None for time_s in times_s[max(first - 2, 0) : last + 1] if time_s in draft}
            redone.update(inside := times_s[first:last])
            if stubborn := [time_s for time_s in inside if redone[time_s] > _PATIENCE and len(draft) > 1]:
                draft.pop(self._least_fitting(stubborn), None)
        return draft

    def _least_fitting(self, times_s: Collection[float]) -> float:
        return max(times_s, key=self.song.moments_s.tolist().index)
