"""Continuous collision detection between two moving line segments, by conservative advancement.

A tick is the time step over which the segments move.
"""

import math
from typing import TypeAlias

from ghostplay import compiled
from ghostplay.vectors import Vector, dot, length, lerp, sub

Segment: TypeAlias = tuple[Vector, Vector]
Sweep: TypeAlias = tuple[Segment, Segment]  # a segment before and after a tick; its ends move in straight lines

_TOLERANCE_M = 0.002
_MAX_STEPS = 2000


@compiled
def closest_points(a: Segment, b: Segment) -> tuple[Vector, Vector]:
    """Return the point on each of two segments that is closest to the other segment."""
    u = sub(a[1], a[0])
    v = sub(b[1], b[0])
    offset = sub(a[0], b[0])
    uu = max(dot(u, u), 1e-12)
    uv = dot(u, v)
    vv = max(dot(v, v), 1e-12)
    along_a = _clamp01((uv * dot(v, offset) - vv * dot(u, offset)) / max(uu * vv - uv * uv, 1e-12))
    along_b = _clamp01((uv * along_a + dot(v, offset)) / vv)
    along_a = _clamp01((uv * along_b - dot(u, offset)) / uu)
    return lerp(a[0], a[1], along_a), lerp(b[0], b[1], along_b)


@compiled
def _clamp01(value: float) -> float:
    return min(max(value, 0.0), 1.0)


@compiled
def first_contact(a: Sweep, b: Sweep, gap_m: float) -> tuple[float, Vector]:
    """Find when two moving segments first come within a gap of each other.

    No step is longer than the time needed to close the distance at the top speed, so neither can tunnel through the
    other, however fast they move.

    Returns:
        The fraction of the tick at which they touch, or infinity if they do not; and the point on `a` that touches.
    """
    max_closing_m = _max_travel_m(a) + _max_travel_m(b) + 1e-9
    fraction = 0.0
    for _ in range(_MAX_STEPS):
        point_a, point_b = closest_points(_interpolate(a, fraction), _interpolate(b, fraction))
        clearance_m = length(sub(point_a, point_b)) - gap_m
        if clearance_m < _TOLERANCE_M:
            return fraction, point_a
        fraction += clearance_m / max_closing_m
        if fraction > 1:
            break
    return math.inf, a[1][1]


@compiled
def _max_travel_m(sweep: Sweep) -> float:
    """Return how far the faster end of a segment moves."""
    before, after = sweep
    return max(length(sub(after[0], before[0])), length(sub(after[1], before[1])))


@compiled
def _interpolate(sweep: Sweep, fraction: float) -> Segment:
    before, after = sweep
    return lerp(before[0], after[0], fraction), lerp(before[1], after[1], fraction)
