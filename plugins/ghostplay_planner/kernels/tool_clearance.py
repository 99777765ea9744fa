"""A collision cost between a tool (a held object, such as a saber) and hazards (obstacles, such as bombs).

The tool is a line segment from the hand. Its path is sampled in time, with substeps when it moves fast, and each sample
is penalised by the square of its penetration into a safety margin.

`strokes` are the curves of one hand's swings and held poses, which together give its path. `person` holds the player's
settings, of which only the tool's length is used.
"""

import math

from ghostplay import Row, Table, compiled
from ghostplay.vectors import Vector, add, dot, length, lerp, scale, sub, vector
from ghostplay_planner.kernels.geometry import clamp
from ghostplay_planner.kernels.hazard_distance import distance_to_hazard_m
from ghostplay_planner.kernels.stroke import tool_direction
from ghostplay_planner.kernels.trajectory import desired_pose, find_active_range

SAFETY_MARGIN_M = 0.09

_DEPTH_WEIGHT = 0.35  # a gap in depth closes in an instant, so it counts for less than one to the side
_MAX_AHEAD_M = 2.3
_MAX_BEHIND_M = 1.2
_STEP_S = 1 / 90
_MAX_SUBSTEP_M = 0.15  # the farthest that the tool's tip moves in one substep


@compiled
def tool_collision_cost(
    strokes: Table, hazards: Table, start_s: float, end_s: float, person: Row, cutoff: float
) -> float:
    """Sum the tool's squared penetration into each hazard's safety margin, over a span of time.

    Args:
        strokes: One hand's path.
        hazards: What that hand must avoid.
        start_s: The start of the span.
        end_s: Its end.
        person: The player's settings.
        cutoff: The sum stops once it exceeds this, such as the cost of the best alternative so far.
    """
    first, end = find_active_range(strokes, start_s - _STEP_S, end_s)
    strokes = strokes[first:end]
    cost = 0.0
    has_previous = False
    hand = tool = (0.0, 0.0, 0.0)
    for step in range(math.ceil((end_s - start_s) / _STEP_S)):
        time_s = start_s + step * _STEP_S
        if cost > cutoff:
            break
        if not _is_any_in_range(hazards, time_s):
            has_previous = False
            continue
        previous_hand, previous_tool = (hand, tool) if has_previous else _tool_at(strokes, time_s - _STEP_S, person)
        hand, tool = _tool_at(strokes, time_s, person)
        has_previous = True
        tip_travel_m = length(sub(add(hand, tool), add(previous_hand, previous_tool)))
        substeps = int(tip_travel_m / _MAX_SUBSTEP_M) + 1
        for hazard in hazards:
            for substep in range(substeps if _is_in_range(hazard, time_s) else 0):
                fraction = (substep + 1) / substeps
                substep_hand = lerp(previous_hand, hand, fraction)
                substep_tool = lerp(previous_tool, tool, fraction)
                cost += _squared_penetration(hazard, time_s, substep_hand, substep_tool) / substeps
    return cost


@compiled
def _tool_at(strokes: Table, time_s: float, person: Row) -> tuple[Vector, Vector]:
    """Return the hand's position, and the vector from there to the tool's tip."""
    position, orientation = desired_pose(strokes, time_s, True)  # True: with the orientation
    return position, scale(tool_direction(orientation), person.tool_length_m)


@compiled
def _is_any_in_range(hazards: Table, time_s: float) -> bool:
    """Return whether any hazard is near enough in depth to be touched at this time."""
    count = 0
    for hazard in hazards:
        count += _is_in_range(hazard, time_s)
    return count > 0


@compiled
def _is_in_range(hazard: Row, time_s: float) -> bool:
    """Return whether a hazard is still harmful, and near enough in depth for a tool to touch it."""
    depth_m = hazard.position[2] + hazard.velocity[2] * (time_s - hazard.time_s)
    half_depth_m = hazard.half_size_m[2]
    return bool(time_s <= hazard.until_s and -_MAX_BEHIND_M - half_depth_m < depth_m < _MAX_AHEAD_M + half_depth_m)


@compiled
def _squared_penetration(hazard: Row, time_s: float, hand: Vector, tool: Vector) -> float:
    """Return the square of the depth to which the tool's closest point enters a hazard's safety margin."""
    centre = add(vector(hazard.position), scale(vector(hazard.velocity), time_s - hazard.time_s))
    weighted_tool = (tool[0], tool[1], tool[2] * _DEPTH_WEIGHT**2)
    fraction = dot(sub(centre, hand), weighted_tool) / max(dot(tool, weighted_tool), 1e-9)
    closest = add(hand, scale(tool, clamp(fraction, 0.0, 1.0)))
    half_step_m = abs(hazard.velocity[2]) * _STEP_S / 2
    depth_gap_m = max(abs(closest[2] - centre[2]) - hazard.half_size_m[2] - half_step_m, 0.0)
    side_gap_m = distance_to_hazard_m(hazard, complex(closest[0], closest[1])) + hazard.radius_m
    distance_m = math.sqrt((_DEPTH_WEIGHT * depth_gap_m) ** 2 + side_gap_m**2)
    return float(max(SAFETY_MARGIN_M + hazard.radius_m - distance_m, 0.0) ** 2)
