"""How near the lasers come to a body."""

import math

import numpy as np

from ghostplay import Floats, Row, Table, compiled
from ghostplay.vectors import Vector, add, dot, length, scale, sub, vector
from ghostplay_beams.body import Capsules

_STEP_M, _LONGEST_FRAME_S = 0.025, 0.1


@compiled
def nearest(rods: Table, speed_m_s: float, times_s: Floats, body: Capsules) -> Floats:
    """(rods, 2): the least gap to the body's surface, and when. `times_s` starts a frame before the body does.

    A laser outruns a limb's thickness between two frames, so it takes several steps in each.
    """
    found = np.full((len(rods), 2), math.inf)
    for frame in range(len(times_s) - 1):
        now_s = times_s[frame + 1]
        frame_s = min(max(now_s - times_s[frame], 0.0), _LONGEST_FRAME_S)
        steps = int(frame_s * speed_m_s / _STEP_M) + 1
        for index in range(len(rods)):
            if rods[index].enter_s <= now_s <= rods[index].leave_s:
                for step in range(steps):
                    at_s = now_s - frame_s * step / steps
                    gap_m = _gap_m(rods[index], (rods[index].time_s - at_s) * speed_m_s, body, frame)
                    if gap_m < found[index, 0]:
                        found[index] = gap_m, at_s
    return found


@compiled
def gaps_m(rod: Row, body: Capsules) -> Floats:
    """From one rod, where it is, to each of some bodies."""
    return np.array([_gap_m(rod, 0.0, body, index) for index in range(len(body.starts))])


@compiled
def _gap_m(rod: Row, ahead_m: float, body: Capsules, frame: int) -> float:
    span, least_m = vector(rod.span_m), math.inf
    start = sub(add(vector(rod.centre), (0.0, 0.0, ahead_m)), span)
    for limb in range(len(body.radii_m)):
        joint = vector(body.starts[frame, limb])
        apart_m = _between_m(sub(start, joint), scale(span, 2.0), sub(vector(body.ends[frame, limb]), joint))
        least_m = min(least_m, apart_m - body.radii_m[limb])
    return least_m


@compiled
def _between_m(offset: Vector, first: Vector, second: Vector) -> float:
    """The distance between two segments, of which the first starts at `offset` from the second."""
    first_2, second_2, both = dot(first, first) + 1e-12, dot(second, second) + 1e-12, dot(first, second)
    along = _share((both * dot(second, offset) - second_2 * dot(first, offset)) / (first_2 * second_2 - both * both))
    other = _share((both * along + dot(second, offset)) / second_2)
    along = _share((both * other - dot(first, offset)) / first_2)
    return length(sub(add(offset, scale(first, along)), scale(second, other)))


@compiled
def _share(value: float) -> float:
    return min(value, 1.0) if value > 0 else 0.0
