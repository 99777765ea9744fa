"""How near a tool comes to things that it must not touch."""

import math

from ghostplay import Row, Table, compiled
from ghostplay.vectors import Vector, add, dot, length, lerp, scale, sub, vector
from ghostplay_planner.kernels.path import during, wanted
from ghostplay_planner.kernels.plane import clamp
from ghostplay_planner.kernels.sight import gap_m
from ghostplay_planner.kernels.stroke import tool_of

MARGIN_M = 0.09

_DEPTH_WEIGHT = 0.35  # a gap in depth closes in an instant, so it counts for less than one to the side
_FARTHEST_M, _BEHIND_M = 2.3, 1.2
_STEP_S, _STEP_M = 1 / 90, 0.15  # of the tool's tip, at most


@compiled
def grazing(strokes: Table, hazards: Table, start_s: float, end_s: float, person: Row, most: float) -> float:
    """The square of the depth to which the tool enters each hazard's margin, summed over steps of time.

    The sum stops once it is over `most`, as such a choice has lost.
    """
    first, end = during(strokes, start_s - _STEP_S, end_s)
    total, has_pose, strokes = 0.0, False, strokes[first:end]
    place = tool = (0.0, 0.0, 0.0)
    for step in range(math.ceil((end_s - start_s) / _STEP_S)):
        time_s = start_s + step * _STEP_S
        if total > most:
            break
        if not _any_passing(hazards, time_s):
            has_pose = False
            continue
        place_was, tool_was = (place, tool) if has_pose else _held(strokes, time_s - _STEP_S, person)
        (place, tool), has_pose = _held(strokes, time_s, person), True
        pieces = int(length(sub(add(place, tool), add(place_was, tool_was))) / _STEP_M) + 1
        for hazard in hazards:
            for piece in range(pieces * _is_passing(hazard, time_s)):
                share = (piece + 1) / pieces
                total += _graze(hazard, time_s, lerp(place_was, place, share), lerp(tool_was, tool, share)) / pieces
    return total


@compiled
def _held(strokes: Table, time_s: float, person: Row) -> tuple[Vector, Vector]:
    """The hand's place, and the way from there to the tool's tip."""
    place, aim = wanted(strokes, time_s, True)
    return place, scale(tool_of(aim), person.tool_m)


@compiled
def _any_passing(hazards: Table, time_s: float) -> bool:
    count = 0
    for hazard in hazards:
        count += _is_passing(hazard, time_s)
    return count > 0


@compiled
def _is_passing(hazard: Row, time_s: float) -> bool:
    depth_m, half_m = hazard.position[2] + hazard.velocity[2] * (time_s - hazard.time_s), hazard.half_size_m[2]
    return bool(time_s <= hazard.until_s and -_BEHIND_M - half_m < depth_m < _FARTHEST_M + half_m)


@compiled
def _graze(hazard: Row, time_s: float, place: Vector, tool: Vector) -> float:
    centre = add(vector(hazard.position), scale(vector(hazard.velocity), time_s - hazard.time_s))
    offset = sub(centre, place)
    flattened = (tool[0], tool[1], tool[2] * _DEPTH_WEIGHT**2)
    nearest = add(place, scale(tool, clamp(dot(offset, flattened) / max(dot(tool, flattened), 1e-9), 0.0, 1.0)))
    ahead_m = max(abs(nearest[2] - centre[2]) - hazard.half_size_m[2] - abs(hazard.velocity[2]) * _STEP_S / 2, 0.0)
    beside_m = gap_m(hazard, complex(nearest[0], nearest[1])) + hazard.radius_m
    return float(max(MARGIN_M + hazard.radius_m - math.sqrt((_DEPTH_WEIGHT * ahead_m) ** 2 + beside_m**2), 0.0) ** 2)
