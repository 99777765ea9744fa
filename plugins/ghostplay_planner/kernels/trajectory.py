"""A hand's desired pose at any time, by superposition of submovements.

A stroke is the record of the curve of one swing or held pose. It adds two displacements: a transition from the previous
stroke's last pose, and the swing itself. With time to spare they follow one another. In a hurry they overlap, as
people's submovements do, and so the swing leaves its plane.

A swing winds up for `wind_up_s`, passes its notes from `start_s` to `end_s`, and follows through for `follow_s`. A move
is the description from which a stroke is built, and has the same timing fields.
"""

from ghostplay import Row, Table, compiled
from ghostplay.vectors import Vector, add, scale, sub, vector
from ghostplay_planner.kernels.geometry import clamp
from ghostplay_planner.kernels.stroke import angle_at, hand_at_angle, orientation_at_angle


@compiled
def onset_s(move: Row) -> float:
    """Return when a move or a stroke begins: the start of its transition or its wind-up, whichever is earlier."""
    return float(min(move.transition_start_s, move.start_s - move.wind_up_s))


@compiled
def finish_s(move: Row) -> float:
    """Return when a move or a stroke ends: the end of its transition or its follow-through, whichever is later."""
    return float(max(move.transition_end_s, move.end_s + move.follow_s))


@compiled
def find_active_range(strokes: Table, from_s: float, until_s: float) -> tuple[int, int]:
    """Return the bounds of the slice of strokes that `desired_pose` needs between two times.

    Bounds are returned because an array slice would add numba's reference counting to the callers' innermost loops.
    """
    end = len(strokes)
    while end > 1 and onset_s(strokes[end - 1]) >= until_s:
        end -= 1
    return _find_first_unfinished(strokes[:end], from_s), end


@compiled
def _find_first_unfinished(strokes: Table, time_s: float) -> int:
    """Return the index of the first stroke that is still needed at a time.

    The displacements of all earlier strokes are complete, so together they lead to this stroke's first pose.
    """
    first = 0
    while first + 1 < len(strokes) and time_s >= max(finish_s(strokes[first]), strokes[first + 1].transition_end_s):
        first += 1
    return first


@compiled
def desired_pose(strokes: Table, time_s: float, with_orientation: bool) -> tuple[Vector, Vector]:
    """Return the hand's position and the orientation of what it holds, such as a saber, at a time.

    Args:
        strokes: One hand's strokes, in order of time.
        time_s: The time in the level.
        with_orientation: If False, the call is faster and only the position is valid.
    """
    first = _find_first_unfinished(strokes, time_s)
    position = vector(strokes[first].first_position)
    orientation = vector(strokes[first].first_orientation)
    for index in range(first, len(strokes)):
        stroke = strokes[index]
        if index > first and time_s > stroke.transition_start_s:
            previous = strokes[index - 1]
            duration_s = stroke.transition_end_s - stroke.transition_start_s
            fraction = _smoothstep((time_s - stroke.transition_start_s) / duration_s)
            shift = sub(vector(stroke.first_position), vector(previous.last_position))
            turn = sub(vector(stroke.first_orientation), vector(previous.last_orientation))
            position = add(position, scale(shift, fraction))
            orientation = add(orientation, scale(turn, fraction))
        if time_s > stroke.start_s - stroke.wind_up_s:
            swing_position = vector(stroke.last_position)
            swing_orientation = vector(stroke.last_orientation)
            if time_s < stroke.end_s + stroke.follow_s:
                angle = angle_at(stroke, time_s)
                swing_position = hand_at_angle(stroke, angle)
                if with_orientation:
                    swing_orientation = orientation_at_angle(stroke, angle)
            position = add(position, sub(swing_position, vector(stroke.first_position)))
            orientation = add(orientation, sub(swing_orientation, vector(stroke.first_orientation)))
    return position, orientation


@compiled
def _smoothstep(progress: float) -> float:
    u = clamp(progress, 0.0, 1.0)
    return u * u * (3 - 2 * u)
