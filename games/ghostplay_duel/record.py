"""A fight's records as a Result."""

import itertools
from collections.abc import Iterator

import numpy as np

from ghostplay import TARGET, Floats, Incident, Judgement, Phase, Result, Table
from ghostplay_duel.fencer.tables import TICK_S, Blow, Clip, Mode
from ghostplay_duel.fight import Fight
from ghostplay_duel.scene import actors_of, flashes_of

STATE, GESTURES, STRIKES, ATTACKS = "Opponent", "Gestures", "Strikes", "Attacks"  # the rows of the timeline
LANDED, BLOCKED, TAKEN, PARRIED = "landed", "blocked", "taken", "parried"  # what comes of a strike, and of an attack
COUNTER = "counter"

_EVEN = 3  # the points for a round with no hit; each hit adds or takes one, as far as twice this and 0
_MARK_S = 0.2  # a blow shows for this long in the timeline


def result_of(fight: Fight) -> Result:
    """A round that has not begun earns nothing."""
    records, rounds = fight.records[: fight.tick], fight.level.counts["rounds"]
    blows = {
        LANDED: records["strike"] == Blow.HIT,
        BLOCKED: records["strike"] == Blow.STOPPED,
        TAKEN: records["attack"] == Blow.HIT,
        PARRIED: records["attack"] == Blow.STOPPED,
    }
    in_round = np.arange(len(records)) * rounds // len(fight.records)
    counts = {name: np.bincount(in_round[is_one], minlength=rounds) for name, is_one in blows.items()}
    leads, has_begun = counts[LANDED] - counts[TAKEN], np.arange(rounds) <= in_round.max(initial=-1)
    targets, round_s = np.zeros(rounds, TARGET), fight.opponent.seconds / rounds
    targets["time_s"], targets["judged_s"] = (np.arange(rounds) + 0.5) * round_s, (np.arange(rounds) + 1) * round_s
    targets["points"], targets["max_points"] = has_begun * (_EVEN + leads.clip(-_EVEN, _EVEN)), 2 * _EVEN
    targets["judgement"] = np.select([~has_begun, leads < 0], [Judgement.MISS, Judgement.BAD], Judgement.GOOD)
    landed_s, taken_s = (np.flatnonzero(blows[name]) * TICK_S for name in (LANDED, TAKEN))
    energy = _energy(landed_s, taken_s, fight.opponent.hits_to_win, fight.opponent.seconds if fight.done else None)
    return Result(
        score=float(targets["points"].sum()),
        max_score=float(targets["max_points"].sum()),
        targets=targets,
        labels=counts,
        incidents=tuple(Incident("hit", at_s, at_s) for at_s in taken_s.tolist()),
        energy=energy,
        failed_s=float(energy[-1, 0]) if energy[-1, 1] == 0 else None,
        shapes=flashes_of(records),
        actors=actors_of(fight) if len(records) else (),
        phases={
            STATE: (*_states(records),),
            GESTURES: tuple(
                Phase(one.direction, one.start_s, one.time_s) for one in fight.gestures if one.kind == "end"
            ),
            STRIKES: (*_blows(records["strike"], LANDED, BLOCKED),),
            ATTACKS: (*_blows(records["attack"], TAKEN, PARRIED),),
        },
    )


def _energy(landed_s: Floats, taken_s: Floats, to_win: int, ended_s: float | None) -> Floats:
    """The first to land enough hits wins, and at the end whoever leads. A player who has not won has lost."""
    won_s = landed_s[to_win - 1] if len(landed_s) >= to_win else np.inf
    felt_s = taken_s[taken_s <= won_s][:to_win]
    energy = np.column_stack([np.r_[0, felt_s], 1 - np.arange(len(felt_s) + 1) / to_win])
    is_behind = len(felt_s) < to_win and won_s == np.inf and len(landed_s) <= len(taken_s)
    return np.vstack([energy, (ended_s, 0)]) if is_behind and ended_s is not None else energy


def _states(records: Table) -> Iterator[Phase]:
    states = np.where(records["clip"] == Clip.COUNTER, -1, records["mode"])
    for first, end in itertools.pairwise([*np.flatnonzero(np.diff(states, prepend=-2)).tolist(), len(states)]):
        yield Phase(COUNTER if states[first] < 0 else Mode(states[first]).name.lower(), first * TICK_S, end * TICK_S)


def _blows(blows: Table, hit: str, stopped: str) -> Iterator[Phase]:
    for tick in np.flatnonzero(blows).tolist():
        yield Phase(hit if blows[tick] == Blow.HIT else stopped, tick * TICK_S, tick * TICK_S + _MARK_S)
