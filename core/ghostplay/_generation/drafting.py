"""The loop: draft a level, have its player play it, and redo what has findings."""

import bisect
import functools
import itertools
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence

import numpy as np
from attrs import frozen

from ghostplay._config.factory import ComponentFactory
from ghostplay._config.schema import Difficulty
from ghostplay._play.assessment import assess
from ghostplay._play.groups import play_groups
from ghostplay._play.runs import specs_for
from ghostplay._play.scheduler import Scheduler
from ghostplay._playtest.findings import find
from ghostplay._playtest.rating import Rater
from ghostplay._roles.agent import Agent
from ghostplay._roles.capability import require_support
from ghostplay._roles.checks import suspects_of
from ghostplay._roles.composing import SupportsCompose, flow_of
from ghostplay._roles.designer import Designer
from ghostplay._types.finding import Finding, Severity
from ghostplay._types.level import Chord, Level
from ghostplay._types.runs import PlayerResults
from ghostplay._types.song import Song

_RUNS, _SURE_PASS = 4, 0.75
_DENSITY_STEP, _DENSITY_RANGE = 1.12, (0.7, 1.15)  # more, and one difficulty would become the next
_ROUNDS_PER_DRAFT, _STEP_STARS = 3, 0.1
_COSTLIEST = 0.05  # the share of the targets that is redone when a level is too hard
_MOST_SEARCHES = 30
_PATIENCE = 2  # a moment that is still at fault after so many new chords is left empty
_SLACK_S = 0.01
_NEAR_STARS = 0.5


def spaced(best_first_s: Iterable[float], count: float, shortest_gap_s: float) -> list[float]:
    """So many of the most fitting moments that keep their distance, in order of time."""
    taken = list[float]()
    for time_s in best_first_s:
        at = bisect.bisect(taken, time_s)
        if all(abs(time_s - other_s) >= shortest_gap_s for other_s in taken[max(at - 1, 0) : at + 1]):
            taken.insert(at, time_s)
        if len(taken) >= count:
            break
    return taken


@frozen
class _Trial:
    chords: Mapping[float, Chord]
    level: Level
    costliest_s: Sequence[float]
    faults: Sequence[Finding]
    passes: bool
    off: float  # by how much the accuracy lies above the wanted range, or below it
    short_stars: float  # by how much its rating falls short of the least, or is off the wanted one

    @property
    def is_too_hard(self) -> bool:
        return (self.off < 0 and not self.short_stars) or not self.passes

    @property
    def errors(self) -> list[Finding]:
        return [fault for fault in self.faults if fault.severity == Severity.ERROR]

    @property
    def flaws(self) -> tuple[float, ...]:
        counts = Counter(fault.severity for fault in self.faults)
        errors, warnings, hints = (counts[severity] for severity in sorted(Severity, reverse=True))
        return errors, not self.passes, self.short_stars, warnings, hints, abs(self.off)


@frozen
class LevelBuilder:
    name: str
    wanted: Difficulty
    song: Song
    designer: Designer
    factory: ComponentFactory
    scheduler: Scheduler
    easier: Level | None = None  # the difficulty below, which it must rate above
    stars: float | None = None  # the rating that is wanted, in place of the accuracy

    @property
    def tolerance(self) -> float:
        return self.wanted.tolerance if self.stars is None else _NEAR_STARS

    @functools.cached_property
    def agent(self) -> Agent:
        return self.factory.agent(self.wanted.player)

    @functools.cached_property
    def _least_stars(self) -> float | None:
        stars = self._stars(self.easier) if self.easier else None
        return None if stars is None else stars + _STEP_STARS

    def _stars(self, level: Level) -> float | None:
        rater = Rater.of(self.factory)
        return rater.rate(level, play_groups(rater.specs(level), self.scheduler)).get("stars")

    def level(self, rounds: int, rng: np.random.Generator, on_round: Callable[[], object]) -> Level:
        """Find a draft that is about as hard as is wanted, and mend it. With no rounds, the first, unplayed."""
        if not rounds:
            return self._compose(self.draft(rng))
        drafts = []
        for trial in itertools.islice(self._drafts(rng), max(rounds - rounds // _ROUNDS_PER_DRAFT, 1)):
            drafts.append(trial)
            on_round()
            if len(drafts) >= rounds // _ROUNDS_PER_DRAFT and not all(one.short_stars for one in drafts):
                break  # only a new draft can raise the rating, so that is worth more rounds
        best = min(drafts, key=lambda one: (not one.passes, one.short_stars, abs(one.off)))
        return self._best_from(best, rounds - len(drafts), rng, on_round)

    def draft(self, rng: np.random.Generator) -> Mapping[float, Chord]:
        return self._fill(dict.fromkeys(self._moments_s(1)), rng)

    def off_aim(self, chords: Mapping[float, Chord], rng: np.random.Generator) -> float:
        """By how much a draft's rating, or else its player's accuracy, lies above the wanted one."""
        if self.stars is not None:
            return (self._stars(self._compose(chords)) or 0.0) - self.stars
        return self._played(self._compose(chords), rng).accuracy - self.wanted.accuracy

    def mended(
        self, chords: Mapping[float, Chord], rounds: int, rng: np.random.Generator, on_round: Callable[[], object]
    ) -> Level:
        return self._best_from(self._try(chords, rng), rounds - 1, rng, on_round) if rounds else self._compose(chords)

    def _best_from(self, first: _Trial, rounds: int, rng: np.random.Generator, on_round: Callable[[], object]) -> Level:
        trials = [self._try(self._unsuspected(first.chords, rng), rng) if self.wanted.strict else first]
        for trial in itertools.islice(self._mend(trials[0], rng), rounds):
            trials.append(trial)
            on_round()
        return self._without_errors(min(trials, key=lambda one: one.flaws))

    def _without_errors(self, trial: _Trial) -> Level:
        """Its level, less a moment of each error that the rounds did not mend: a gap is better than that."""
        chords = dict(trial.chords)
        for error in trial.errors:
            inside = [time_s for time_s in chords if error.start_s - _SLACK_S <= time_s <= error.end_s + _SLACK_S]
            if inside and len(chords) > 1:
                del chords[self._least_fitting(inside)]
        return trial.level if len(chords) == len(trial.chords) else self._compose(chords)

    def _drafts(self, rng: np.random.Generator) -> Iterator[_Trial]:
        """One chord more or less changes what suits all that follow, so each density starts afresh."""
        density = 1.0
        while True:
            yield (trial := self._try(dict.fromkeys(self._moments_s(density)), rng))
            if trial.passes and not (trial.off or trial.short_stars):
                return
            density = float(np.clip(density * _DENSITY_STEP ** (-1 if trial.is_too_hard else 1), *_DENSITY_RANGE))

    def _mend(self, trial: _Trial, rng: np.random.Generator) -> Iterator[_Trial]:
        redone = Counter[float]()
        while trial.faults or trial.is_too_hard:
            spans_s = [(fault.start_s, fault.end_s) for fault in trial.faults]
            spans_s += [(at_s, at_s) for at_s in trial.costliest_s if trial.is_too_hard]
            chords = self._fill(self._cleared(trial.chords, spans_s, redone), rng)
            yield (mended := self._try(self._unsuspected(chords, rng) if self.wanted.strict else chords, rng))
            trial = trial if len(mended.errors) > len(trial.errors) else mended  # a round that does harm is undone

    def _moments_s(self, density: float) -> list[float]:
        count = density * self.song.pace * self.wanted.moments_per_s * float(np.ptp(self.song.moments_s))
        return spaced(self.song.moments_s.tolist(), count, self.wanted.shortest_gap_s)

    def _fill(self, draft: Mapping[float, Chord | None], rng: np.random.Generator) -> Mapping[float, Chord]:
        return self.designer.fill(draft, self.song, self.agent.game, rng)

    def _compose(self, chords: Mapping[float, Chord]) -> Level:
        return require_support(self.agent.game, SupportsCompose).compose(self.name, chords, self.song)

    def _played(self, level: Level, rng: np.random.Generator) -> PlayerResults:
        return play_groups([specs_for(self.agent, level, _RUNS, int(rng.integers(2**32)))], self.scheduler)[0]

    def _short_stars(self, level: Level) -> float:
        if self.stars is not None:
            return max(abs((self._stars(level) or 0.0) - self.stars) - _NEAR_STARS / 2, 0.0)
        return max(least - (self._stars(level) or 0.0), 0.0) if (least := self._least_stars) else 0.0

    def _try(self, draft: Mapping[float, Chord | None], rng: np.random.Generator) -> _Trial:
        level = self._compose(chords := self._fill(draft, rng))
        player = self._played(level, rng)
        # One player's few runs give only a hint of what the whole playtest will call a warning, so hints count too.
        findings = find(level, suspects_of(self.agent.game, level), [player], assess(self.agent, level))
        faults = [one for one in findings if one.severity > Severity.INFO or (one.affects and one.risk is None)]
        gap, scores = player.accuracy - self.wanted.accuracy, player.target_scores
        targets_s = player.runs[0].result.targets["time_s"]
        return _Trial(
            chords=chords,
            level=level,
            costliest_s=targets_s[scores.argsort()[: 1 + int(_COSTLIEST * len(scores))]].tolist(),
            faults=faults,
            passes=player.pass_rate >= _SURE_PASS or self.stars is not None,
            off=gap if abs(gap) > self.wanted.tolerance and self.stars is None else 0.0,
            short_stars=self._short_stars(level),
        )

    def _unsuspected(self, chords: Mapping[float, Chord], rng: np.random.Generator) -> Mapping[float, Chord]:
        """Redo passages until the game suspects none. That needs no runs, and so misses nothing by luck."""
        redone = Counter[float]()
        for _ in range(_MOST_SEARCHES):
            suspects = suspects_of(self.agent.game, self._compose(chords))
            if not (spans_s := {(suspect.start_s, suspect.end_s) for suspect in suspects}):
                break
            chords = self._fill(self._cleared(chords, sorted(spans_s), redone), rng)
        return chords

    def _cleared(
        self, chords: Mapping[float, Chord], spans_s: Sequence[tuple[float, float]], redone: Counter[float]
    ) -> dict[float, Chord | None]:
        """The draft without the chords in these spans and their neighbours."""
        times_s, draft = sorted(chords), dict[float, Chord | None](sorted(chords.items()))
        for start_s, end_s in spans_s:
            first, last = bisect.bisect(times_s, start_s - _SLACK_S), bisect.bisect(times_s, end_s + _SLACK_S)
            draft |= {time_s: None for time_s in times_s[max(first - 2, 0) : last + 1] if time_s in draft}
            redone.update(inside := times_s[first:last])
            if stubborn := [time_s for time_s in inside if redone[time_s] > _PATIENCE and len(draft) > 1]:
                draft.pop(self._least_fitting(stubborn), None)
        return draft | dict.fromkeys(self._twins(chords, draft))

    def _twins(self, chords: Mapping[float, Chord], draft: Mapping[float, Chord | None]) -> set[float]:
        """The open moments, and those that repeat them or that they repeat. A phrase is mended wherever it comes."""
        by_beat = dict(zip(self.song.beats_at([*draft]).round(3).tolist(), draft, strict=True))
        mirror = flow_of(self.agent.game).mirror
        opened = {time_s for time_s, chord in draft.items() if chord is None}
        pairs = []
        for repeat in self.song.repeats:
            own = (
                (beat, round(beat - repeat.start + repeat.source, 3))
                for beat in by_beat
                if repeat.start <= beat < repeat.end
            )
            own_s = [(by_beat[beat], by_beat[source]) for beat, source in own if source in by_beat]
            alike = [{a, b} for a, b in own_s if chords[a] in (chords[b], mirror(chords[b]))]
            pairs += alike if 2 * len(alike) > len(own_s) else []
        for pair in pairs * 2:  # a repeat's source may be a repeat
            opened |= pair if pair & opened else set()
        return opened

    def _least_fitting(self, times_s: Collection[float]) -> float:
        return max(times_s, key=self.song.moments_s.tolist().index)
