"""What is wrong with an opponent, from the runs against it and from drills."""

import itertools
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
from attrs import frozen

from ghostplay import DIRECTIONS, Finding, Phase, Player, Result, Severity, Simulator
from ghostplay_duel.drills import drill
from ghostplay_duel.fencer.tables import TICK_S, Clip
from ghostplay_duel.fight import Fight
from ghostplay_duel.opponent import Bout
from ghostplay_duel.record import ATTACKS, BLOCKED, COUNTER, GESTURES, LANDED, STATE, STRIKES, TAKEN

_QUICKEST_PARRY_S = 0.28  # the best player's reaction, and the least time to bring a sword across
_NEARLY_ALWAYS, _FEWEST_STRIKES = 0.85, 8
_QUIET_S_A_HIT = 20.0  # fewer hits than one in this time, by both sides together, make a stalemate
_SHOWN_S = 4.0


@frozen
class _Moment:
    """Where a finding can be watched."""

    player: str
    run: int
    start_s: float
    end_s: float


@frozen(eq=False)
class Review:
    bout: Bout
    runs: Mapping[str, Sequence[Result]]
    simulator: Simulator[Any]
    has_everyone: bool

    def findings(self) -> Iterator[Finding]:
        fight = Fight.expect(self.simulator.start(self.bout, Player("anyone")))
        yield from self._sudden(fight, Clip.ATTACK, "attack", "wind_up_s")
        yield from self._sudden(fight, Clip.COUNTER, COUNTER, "counter_wind_up_s")
        yield from self._holes()
        yield from self._stalemate()
        yield from self._harmless()

    def _sudden(self, fight: Fight, clip: Clip, name: str, key: str) -> Iterator[Finding]:
        warning_s = float(fight.clips.table[clip]["arrives"][fight.temper["attacks"][0, 0]]) * TICK_S
        blows = [(moment, blow) for moment, blow in self._attacks(name) if blow]
        if warning_s < _QUICKEST_PARRY_S and (hits := [moment for moment, blow in blows if blow == TAKEN]):
            message = (
                f"Nobody can react to its {name}: it arrives {warning_s:.2f} s after it first shows, and the quickest "
                f"parry takes {_QUICKEST_PARRY_S:g} s. It hit {len(hits)} times in {len(blows)}. "
                f"Raise {key} or swing_s."
            )
            yield _finding("no time to react", Severity.ERROR, hits[0], message)

    def _holes(self) -> Iterator[Finding]:
        holes = {}
        for direction, name in enumerate(DIRECTIONS):
            totals = {
                label: int(counts.sum()) for label, counts in drill(self.bout, direction, self.simulator).labels.items()
            }
            landed, made = totals[LANDED], totals[LANDED] + totals[BLOCKED]
            if landed >= max(_NEARLY_ALWAYS * made, _FEWEST_STRIKES) and landed > 2 * totals[TAKEN]:
                holes[name] = f"{landed} of {made} land, for {totals[TAKEN]} taken"
        if holes:
            name, others = next(iter(holes)), list(holes)[1:]
            more = "any other strike" if len(holes) == len(DIRECTIONS) else " or ".join(others)
            message = f"A player wins by striking {name} over and over, and never parrying: {holes[name]}."
            message += f" So does one who repeats {more}." if others else ""
            yield _finding("one strike wins", Severity.WARNING, self._landing(name), message)

    def _harmless(self) -> Iterator[Finding]:
        if any(run.labels[TAKEN].any() for runs in self.runs.values() for run in runs):
            return
        attacks = [*self._attacks("attack"), *self._attacks(COUNTER)]
        parried = sum(bool(blow) for _, blow in attacks)
        why = (
            f"Of its {len(attacks)} attacks, {parried} are parried and the rest cut short."
            if attacks
            else "It never attacks."
        )
        who = "anybody" if self.has_everyone else " or ".join(self.runs)
        severity = Severity.WARNING if self.has_everyone or not attacks else Severity.INFO
        moment = attacks[0][0] if attacks else self._opening()
        yield _finding("harmless", severity, moment, f"It never lands a hit on {who}. {why}")

    def _stalemate(self) -> Iterator[Finding]:
        seconds = self.bout.opponent.seconds
        hits = {name: float(np.mean([len(_hits_s(run)) for run in runs])) for name, runs in self.runs.items()}
        stalled = {name: count for name, count in hits.items() if count < seconds / _QUIET_S_A_HIT}
        if not stalled:
            return
        name = min(stalled, key=stalled.__getitem__)
        lull_s = max(itertools.pairwise([0.0, *_hits_s(self.runs[name][0]), seconds]), key=lambda s: s[1] - s[0])
        message = (
            f"A stalemate for {', '.join(stalled)}: both sides together land {np.mean([*stalled.values()]):.1f} hits "
            f"in {seconds:g} s. Its guard opens when it attacks, so raise attacks_per_s or counter_chance."
        )
        severity = Severity.WARNING if self.has_everyone and len(stalled) > 1 else Severity.INFO
        yield _finding("stalemate", severity, _Moment(name, 0, *lull_s), message)

    def _attacks(self, name: str) -> Iterator[tuple[_Moment, str | None]]:
        """Each of that kind with what came of it, if it was not cut short. Every player's first run comes first."""
        for number in range(max(map(len, self.runs.values()))):
            for player, runs in self.runs.items():
                phases = runs[number].phases
                for state in (state for state in phases[STATE] if state.name == name):
                    blow = next((blow.name for blow in phases[ATTACKS] if _is_during(blow, state)), None)
                    yield _Moment(player, number, state.start_s, state.end_s), blow

    def _landing(self, direction: str) -> _Moment:
        for player, (run, *_) in self.runs.items():
            for gesture in (gesture for gesture in run.phases[GESTURES] if gesture.name == direction):
                if any(blow.name == LANDED and _is_during(blow, gesture) for blow in run.phases[STRIKES]):
                    return _Moment(player, 0, gesture.start_s, gesture.end_s)
        return self._opening()

    def _opening(self) -> _Moment:
        return _Moment(next(iter(self.runs)), 0, self.bout.first_s, self.bout.first_s + _SHOWN_S)


def _finding(kind: str, severity: Severity, moment: _Moment, message: str) -> Finding:
    shown = {moment.player: (moment.run,)}
    return Finding(
        kind=kind,
        severity=severity,
        start_s=moment.start_s,
        end_s=moment.end_s,
        beat=None,
        message=message,
        stumbled=shown,
    )


def _hits_s(run: Result) -> list[float]:
    return sorted(
        blow.start_s for row in (STRIKES, ATTACKS) for blow in run.phases[row] if blow.name in (LANDED, TAKEN)
    )


def _is_during(blow: Phase, span: Phase) -> bool:
    return span.start_s <= blow.start_s <= span.end_s
