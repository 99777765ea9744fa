"""When two moving segments first touch."""

import math
from typing import TypeAlias

from ghostplay import compiled
from ghostplay.vectors import Vector, dot, length, lerp, sub

Segment: TypeAlias = tuple[Vector, Vector]

_NEAR_ENOUGH_M = 0.002
_MOST_STEPS = 2000


@compiled
def closest(a: Segment, b: Segment) -> Segment:
    """The point of each that is nearest to the other."""
    u, v, apart = sub(a[1], a[0]), sub(b[1], b[0]), sub(a[0], b[0])
    uu, uv, vv = max(dot(u, u), 1e-12), dot(u, v), max(dot(v, v), 1e-12)
    on_a = _share((uv * dot(v, apart) - vv * dot(u, apart)) / max(uu * vv - uv * uv, 1e-12))
    on_b = _share((uv * on_a + dot(v, apart)) / vv)
    on_a = _share((uv * on_b - dot(u, apart)) / uu)
    return lerp(a[0], a[1], on_a), lerp(b[0], b[1], on_b)


@compiled
def _share(value: float) -> float:
    return min(max(value, 0.0), 1.0)


@compiled
def first_touch(a: tuple[Segment, Segment], b: tuple[Segment, Segment], gap_m: float) -> tuple[float, Vector]:
    """The share of a tick after which two segments come within a gap, or infinity; and the point of `a` that does.

    Each is given before and after the tick, and its ends move in straight lines. No step is longer than it would take
    to close the distance at the greatest speed, so however fast they are, neither passes through the other.
    """
    fastest_m, share = _travel_m(a) + _travel_m(b) + 1e-9, 0.0
    for _ in range(_MOST_STEPS):
        own, other = closest(_between(a, share), _between(b, share))
        room_m = length(sub(own, other)) - gap_m
        if room_m < _NEAR_ENOUGH_M:
            return share, own
        share += room_m / fastest_m
        if share > 1:
            break
    return math.inf, a[1][1]


@compiled
def _travel_m(moving: tuple[Segment, Segment]) -> float:
    return max(length(sub(moving[1][0], moving[0][0])), length(sub(moving[1][1], moving[0][1])))


@compiled
def _between(moving: tuple[Segment, Segment], share: float) -> Segment:
    return lerp(moving[0][0], moving[1][0], share), lerp(moving[0][1], moving[1][1], share)
