"""How near the two hands and forearms come to each other."""

from ghostplay import Floats, Row, compiled
from ghostplay.vectors import Vector, dot, length, lerp, scale, sub, unit, vector
from ghostplay_planner.kernels.body import shoulder_of
from ghostplay_planner.kernels.plane import clamp

_HANDS_APART_M, _FOREARMS_APART_M = 0.2, 0.13  # their thickness, and room for error


@compiled
def crowding(paths: Floats, person: Row) -> float:
    """The square of the distance by which they are too close, summed over frames. `paths` is (hands, frames, 3)."""
    head, total = (0.0, person.eye_m, 0.0), 0.0
    left_shoulder, right_shoulder = shoulder_of(head, person, -1.0), shoulder_of(head, person, 1.0)
    for frame in range(1, paths.shape[1]):
        left, right = vector(paths[0, frame]), vector(paths[1, frame])
        gap, gap_was = sub(right, left), sub(vector(paths[1, frame - 1]), vector(paths[0, frame - 1]))
        if min(gap[0], gap_was[0]) < _HANDS_APART_M:
            hands_m = _from_segment_m((0.0, 0.0, 0.0), gap_was, gap)  # they can pass between two frames
            forearms_m = _between_segments_m(
                lerp(left_shoulder, left, 0.5), left, lerp(right_shoulder, right, 0.5), right
            )
            total += max(_HANDS_APART_M - hands_m, 0.0) ** 2 + max(_FOREARMS_APART_M - forearms_m, 0.0) ** 2
    return total


@compiled
def _from_segment_m(point: Vector, start: Vector, end: Vector) -> float:
    return length(sub(point, _nearest(point, start, end)))


@compiled
def _nearest(point: Vector, start: Vector, end: Vector) -> Vector:
    span = sub(end, start)
    return lerp(start, end, clamp(dot(sub(point, start), span) / max(dot(span, span), 1e-12), 0.0, 1.0))


@compiled
def _between_segments_m(start: Vector, end: Vector, other_start: Vector, other_end: Vector) -> float:
    """Start from where the two lines come nearest, and bring that point onto each segment in turn."""
    span, other, apart = sub(end, start), unit(sub(other_end, other_start)), sub(other_start, start)
    across = sub(span, scale(other, dot(span, other)))
    point = lerp(start, end, clamp(dot(apart, across) / max(dot(across, across), 1e-12), 0.0, 1.0))
    return _from_segment_m(_nearest(point, other_start, other_end), start, end)
