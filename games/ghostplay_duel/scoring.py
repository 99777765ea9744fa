"""Scoring a sword duel: from the record of each tick (1/60 s) to a Result, with rounds, a winner and a timeline.

The duel is divided into rounds of about three seconds, and each round earns points. The timeline has several rows of
phases, which are labelled spans of time.
"""

import itertools
from collections.abc import Iterator

import numpy as np

from ghostplay import TARGET, Floats, Incident, Judgement, Phase, Result, Table
from ghostplay_duel.scene import build_actors, build_flashes
from ghostplay_duel.state import DuelState
from ghostplay_duel.tables import TICK_S, ClipKind, Contact, Mode

# The rows of the timeline. A strike is a blow by the player, and an attack is one by the opponent.
MODE_ROW = "Opponent"  # the state of the opponent's state machine, its mode
GESTURES_ROW = "Gestures"  # the player's cuts, as a classifier detected them
STRIKES_ROW = "Strikes"
ATTACKS_ROW = "Attacks"

# The outcomes of a strike
LANDED = "landed"
BLOCKED = "blocked"
# The outcomes of an attack
TAKEN = "taken"
PARRIED = "parried"

COUNTER = "counter"  # shown in MODE_ROW in place of "attack", for an attack in reply to a strike

_DRAW_POINTS = 3  # a drawn round's points; each hit landed adds 1 and each taken removes 1, from 0 to twice this
_BLOW_SHOWN_S = 0.2


def build_result(state: DuelState) -> Result:
    """Build the result of a duel as if it ended now.

    The Result's `targets`, its table of things that earn points, has a row for each round. `labels` counts each round's
    blows by outcome. `failed_s` is when the player lost, if they did. `shapes` and `actors` are for the 3D view.
    """
    records = state.records[: state.tick]
    round_count = state.level.counts["rounds"]
    round_of_tick = np.arange(len(records)) * round_count // len(state.records)
    outcome_ticks = {
        LANDED: np.flatnonzero(records["strike"] == Contact.HIT),
        BLOCKED: np.flatnonzero(records["strike"] == Contact.BLOCKED),
        TAKEN: np.flatnonzero(records["attack"] == Contact.HIT),
        PARRIED: np.flatnonzero(records["attack"] == Contact.BLOCKED),
    }
    counts = {name: np.bincount(round_of_tick[ticks], minlength=round_count) for name, ticks in outcome_ticks.items()}
    has_started = np.arange(round_count) <= round_of_tick.max(initial=-1)
    targets = _score_rounds(counts[LANDED] - counts[TAKEN], has_started, state.opponent.seconds / round_count)

    taken_s = outcome_ticks[TAKEN] * TICK_S
    end_s = state.opponent.seconds if state.done else None
    energy = energy_curve(outcome_ticks[LANDED] * TICK_S, taken_s, state.opponent.hits_to_win, end_s)
    gestures = [event for event in state.gestures if event.kind == "end"]
    return Result(
        score=float(targets["points"].sum()),
        max_score=float(targets["max_points"].sum()),
        targets=targets,
        labels=counts,
        incidents=tuple(Incident("hit", time_s, time_s) for time_s in taken_s.tolist()),
        energy=energy,
        failed_s=float(energy[-1, 0]) if energy[-1, 1] == 0 else None,
        shapes=build_flashes(records),
        actors=build_actors(state) if len(records) else (),
        phases={
            MODE_ROW: tuple(_mode_phases(records)),
            GESTURES_ROW: tuple(Phase(event.direction, event.start_s, event.time_s) for event in gestures),
            STRIKES_ROW: tuple(_blow_phases(records["strike"], LANDED, BLOCKED)),
            ATTACKS_ROW: tuple(_blow_phases(records["attack"], TAKEN, PARRIED)),
        },
    )


def _score_rounds(leads: Table, has_started: Table, round_s: float) -> Table:
    """Return a table of each round's points, given `leads`, its hits landed minus taken.

    A round that has not started earns 0 and is judged a miss. One that the player trails in is judged bad.
    """
    indices = np.arange(len(leads))
    targets = np.zeros(len(leads), TARGET)
    targets["time_s"] = (indices + 0.5) * round_s
    targets["judged_s"] = (indices + 1) * round_s
    targets["points"] = has_started * (_DRAW_POINTS + leads.clip(-_DRAW_POINTS, _DRAW_POINTS))
    targets["max_points"] = 2 * _DRAW_POINTS
    targets["judgement"] = np.select([~has_started, leads < 0], [Judgement.MISS, Judgement.BAD], Judgement.GOOD)
    return targets


def energy_curve(landed_s: Floats, taken_s: Floats, hits_to_win: int, end_s: float | None) -> Floats:
    """Return the player's energy (health) as rows of a time and a value. It falls from 1, to 0 if the player loses.

    The first to land enough hits wins, or else whoever leads at the end. A draw counts as a loss.

    Args:
        landed_s: When the player hit the opponent.
        taken_s: When the opponent hit the player.
        hits_to_win: Each hit taken costs 1 / hits_to_win of the energy, until someone has won.
        end_s: When the duel ended, or None if it is still going on.
    """
    won_s = landed_s[hits_to_win - 1] if len(landed_s) >= hits_to_win else np.inf
    damage_s = taken_s[taken_s <= won_s][:hits_to_win]
    energy = np.column_stack([np.r_[0, damage_s], 1 - np.arange(len(damage_s) + 1) / hits_to_win])
    is_undecided = len(damage_s) < hits_to_win and won_s == np.inf
    is_leading = len(landed_s) > len(taken_s)
    if end_s is not None and is_undecided and not is_leading:
        return np.vstack([energy, (end_s, 0)])
    return energy


def _mode_phases(records: Table) -> Iterator[Phase]:
    """Yield a phase for each run of ticks in which the opponent stays in one mode."""
    modes = np.where(records["clip"] == ClipKind.COUNTER, -1, records["mode"])  # -1 stands for a counter
    changes = np.flatnonzero(np.diff(modes, prepend=-2)).tolist()
    for start, end in itertools.pairwise([*changes, len(modes)]):
        name = COUNTER if modes[start] < 0 else Mode(modes[start]).name.lower()
        yield Phase(name, start * TICK_S, end * TICK_S)


def _blow_phases(contacts: Table, hit_name: str, blocked_name: str) -> Iterator[Phase]:
    """Yield a short phase for each tick at which a blade hit or was blocked, named `hit_name` or `blocked_name`."""
    for tick in np.flatnonzero(contacts).tolist():
        name = hit_name if contacts[tick] == Contact.HIT else blocked_name
        yield Phase(name, tick * TICK_S, tick * TICK_S + _BLOW_SHOWN_S)
