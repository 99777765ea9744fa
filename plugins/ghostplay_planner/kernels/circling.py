"""Following a fast sequence of notes round a curve, such as a ring of dots, as a chain of short straight swings.

The curve is approximated by a polyline, with one swing for each segment. Only notes with no arrow, which may be hit in
any direction, count. A strike is the record of one note, and `strikes` are one hand's, in order of time. A move is the
record of one swing; its `is_circling` marks it as part of such a chain.
"""

import cmath
import math

from ghostplay import Row, Table, compiled
from ghostplay_planner.kernels.geometry import xy

_MAX_GAP_S = 0.075  # between two notes of a sequence
_MIN_STEP_M = 0.1
_MAX_CORNER = math.radians(100)  # a sharper turn is a swing back
_MIN_TOTAL_TURN = math.radians(125)  # one swing can follow a gentler curve
_MAX_SEGMENT_DEVIATION = math.radians(25)
_JOINT_ANGLE = 0.05  # the wind-up and the follow-through between two segments, in radians


@compiled
def find_segment_end(strikes: Table, first: int, end: int) -> int:
    """Return the index after the last note that one swing can take from `strikes[first:end]`.

    That is `end`, unless the notes from `first` on form a tight curve. The swing then takes only the notes that
    continue in nearly the direction of its first two.
    """
    if abs(_total_turn(strikes, first)) < _MIN_TOTAL_TURN:
        return end
    first_step = _step_to(strikes, first + 1)
    for index in range(first + 2, end):
        if abs(cmath.phase(_step_to(strikes, index) / first_step)) > _MAX_SEGMENT_DEVIATION:
            return index
    return end


@compiled
def continues_circle(previous: Row, strike: Row) -> bool:
    """Return whether a strike begins the next segment of a curve that the previous move follows."""
    return bool(
        previous.is_circling and xy(strike.direction) == 0 and strike.time_s - previous.last_target_s <= _MAX_GAP_S
    )


@compiled
def join_segments(previous: Row, move: Row) -> None:
    """Let one swing run straight into the next, with almost no follow-through or wind-up."""
    previous.follow_angle = _JOINT_ANGLE
    move.wind_up_angle = _JOINT_ANGLE
    move.lag_s = previous.lag_s  # the whole chain is equally late


@compiled
def _total_turn(strikes: Table, first: int) -> float:
    """Return the signed angle through which the sequence of notes from index `first` turns.

    The sequence ends at a long gap, a note with an arrow, a very short step or a sharp corner.
    """
    total = 0.0
    for index in range(first + 1, len(strikes)):
        is_fast = strikes[index].time_s - strikes[index - 1].time_s <= _MAX_GAP_S
        has_arrow = xy(strikes[index].direction) != 0
        if not is_fast or has_arrow or abs(_step_to(strikes, index)) < _MIN_STEP_M:
            break
        turn = cmath.phase(_step_to(strikes, index) / _step_to(strikes, index - 1)) if index > first + 1 else 0.0
        if abs(turn) > _MAX_CORNER:
            break
        total += turn
    return total


@compiled
def _step_to(strikes: Table, index: int) -> complex:
    """Return the offset of a note from the one before it, as x + iy."""
    return xy(strikes[index].position) - xy(strikes[index - 1].position)
