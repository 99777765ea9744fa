"""How a hand reads its strikes as swings, for the simulated player and for a game's findings alike.

These are compiled kernels, which Python can call too. Importing this imports numba. Points in the plane that faces
the player are complex numbers x + iy.
"""

import cmath
import math

import numpy as np

from ghostplay._util.arrays import Floats, Row, Table
from ghostplay._util.compiling import compiled
from ghostplay._util.thresholds import TOLERANCE

__all__ = ["TOGETHER_S", "forehand_roll", "swing_end", "swing_ends"]

TOGETHER_S = 0.012  # strikes this close come at once
_SAME_PLACE_S = 0.045  # and no hand swings twice within this

_FOREHAND_TILT = math.radians(15)  # a relaxed forehand goes down and a little inwards
_DOTS_S, _PUSH_S, _SLIDE_S, _SLOW_SLIDE_S, _SLOWEST_SLIDE_S, _LONGEST_S = 0.075, 0.085, 0.1, 0.15, 0.25, 0.75
_SLOWEST_SLIDE_M_S = 4.5
_STEADY = 1.3  # gaps within this ratio are one rhythm
_APART_M = 0.1
_QUICK_VEER, _SLOW_VEER, _WIDEST_CURVE = math.radians(95), math.radians(50), math.radians(100)


@compiled
def forehand_roll(heading: float, side: float) -> float:
    """Return how far the wrist rolls for a forehand, from -pi to pi. A backhand's roll is half a turn from that.

    `heading` is the swing's, in radians from +x towards +y. `side` is -1.0 for the left hand and 1.0 for the right.
    """
    return (heading + math.pi / 2 + side * _FOREHAND_TILT + math.pi) % math.tau - math.pi


def swing_ends(strikes: Table) -> Table:
    """Return (swings,): the index after each swing's last strike, for all of one hand's strikes in order of time."""
    strikes, ends = np.ascontiguousarray(strikes), [0]
    while ends[-1] < len(strikes):
        ends.append(swing_end(strikes, ends[-1]))
    return np.array(ends[1:], int)


@compiled
def swing_end(strikes: Table, first: int) -> int:
    """Return the index after the last strike of the swing that starts at `first`. The strikes are one hand's.

    A swing takes those that come at once, those along one path, a chain's links, and a quick run in one place.
    """
    line = _flat(strikes[first].direction)
    for index in range(first + 1, len(strikes)):
        strike = strikes[index]
        since_s, arrow = strike.time_s - strikes[first].time_s - TOLERANCE, _flat(strike.direction)
        turns_back = since_s > TOGETHER_S and _veer(_flat(strikes[first].direction), arrow) > _WIDEST_CURVE
        if since_s > _LONGEST_S or turns_back or not _joins(strikes, index, line):
            return index
        if arrow != 0:
            line = arrow
        elif line == 0 and since_s > TOGETHER_S:
            line = _flat(strike.position) - _flat(strikes[first].position)
    return len(strikes)


@compiled
def _joins(strikes: Table, index: int, line: complex) -> bool:
    """Whether a strike is in one swing with the one before it, which goes along `line` if that is not 0."""
    earlier, strike = strikes[index - 1], strikes[index]
    gap_s: float = strike.time_s - earlier.time_s - TOLERANCE  # a gap exactly at a limit is within it
    step, arrow = _step(earlier, strike), _flat(strike.direction)
    if gap_s <= TOGETHER_S or (strike.wind_up_deg == 0 and earlier.follow_through_deg == 0 and gap_s <= _SLOW_SLIDE_S):
        return True
    if gap_s > _SAME_PLACE_S and arrow == 0 and _is_to_and_fro(strikes, index):
        return False
    if line == 0:
        return gap_s <= (_DOTS_S if abs(step) > _APART_M else _SAME_PLACE_S)
    if _veer(line, arrow) > (_QUICK_VEER if gap_s <= _DOTS_S else _SLOW_VEER):
        return False
    if abs(step) <= _APART_M and arrow != 0 and _veer(line, arrow) < _SLOW_VEER:
        return gap_s <= _PUSH_S  # too quick to swing twice, so the tool is pushed slowly through both
    if not _goes_on(step, line):
        return gap_s <= _SAME_PLACE_S
    if arrow == 0 and not _slide_is_meant(strikes, index, line):
        return gap_s <= _SLIDE_S
    return gap_s <= min(max(abs(step) / _SLOWEST_SLIDE_M_S, _SLOW_SLIDE_S), _SLOWEST_SLIDE_S)


@compiled
def _flat(point: Floats) -> complex:
    return complex(point[0], point[1])


@compiled
def _step(earlier: Row, strike: Row) -> complex:
    return _flat(strike.position) - _flat(earlier.position)


@compiled
def _veer(line: complex, arrow: complex) -> float:
    """The angle between two directions, or 0 if either is open."""
    return abs(cmath.phase(arrow / line)) if arrow != 0 and line != 0 else 0.0


@compiled
def _goes_on(step: complex, line: complex) -> bool:
    onward = step * cmath.rect(1.0, -cmath.phase(line))
    return onward.real > _APART_M and abs(onward.imag) < 2.5 * onward.real


@compiled
def _slide_is_meant(strikes: Table, index: int, line: complex) -> bool:
    """A late dot is a swing back, unless it and any further dots along the line lead to an arrow that goes back."""
    for later in range(index + 1, len(strikes)):
        if _flat(strikes[later].direction) != 0:
            return _veer(line, _flat(strikes[later].direction)) > 2 * math.pi / 3
        if not _goes_on(_step(strikes[later - 1], strikes[later]), line):
            break
    return False


@compiled
def _is_to_and_fro(strikes: Table, index: int) -> bool:
    """Whether the next strike lies back the way that this one came, and follows as quickly: a stream, not a slide."""
    if index + 1 == len(strikes):
        return False
    earlier, strike, later = strikes[index - 1], strikes[index], strikes[index + 1]
    is_steady = later.time_s - strike.time_s + TOLERANCE < _STEADY * (strike.time_s - earlier.time_s)
    return bool(is_steady and (_step(strike, later) * _step(earlier, strike).conjugate()).real <= 0)
