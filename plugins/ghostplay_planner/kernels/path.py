"""The pose that a hand wants at any time.

Transfers and strokes are added to each other, as people's submovements are. With time to spare they follow one
another; in haste they overlap, and the swing leaves its plane by itself.
"""

from ghostplay import Row, Table, compiled
from ghostplay.vectors import Vector, add, scale, sub, vector
from ghostplay_planner.kernels.plane import clamp
from ghostplay_planner.kernels.stroke import aim_at_angle, angle_at, hand_at_angle


@compiled
def begins_s(move: Row) -> float:
    return float(min(move.leave_s, move.start_s - move.wind_s))


@compiled
def ends_s(move: Row) -> float:
    return float(max(move.arrive_s, move.end_s + move.follow_s))


@compiled
def during(strokes: Table, from_s: float, until_s: float) -> tuple[int, int]:
    """The first and the end of the run of strokes that is enough for `wanted` between two times.

    A slice in their place would make its callers count references, in their innermost loops.
    """
    end = len(strokes)
    while end > 1 and begins_s(strokes[end - 1]) >= until_s:
        end -= 1
    return _first_unfinished(strokes[:end], from_s), end


@compiled
def _first_unfinished(strokes: Table, time_s: float) -> int:
    """All that is over by then adds up to this stroke's first pose."""
    first = 0
    while first + 1 < len(strokes) and time_s >= max(ends_s(strokes[first]), strokes[first + 1].arrive_s):
        first += 1
    return first


@compiled
def wanted(strokes: Table, time_s: float, with_aim: bool) -> tuple[Vector, Vector]:
    """The place and the aim. Without `with_aim`, which costs the more, only the place is true."""
    first = _first_unfinished(strokes, time_s)
    place, aim = vector(strokes[first].first_place), vector(strokes[first].first_aim)
    for index in range(first, len(strokes)):
        stroke = strokes[index]
        if index > first and time_s > stroke.leave_s:
            earlier = strokes[index - 1]
            share = _smooth((time_s - stroke.leave_s) / (stroke.arrive_s - stroke.leave_s))
            place = add(place, scale(sub(vector(stroke.first_place), vector(earlier.last_place)), share))
            aim = add(aim, scale(sub(vector(stroke.first_aim), vector(earlier.last_aim)), share))
        if time_s > stroke.start_s - stroke.wind_s:
            swung_place, swung_aim = vector(stroke.last_place), vector(stroke.last_aim)
            if time_s < stroke.end_s + stroke.follow_s:
                angle = angle_at(stroke, time_s)
                swung_place = hand_at_angle(stroke, angle)
                swung_aim = aim_at_angle(stroke, angle) if with_aim else swung_aim
            place = add(place, sub(swung_place, vector(stroke.first_place)))
            aim = add(aim, sub(swung_aim, vector(stroke.first_aim)))
    return place, aim


@compiled
def _smooth(progress: float) -> float:
    u = clamp(progress, 0.0, 1.0)
    return u * u * (3 - 2 * u)
