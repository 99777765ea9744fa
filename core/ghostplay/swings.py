"""Group one hand's strikes (notes to swing at) into swings, for simulated players and for static checks of levels.

Each strike is a row of a structured array, with its time, position and required direction. An arrow is a strike that
requires a direction, and a dot is one that does not. A slider is a line of strikes that one swing cuts one after
another. A chain is a slider that the game itself defines: its strikes, called links, need no wind-up or follow-through
between them.

These functions are compiled by numba, and Python can call them too. Importing this module imports numba. Points and
directions in the plane that faces the player are complex numbers x + iy, and the direction 0 means "any".
"""

import cmath
import math

import numpy as np

from ghostplay._util.arrays import Floats, Row, Table
from ghostplay._util.compiling import compiled
from ghostplay._util.thresholds import TOLERANCE

__all__ = ["TOGETHER_S", "forehand_roll", "swing_end", "swing_ends"]

TOGETHER_S = 0.012
"""Strikes within this many seconds of each other are simultaneous."""

# The longest gap between consecutive strikes of one swing, for each kind of pattern.
_ANY_PATTERN_GAP_S = 0.045  # no hand swings twice within this
_QUICK_GAP_S = 0.075
_SAME_PLACE_GAP_S = 0.085
_DOT_SLIDER_GAP_S = 0.1
_SLIDER_GAP_S = 0.15
_WIDE_SLIDER_GAP_S = 0.25

_MAX_SWING_S = 0.75
_MIN_SLIDER_M_S = 4.5  # a slider's gap may be as long as its spacing takes at this speed
_MAX_RHYTHM_RATIO = 1.3  # gaps within this ratio have the same rhythm
_SAME_PLACE_M = 0.1
# The largest changes of direction within one swing.
_MAX_QUICK_TURN = math.radians(95)  # between strikes within _QUICK_GAP_S
_MAX_SLOW_TURN = math.radians(50)  # between strikes that are further apart in time
_MAX_TOTAL_TURN = math.radians(100)  # from the swing's first strike
_FOREHAND_TILT = math.radians(15)  # a relaxed forehand goes down and a little inwards


@compiled
def forehand_roll(heading: float, side: float) -> float:
    """Return how far the wrist rolls to make a swing as a forehand.

    Args:
        heading: The swing's direction, in radians from +x towards +y.
        side: -1.0 for the left hand, and 1.0 for the right.

    Returns:
        Radians, from -pi to pi. A backhand's roll is half a turn from this.
    """
    return (heading + math.pi / 2 + side * _FOREHAND_TILT + math.pi) % math.tau - math.pi


def swing_ends(strikes: Table) -> Table:
    """Split one hand's strikes into swings.

    Args:
        strikes: One row for each strike (dtype `STRIKE`), in order of time.

    Returns:
        The index after each swing's last strike, with shape (swings,).
    """
    strikes = np.ascontiguousarray(strikes)
    ends = [0]
    while ends[-1] < len(strikes):
        ends.append(swing_end(strikes, ends[-1]))
    return np.array(ends[1:], int)


@compiled
def swing_end(strikes: Table, first: int) -> int:
    """Return the index after the last strike of one swing.

    One swing takes simultaneous strikes, a slider, a chain's links, or a quick run of strikes in one place.

    Args:
        strikes: One hand's strikes, in order of time.
        first: The index of the swing's first strike.
    """
    first_direction = _xy(strikes[first].direction)
    swing_direction = first_direction
    for index in range(first + 1, len(strikes)):
        strike = strikes[index]
        elapsed_s = strike.time_s - strikes[first].time_s - TOLERANCE
        arrow = _xy(strike.direction)
        turns_back = elapsed_s > TOGETHER_S and _angle_between(first_direction, arrow) > _MAX_TOTAL_TURN
        if elapsed_s > _MAX_SWING_S or turns_back or not _continues_swing(strikes, index, swing_direction):
            return index
        if arrow != 0:
            swing_direction = arrow
        elif swing_direction == 0 and elapsed_s > TOGETHER_S:
            swing_direction = _offset(strikes[first], strike)
    return len(strikes)


@compiled
def _continues_swing(strikes: Table, index: int, swing_direction: complex) -> bool:
    """Return whether `strikes[index]` belongs to the same swing as the previous strike.

    It does if the gap between them is short enough. The limit is longest where the strike lies ahead along
    `swing_direction`, the swing's direction so far. A sharp change of direction starts a new swing.
    """
    previous = strikes[index - 1]
    strike = strikes[index]
    gap_s: float = strike.time_s - previous.time_s - TOLERANCE  # a gap exactly at a limit is within it
    offset = _offset(previous, strike)
    arrow = _xy(strike.direction)
    is_chain_link = strike.wind_up_deg == 0 and previous.follow_through_deg == 0
    if gap_s <= TOGETHER_S or (is_chain_link and gap_s <= _SLIDER_GAP_S):
        return True
    if gap_s > _ANY_PATTERN_GAP_S and arrow == 0 and _is_back_and_forth(strikes, index):
        return False
    if swing_direction == 0:
        return gap_s <= (_QUICK_GAP_S if abs(offset) > _SAME_PLACE_M else _ANY_PATTERN_GAP_S)
    turn = _angle_between(swing_direction, arrow)
    if turn > (_MAX_QUICK_TURN if gap_s <= _QUICK_GAP_S else _MAX_SLOW_TURN):
        return False
    if abs(offset) <= _SAME_PLACE_M and arrow != 0 and turn < _MAX_SLOW_TURN:
        return gap_s <= _SAME_PLACE_GAP_S  # too quick to swing twice, so the saber is pushed slowly through both
    if not _is_ahead(offset, swing_direction):
        return gap_s <= _ANY_PATTERN_GAP_S
    if arrow == 0 and not _dots_end_in_reversal(strikes, index, swing_direction):
        return gap_s <= _DOT_SLIDER_GAP_S
    return gap_s <= min(max(abs(offset) / _MIN_SLIDER_M_S, _SLIDER_GAP_S), _WIDE_SLIDER_GAP_S)


@compiled
def _xy(vector: Floats) -> complex:
    return complex(vector[0], vector[1])


@compiled
def _offset(start: Row, end: Row) -> complex:
    """Return the vector from one strike to another, in metres."""
    return _xy(end.position) - _xy(start.position)


@compiled
def _angle_between(first: complex, second: complex) -> float:
    """Return the angle between two directions in radians, or 0 if either is 0."""
    return abs(cmath.phase(second / first)) if second != 0 and first != 0 else 0.0


@compiled
def _is_ahead(offset: complex, direction: complex) -> bool:
    """Return whether an offset leads further along a direction, and at most about 68 degrees to its side."""
    rotated = offset * cmath.rect(1.0, -cmath.phase(direction))
    return rotated.real > _SAME_PLACE_M and abs(rotated.imag) < 2.5 * rotated.real


@compiled
def _dots_end_in_reversal(strikes: Table, index: int, swing_direction: complex) -> bool:
    """Return whether the dots from `index` lie along the swing, and are followed by an arrow that points back.

    The mapper then meant them as a slider. Otherwise a late dot is taken to be the return swing.
    """
    for later in range(index + 1, len(strikes)):
        arrow = _xy(strikes[later].direction)
        if arrow != 0:
            return _angle_between(swing_direction, arrow) > 2 * math.pi / 3
        if not _is_ahead(_offset(strikes[later - 1], strikes[later]), swing_direction):
            break
    return False


@compiled
def _is_back_and_forth(strikes: Table, index: int) -> bool:
    """Return whether the hand must reverse after `strikes[index]` without slowing, which suggests separate swings."""
    if index + 1 == len(strikes):
        return False
    previous = strikes[index - 1]
    strike = strikes[index]
    following = strikes[index + 1]
    keeps_pace = following.time_s - strike.time_s + TOLERANCE < _MAX_RHYTHM_RATIO * (strike.time_s - previous.time_s)
    return bool(keeps_pace and (_offset(strike, following) * _offset(previous, strike).conjugate()).real <= 0)
