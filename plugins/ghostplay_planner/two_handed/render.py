"""From the grips that a person wants to the poses of the head and both hands."""

import math

from ghostplay import Floats, Table, compiled
from ghostplay.vectors import add, scale, sub, vector
from ghostplay_planner.kernels.limb import HAND_RAMP_S, TURN_RAMP_S, pursue
from ghostplay_planner.kernels.plane import put
from ghostplay_planner.kernels.render import write_pose
from ghostplay_planner.kernels.stroke import tool_of
from ghostplay_planner.kernels.tables import FRAME_S

_HANDS_APART_M = 0.1
_LEAN = (0.15, 0.05, 0.3)  # the head goes this share of the hands' way from the guard


@compiled
def render_grips(grips: Floats, guard: Floats, limbs: Table, people: Table, poses: Floats) -> None:
    """Fill `poses`, and move the limb on. `grips` starts with the frame already played."""
    limb, person = limbs[0], people[0]
    leading, trailing = (2, 1) if person.strong_side > 0 else (1, 2)
    for frame in range(len(poses)):
        was, wanted = grips[frame], grips[frame + 1]
        place, aim = vector(limb.place), vector(limb.aim)
        velocity = pursue(
            place, vector(limb.velocity), vector(was), vector(wanted), FRAME_S, person.hand_m_s, HAND_RAMP_S
        )
        aim_was, aim_wanted, top_turn = (
            (was[3], was[4], 0.0),
            (wanted[3], wanted[4], 0.0),
            math.radians(person.turn_deg_s),
        )
        turning = pursue(aim, vector(limb.aim_velocity), aim_was, aim_wanted, FRAME_S, top_turn, TURN_RAMP_S)
        place, aim = add(place, scale(velocity, FRAME_S)), add(aim, scale(turning, FRAME_S))
        put(limb.place, place)
        put(limb.velocity, velocity)
        put(limb.aim, aim)
        put(limb.aim_velocity, turning)
        x, y, z = sub(place, vector(guard))
        head = (_LEAN[0] * x, person.eye_m + _LEAN[1] * y, _LEAN[2] * z)
        write_pose(poses[frame, 0], head, (0.0, -math.radians(person.gaze_down_deg), 0.0))
        write_pose(poses[frame, leading], place, aim)
        write_pose(poses[frame, trailing], sub(place, scale(tool_of(aim), _HANDS_APART_M)), aim)
