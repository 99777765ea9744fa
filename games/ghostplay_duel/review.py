"""Finding problems with an opponent in a sword duel, from simulated duels against it.

A run is one duel by one simulated player, and a Finding is a problem to report to the level's author. A strike is a
blow by the player, and is LANDED or BLOCKED. An attack is a blow by the opponent, and is TAKEN or parried. A counter is
an attack in reply to a strike.

A run's `labels` count the blows with each of those outcomes. Its `phases` are a timeline, with rows of named time
spans: the opponent's mode (what it is doing), the player's gestures (cuts, named by direction), and each side's blows.
"""

import itertools
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
from attrs import frozen

from ghostplay import DIRECTIONS, Finding, Phase, Player, Result, Severity, Simulator
from ghostplay_duel.drills import run_drill
from ghostplay_duel.opponent import Bout
from ghostplay_duel.scoring import (
    ATTACKS_ROW,
    BLOCKED,
    COUNTER,
    GESTURES_ROW,
    LANDED,
    MODE_ROW,
    STRIKES_ROW,
    TAKEN,
)
from ghostplay_duel.state import DuelState
from ghostplay_duel.tables import TICK_S, ClipKind

_MIN_PARRY_S = 0.28  # the best player's reaction time, plus the shortest time to bring the sword across

# Repeating one strike counts as a win only if at least this fraction of its strikes land, and at least this number.
_MIN_LANDED_FRACTION = 0.85
_MIN_LANDED = 8

_STALEMATE_S_PER_HIT = 20.0  # fewer hits than one in this time, by both sides together, is a stalemate
_OPENING_S = 4.0  # the length of the excerpt that shows the start of a duel


@frozen
class _Excerpt:
    """The part of one run in which a finding can be watched."""

    player: str
    run: int
    start_s: float
    end_s: float


@frozen(eq=False)
class Review:
    """Checks whether one opponent is unfair, exploitable or dull."""

    bout: Bout  # the level, which holds the opponent's settings
    runs: Mapping[str, Sequence[Result]]  # by the player's name
    simulator: Simulator[Any]
    has_everyone: bool  # all of the game's usual players took part

    def findings(self) -> Iterator[Finding]:
        """Run every check."""
        state = DuelState.expect(self.simulator.start(self.bout, Player("anyone")))
        yield from self._check_reaction_time(state, ClipKind.ATTACK, "attack", "wind_up_s")
        yield from self._check_reaction_time(state, ClipKind.COUNTER, COUNTER, "counter_wind_up_s")
        yield from self._check_repeated_strikes()
        yield from self._check_stalemate()
        yield from self._check_harmless()

    def _check_reaction_time(self, state: DuelState, clip: ClipKind, mode: str, setting: str) -> Iterator[Finding]:
        """Report a kind of attack that arrives faster than anybody can parry, if it hit a player in some run.

        Args:
            state: A new duel, which holds the timing of the opponent's animation clips.
            clip: The animation of this kind of attack.
            mode: Its name among the phases, "attack" or "counter".
            setting: The setting that the advice says to raise.
        """
        first_direction = state.params["attacks"][0, 0]  # of those in which the opponent may attack
        # `arrival_tick` counts the simulation steps from the animation's start until the blade must be parried.
        warning_s = float(state.clips.table[clip]["arrival_tick"][first_direction]) * TICK_S
        completed = [(excerpt, outcome) for excerpt, outcome in self._list_attacks(mode) if outcome]
        hits = [excerpt for excerpt, outcome in completed if outcome == TAKEN]
        if warning_s < _MIN_PARRY_S and hits:
            description = (
                f"the opponent's {mode} arrives {warning_s:.2f} s after it first shows, and the quickest parry takes "
                f"{_MIN_PARRY_S:g} s. It hit {len(hits)} times in {len(completed)}."
            )
            advice = f"Raise {setting} or swing_s."
            yield _make_finding("no time to react", Severity.ERROR, hits[0], description, advice)

    def _check_repeated_strikes(self) -> Iterator[Finding]:
        """Report the directions in which a player wins by repeating one strike.

        For each direction, a drill is played: a scripted duel in which the player repeats that strike and never
        parries. The direction wins if nearly all its strikes land, and they outnumber the hits taken by more than two
        to one. One finding lists all the winning directions.
        """
        tallies = {}  # by the name of each winning direction
        for direction, name in enumerate(DIRECTIONS):
            labels = run_drill(self.bout, direction, self.simulator).labels
            landed = int(labels[LANDED].sum())
            made = landed + int(labels[BLOCKED].sum())
            taken = int(labels[TAKEN].sum())
            if landed >= max(_MIN_LANDED_FRACTION * made, _MIN_LANDED) and landed > 2 * taken:
                tallies[name] = f"{landed} of {made} strikes land, for {taken} hits taken"
        if not tallies:
            return
        first, *others = tallies
        description = f"a player wins by striking {first} over and over, and never parrying ({tallies[first]})."
        if others:
            other_names = "any other strike" if len(tallies) == len(DIRECTIONS) else " or ".join(others)
            description += f" So does one who repeats {other_names}."
        advice = "Use the learned defence, or raise counter_chance."
        yield _make_finding("one strike wins", Severity.WARNING, self._find_landed_strike(first), description, advice)

    def _check_harmless(self) -> Iterator[Finding]:
        """Report an opponent who hits nobody in any run.

        This is a warning if the opponent never attacks, or if all the usual players took part. Otherwise it is only
        information, as a weaker player might have been hit.
        """
        if any(run.labels[TAKEN].any() for runs in self.runs.values() for run in runs):
            return
        attacks = [*self._list_attacks("attack"), *self._list_attacks(COUNTER)]
        if attacks:
            parried_count = sum(bool(outcome) for _, outcome in attacks)
            reason = f"Of its {len(attacks)} attacks, {parried_count} are parried and the rest are interrupted."
            advice = "Lower wind_up_s or swing_s, so that its attacks are harder to parry."
            excerpt = attacks[0][0]
        else:
            reason = "It never attacks."
            advice = "Raise attacks_per_s or counter_chance."
            excerpt = self._opening_excerpt()
        players = "anybody" if self.has_everyone else " or ".join(self.runs)
        severity = Severity.WARNING if self.has_everyone or not attacks else Severity.INFO
        description = f"the opponent never lands a hit on {players}. {reason}"
        yield _make_finding("harmless", severity, excerpt, description, advice)

    def _check_stalemate(self) -> Iterator[Finding]:
        """Report the players in whose runs hardly any hit lands on either side.

        This is a warning if all the usual players took part and more than one of them stalled, and otherwise
        information. The finding points to the longest time without a hit in the first run of the player with the fewest
        hits.
        """
        seconds = self.bout.opponent.seconds
        mean_hits = {name: float(np.mean([len(_hit_times_s(run)) for run in runs])) for name, runs in self.runs.items()}
        stalled = {name: hits for name, hits in mean_hits.items() if hits < seconds / _STALEMATE_S_PER_HIT}
        if not stalled:
            return
        player = min(stalled, key=lambda name: stalled[name])
        lulls_s = itertools.pairwise([0.0, *_hit_times_s(self.runs[player][0]), seconds])
        start_s, end_s = max(lulls_s, key=lambda lull_s: lull_s[1] - lull_s[0])
        description = (
            f"for {', '.join(stalled)}, both sides together land {np.mean(list(stalled.values())):.1f} hits "
            f"in {seconds:g} s."
        )
        advice = "Raise attacks_per_s or counter_chance, as the opponent's guard opens when it attacks."
        severity = Severity.WARNING if self.has_everyone and len(stalled) > 1 else Severity.INFO
        yield _make_finding("stalemate", severity, _Excerpt(player, 0, start_s, end_s), description, advice)

    def _list_attacks(self, mode: str) -> Iterator[tuple[_Excerpt, str | None]]:
        """Yield each attack of one kind, with its outcome: taken, parried, or None if the blade met nothing.

        `mode` is the kind's name in the timeline, "attack" or "counter". Every player's first run comes before
        anybody's second.
        """
        for index in range(max(map(len, self.runs.values()))):
            for player, runs in self.runs.items():
                phases = runs[index].phases
                for phase in phases[MODE_ROW]:
                    if phase.name == mode:
                        outcome = next((blow.name for blow in phases[ATTACKS_ROW] if _starts_during(blow, phase)), None)
                        yield _Excerpt(player, index, phase.start_s, phase.end_s), outcome

    def _find_landed_strike(self, direction: str) -> _Excerpt:
        """Find a strike in this direction that landed in a player's first run, or else return the duel's start."""
        for player, runs in self.runs.items():
            landed = [blow for blow in runs[0].phases[STRIKES_ROW] if blow.name == LANDED]
            for gesture in runs[0].phases[GESTURES_ROW]:
                if gesture.name == direction and any(_starts_during(blow, gesture) for blow in landed):
                    return _Excerpt(player, 0, gesture.start_s, gesture.end_s)
        return self._opening_excerpt()

    def _opening_excerpt(self) -> _Excerpt:
        """Return the first seconds of the first run, for a finding that has no better place."""
        return _Excerpt(next(iter(self.runs)), 0, self.bout.first_s, self.bout.first_s + _OPENING_S)


def _make_finding(kind: str, severity: Severity, excerpt: _Excerpt, description: str, advice: str) -> Finding:
    """Create a Finding that points to an excerpt. Its field `stumbled` names the player and run to watch."""
    return Finding(
        kind=kind,
        severity=severity,
        start_s=excerpt.start_s,
        end_s=excerpt.end_s,
        beat=None,
        message=f"{kind.capitalize()}: {description}",
        advice=advice,
        stumbled={excerpt.player: (excerpt.run,)},
    )


def _hit_times_s(run: Result) -> list[float]:
    """Return the sorted times of the hits by both sides."""
    blows = [*run.phases[STRIKES_ROW], *run.phases[ATTACKS_ROW]]
    return sorted(blow.start_s for blow in blows if blow.name in (LANDED, TAKEN))


def _starts_during(blow: Phase, span: Phase) -> bool:
    return span.start_s <= blow.start_s <= span.end_s
