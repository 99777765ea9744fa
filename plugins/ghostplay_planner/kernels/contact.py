"""Finding by bisection when a swinging tool (a held object, such as a saber) first touches an approaching note.

That is some time before the tool points at the note's centre. The note is called the target. A move is the record of a
swing and its targets, and a stroke is the curve that the hand and the tool follow. A move's `aim_point` is where the
swing is aimed, its `arrow` is the required direction, and `approach_m_s` is the targets' speed.
"""

from ghostplay import Row, compiled
from ghostplay.vectors import Vector, add, dot, lerp, scale, sub, unit
from ghostplay_planner.kernels.geometry import clamp
from ghostplay_planner.kernels.stroke import angle_at, hand_at_angle, tool_at_angle

# Games give a target a hitbox that is larger than what is drawn. These are in radii of the target, from its centre.
_HITBOX_FRONT = 3.3  # towards the player
_HITBOX_SIDE = 1.1  # towards the coming tool
_HITBOX_SIDE_ANY_DIRECTION = 1.8  # the same, for a target with no arrow

# The interval that is searched, around the time at which the tool passes the centre.
_SEARCH_BEFORE_S = 0.08
_SEARCH_AFTER_S = 0.016
_BISECTION_STEPS = 7


@compiled
def find_contact_s(move: Row, stroke: Row, target: complex, due_s: float, passed_s: float, person: Row) -> float:
    """Return the time at which the tool first touches a target.

    Args:
        move: The swing.
        stroke: Its curve.
        target: The target's position, as x + iy.
        due_s: When the target reaches the depth of the move's aim point.
        passed_s: When the tool passes the target's centre.
        person: The player's settings, which give the tool's length.
    """
    early_s = passed_s - _SEARCH_BEFORE_S
    late_s = passed_s + _SEARCH_AFTER_S
    for _ in range(_BISECTION_STEPS):
        time_s = (early_s + late_s) / 2
        centre = (target.real, target.imag, move.aim_point[2] + move.approach_m_s * (due_s - time_s))
        if _has_reached_hitbox(move, stroke, centre, angle_at(stroke, time_s), person):
            late_s = time_s
        else:
            early_s = time_s
    return (early_s + late_s) / 2


@compiled
def _has_reached_hitbox(move: Row, stroke: Row, centre: Vector, angle: float, person: Row) -> bool:
    """Return whether any of the tool is past both the hitbox's front face and the side that the swing comes from.

    `centre` is the target's position, and `angle` is how far the tool has turned along the stroke.
    """
    depth_axis = unit((centre[0], 0.0, centre[2]))  # a target faces the player
    hand = sub(hand_at_angle(stroke, angle), centre)
    tip = add(hand, scale(tool_at_angle(stroke, angle), person.tool_length_m))
    hand_depth_m = dot(hand, depth_axis) + _HITBOX_FRONT * move.target_radius_m
    tip_depth_m = dot(tip, depth_axis) + _HITBOX_FRONT * move.target_radius_m
    if tip_depth_m <= 0:
        return False
    entry = lerp(hand, tip, clamp(-hand_depth_m / max(tip_depth_m - hand_depth_m, 1e-9), 0.0, 1.0))
    arrow_axis = (move.arrow[0] * depth_axis[2], move.arrow[1], -move.arrow[0] * depth_axis[0])
    half_width_m = (_HITBOX_SIDE_ANY_DIRECTION if move.is_any_direction else _HITBOX_SIDE) * move.target_radius_m
    return bool(max(dot(entry, arrow_axis), dot(tip, arrow_axis)) > -half_width_m)
