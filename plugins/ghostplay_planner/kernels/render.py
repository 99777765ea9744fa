"""From a hand's script to frames."""

import math

import numpy as np

from ghostplay import Floats, Row, Table, compiled
from ghostplay.vectors import Vector, add, scale, vector
from ghostplay_planner.kernels.body import within_reach
from ghostplay_planner.kernels.limb import HAND_RAMP_S, TURN_RAMP_S, pursue
from ghostplay_planner.kernels.path import begins_s, wanted
from ghostplay_planner.kernels.plane import clamp, put
from ghostplay_planner.kernels.shaping import shape
from ghostplay_planner.kernels.tables import STROKE

_ROLL_LAG_S = 0.04
_GRIP_SPREAD_M, _LATE_SPREAD_S, _AIM_SPREAD_M, _CHECK_SPREAD = 0.08, 0.008, 0.02, 0.2


@compiled
def propose_hand(
    moves: Table, limb: Table, person: Row, side: float, times_s: Floats, poses: Floats, rng: np.random.Generator
) -> Table:
    """Render one hand of every plan, and return each plan's script. The first keeps the script as it is.

    `times_s` starts with the frame already played. A move that has begun stays as it is, error and all.
    """
    scripts = np.empty((len(poses), len(moves)), moves.dtype)
    for plan in range(len(poses)):
        for index in range(len(moves)):
            scripts[plan, index] = moves[index]
            if plan and begins_s(moves[index]) > times_s[0] and rng.random() < 0.5:
                _restyle(scripts[plan, index], rng)
        render_hand(scripts[plan], limb.copy(), person, side, times_s, times_s[0], poses[plan])
    return scripts


@compiled
def _restyle(move: Row, rng: np.random.Generator) -> None:
    style = move.style
    style.bend = move.freedom * clamp(rng.standard_normal() / 2, -1.0, 1.0)
    style.grip_m = _GRIP_SPREAD_M * rng.standard_normal()
    style.aim_m = (_AIM_SPREAD_M if move.is_swing else _GRIP_SPREAD_M) * rng.standard_normal()
    style.late_s = _LATE_SPREAD_S * rng.standard_normal()
    style.check = clamp(_CHECK_SPREAD * (rng.standard_normal() - 1), 0.0, 0.8)


@compiled
def render_hand(
    moves: Table, limbs: Table, person: Row, side: float, times_s: Floats, erring_until_s: float, poses: Floats
) -> None:
    """Write one hand into `poses`, whose head is there already, and move the limb on."""
    strokes, limb, part = np.empty(len(moves), STROKE), limbs[0], 1 if side < 0 else 2
    for index in range(len(moves)):
        shape(moves[index], begins_s(moves[index]) <= erring_until_s, person, strokes[index])
    place, velocity, aim, aim_velocity = (
        vector(limb.place),
        vector(limb.velocity),
        vector(limb.aim),
        vector(limb.aim_velocity),
    )
    top_turn, roll = math.radians(person.turn_deg_s), aim[2]
    goal_place, goal_aim = wanted(strokes, times_s[0])
    goal_place = within_reach(goal_place, vector(poses[0, 0]), person, side)
    for frame in range(len(poses)):
        step_s, place_was, aim_was = times_s[frame + 1] - times_s[frame], goal_place, goal_aim
        goal_place, goal_aim = wanted(strokes, times_s[frame + 1])
        goal_place = within_reach(goal_place, vector(poses[frame, 0]), person, side)
        velocity = pursue(place, velocity, place_was, goal_place, step_s, person.hand_m_s, HAND_RAMP_S)
        aim_velocity = pursue(_lean(aim), aim_velocity, _lean(aim_was), _lean(goal_aim), step_s, top_turn, TURN_RAMP_S)
        roll += (goal_aim[2] - roll) * step_s / (step_s + _ROLL_LAG_S)
        place = add(place, scale(velocity, step_s))
        aim = (aim[0] + aim_velocity[0] * step_s, aim[1] + aim_velocity[1] * step_s, roll)
        write_pose(poses[frame, part], place, (aim[0], aim[1], roll + side * math.radians(person.grip_roll_deg)))
    put(limb.place, place)
    put(limb.velocity, velocity)
    put(limb.aim, aim)
    put(limb.aim_velocity, aim_velocity)


@compiled
def _lean(aim: Vector) -> Vector:
    return (aim[0], aim[1], 0.0)


@compiled
def write_pose(pose: Floats, place: Vector, aim: Vector) -> None:
    """The rotation rolls about +z and then leans."""
    lean = math.sqrt(aim[0] * aim[0] + aim[1] * aim[1] + 1e-18)
    x, y, w = -aim[1] * math.sin(lean / 2) / lean, aim[0] * math.sin(lean / 2) / lean, math.cos(lean / 2)
    sine, cosine = math.sin(aim[2] / 2), math.cos(aim[2] / 2)
    pose[0], pose[1], pose[2] = place
    pose[3], pose[4], pose[5], pose[6] = x * cosine + y * sine, y * cosine - x * sine, w * sine, w * cosine
