"""From a hand's script to frames."""

import math

import numpy as np

from ghostplay import Floats, Row, Table, compiled
from ghostplay.vectors import Vector, add, scale, vector
from ghostplay_planner.kernels.body import within_reach
from ghostplay_planner.kernels.limb import HAND_RAMP_S, TURN_RAMP_S, pursue
from ghostplay_planner.kernels.path import begins_s, wanted
from ghostplay_planner.kernels.plane import clamp, put
from ghostplay_planner.kernels.shaping import shape, strokes_of

STYLE_DRAWS = 6

_ROLL_LAG_S = 0.04
_SWING_GRIP_SPREAD_M = 0.04  # small, as it undoes the room that was made for the other hand
_GRIP_SPREAD_M, _LATE_SPREAD_S, _AIM_SPREAD_M, _CHECK_SPREAD = 0.08, 0.008, 0.02, 0.2


@compiled
def propose_hand(
    moves: Table, limb: Table, people: Table, side: float, times_s: Floats, poses: Floats, draws: Floats
) -> Table:
    """Render one hand of every plan, and return each plan's script. The first keeps the script as it is.

    `times_s` starts with the frame already played. A move that has begun stays as it is, error and all.
    `draws` is (plans, moves, STYLE_DRAWS), from a standard normal distribution.
    """
    person, part = people[0], 1 if side < 0 else 2
    scripts, usual = np.empty((len(poses), len(moves)), moves.dtype), strokes_of(moves, times_s[0], person)
    for plan in range(len(poses)):
        strokes, differs = usual.copy(), plan == 0
        for index in range(len(moves)):
            scripts[plan, index] = moves[index]
            if plan and times_s[0] < begins_s(moves[index]) < times_s[-1] and draws[plan, index, 0] < 0:
                _restyle(scripts[plan, index], draws[plan, index])
                shape(scripts[plan, index], False, person, strokes[index])
                differs = True
        if differs:
            _follow(strokes, limb.copy()[0], person, side, times_s, poses[plan])
        else:
            _copy_part(poses[0], poses[plan], part)
    return scripts


@compiled
def _restyle(move: Row, draws: Floats) -> None:
    style = move.style
    style.bend = move.freedom * clamp(draws[1] / 2, -1.0, 1.0)
    style.grip_m = (_SWING_GRIP_SPREAD_M if move.is_swing else _GRIP_SPREAD_M) * draws[2]
    style.aim_m = (_AIM_SPREAD_M if move.is_swing else _GRIP_SPREAD_M) * draws[3]
    style.late_s = _LATE_SPREAD_S * draws[4]
    style.check = clamp(_CHECK_SPREAD * (draws[5] - 1), 0.0, 0.8)


@compiled
def _copy_part(source: Floats, target: Floats, part: int) -> None:
    for frame in range(len(source)):
        for column in range(source.shape[2]):
            target[frame, part, column] = source[frame, part, column]


@compiled
def render_hand(moves: Table, limbs: Table, people: Table, side: float, times_s: Floats, poses: Floats) -> None:
    """Play a script with its errors."""
    _follow(strokes_of(moves, times_s[-1], people[0]), limbs[0], people[0], side, times_s, poses)


@compiled
def _follow(strokes: Table, limb: Row, person: Row, side: float, times_s: Floats, poses: Floats) -> None:
    """Write one hand into `poses`, whose head is there already, and move the limb on."""
    part = 1 if side < 0 else 2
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
