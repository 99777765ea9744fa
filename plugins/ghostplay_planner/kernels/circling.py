"""Circling: following a quick run of free targets round a curve, as a chain of short straight sweeps."""

import cmath
import math

from ghostplay import Row, Table, compiled
from ghostplay_planner.kernels.plane import flat

_QUICK_S = 0.075  # the longest gap within a run
_SHORTEST_STEP_M = 0.1
_SHARPEST_CORNER = math.radians(100)  # a sharper turn is a swing back
_LEAST_TURN = math.radians(125)  # one swing can follow a gentler curve
_STRAIGHT = math.radians(25)
_JOINT = 0.05  # the wind-up and the follow-through between two sweeps, in radians


@compiled
def sweep_end(strikes: Table, first: int, end: int) -> int:
    """Return where to end a swing through one hand's strikes from `first` to `end`: sooner, if they form a curve."""
    if abs(_total_turn(strikes, first)) < _LEAST_TURN:
        return end
    line = _step(strikes, first + 1)
    for index in range(first + 2, end):
        if abs(cmath.phase(_step(strikes, index) / line)) > _STRAIGHT:
            return index
    return end


@compiled
def goes_on_circling(earlier: Row, strike: Row) -> bool:
    """Say whether a strike begins the next sweep of the curve that an earlier move follows."""
    return bool(earlier.is_sweep and flat(strike.direction) == 0 and strike.time_s - earlier.last_target_s <= _QUICK_S)


@compiled
def join_sweeps(earlier: Row, move: Row) -> None:
    """Let one sweep run straight into the next."""
    earlier.follow = move.wind = _JOINT
    move.behind_s = earlier.behind_s


@compiled
def _total_turn(strikes: Table, first: int) -> float:
    """Return the angle through which the run of free strikes after `first` turns, with its sign."""
    total = 0.0
    for index in range(first + 1, len(strikes)):
        is_quick = strikes[index].time_s - strikes[index - 1].time_s <= _QUICK_S
        if not is_quick or flat(strikes[index].direction) != 0 or abs(_step(strikes, index)) < _SHORTEST_STEP_M:
            break
        turn = cmath.phase(_step(strikes, index) / _step(strikes, index - 1)) if index > first + 1 else 0.0
        if abs(turn) > _SHARPEST_CORNER:
            break
        total += turn
    return total


@compiled
def _step(strikes: Table, index: int) -> complex:
    return flat(strikes[index].position) - flat(strikes[index - 1].position)
