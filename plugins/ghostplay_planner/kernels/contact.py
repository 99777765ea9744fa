"""When a swing first touches a target in flight, which is some time before the tool points at its centre."""

from ghostplay import Row, compiled
from ghostplay.vectors import Vector, add, dot, lerp, scale, sub, unit
from ghostplay_planner.kernels.plane import clamp
from ghostplay_planner.kernels.stroke import angle_at, hand_at_angle, tool_at_angle

# Games are lenient with what flies at the player. A target counts this many of its radii nearer than it is drawn,
# and this many towards the coming tool, the more so if it may be struck from any side.
_NEARER, _WIDER, _WIDER_IF_FREE = 3.3, 1.1, 1.8
_SOONEST_S, _LATEST_S, _HALVINGS = 0.08, 0.016, 7


@compiled
def contact_s(move: Row, stroke: Row, target: complex, due_s: float, passed_s: float, person: Row) -> float:
    """When the tool touches a target that it passes at `passed_s`, and that is at the move's depth at `due_s`."""
    early_s, late_s = passed_s - _SOONEST_S, passed_s + _LATEST_S
    for _ in range(_HALVINGS):
        time_s = (early_s + late_s) / 2
        centre = (target.real, target.imag, move.point[2] + move.closing_m_s * (due_s - time_s))
        if _has_reached(move, stroke, centre, angle_at(stroke, time_s), person):
            late_s = time_s
        else:
            early_s = time_s
    return (early_s + late_s) / 2


@compiled
def _has_reached(move: Row, stroke: Row, centre: Vector, angle: float, person: Row) -> bool:
    """Whether any of the tool is past both the target's near face and the side that the swing comes from."""
    away = unit((centre[0], 0.0, centre[2]))  # a target faces the player
    hand = sub(hand_at_angle(stroke, angle), centre)
    tip = add(hand, scale(tool_at_angle(stroke, angle), person.tool_m))
    hand_m, tip_m = dot(hand, away) + _NEARER * move.radius_m, dot(tip, away) + _NEARER * move.radius_m
    if tip_m <= 0:
        return False
    entry = lerp(hand, tip, clamp(-hand_m / max(tip_m - hand_m, 1e-9), 0.0, 1.0))
    onward = (move.arrow[0] * away[2], move.arrow[1], -move.arrow[0] * away[0])
    width_m = (_WIDER_IF_FREE if move.is_free else _WIDER) * move.radius_m
    return bool(max(dot(entry, onward), dot(tip, onward)) > -width_m)
