"""From a hand's script to frames."""

import math

import numpy as np

from ghostplay import Floats, Row, Table, compiled
from ghostplay.vectors import Vector, add, scale, vector
from ghostplay_planner.kernels.body import side_of, within_reach
from ghostplay_planner.kernels.limb import HAND_RAMP_S, TURN_RAMP_S, pursue
from ghostplay_planner.kernels.path import begins_s, ends_s, wanted
from ghostplay_planner.kernels.plane import clamp, put
from ghostplay_planner.kernels.shaping import count_begun, shape, strokes_of
from ghostplay_planner.kernels.tables import LIMB, STROKE
from ghostplay_planner.kernels.trig import sin_cos, sinc_cos

STYLE_DRAWS = 6

# The pose that is wanted in a frame, and the limb as it is then.
_STEP = np.dtype([("place", "f8", 3), ("aim", "f8", 3), ("limb", LIMB)])
_POSE_COLUMNS = 7  # a loop of a known length is unrolled
_ROLL_LAG_S = 0.04
_SWING_GRIP_SPREAD_M = 0.04  # small, as it undoes the room that was made for the other hand
_GRIP_SPREAD_M, _LATE_SPREAD_S, _AIM_SPREAD_M, _CHECK_SPREAD = 0.08, 0.008, 0.02, 0.2


@compiled
def propose_hand(
    moves: Table,
    usual: Table,
    limbs: Table,
    person: Row,
    part: int,
    times_s: Floats,
    drift_m: Floats,
    poses: Floats,
    draws: Floats,
    styles: Table,
) -> None:
    """Render one hand of every plan, and write each plan's TWEAKs into `styles`. The first keeps the script as it is.

    `times_s` starts with the frame already played. `usual` has the moves' strokes; one that has begun stays as it is.
    `draws` is (plans, moves, STYLE_DRAWS), from a standard normal distribution, and `styles` is (moves, plans).
    """
    usual = usual[: count_begun(moves, times_s[-1])]
    strokes = np.empty(len(usual), STROKE)
    usual_steps, steps = np.empty(len(times_s), _STEP), np.empty(len(times_s), _STEP)
    usual_steps[0].limb = limbs[part]
    _set_goals(usual, times_s, drift_m, -math.inf, math.inf, poses[0], person, part, usual_steps)
    _follow(usual_steps, person, part, times_s, poses[0])
    for index in range(len(moves)):
        for plan in range(len(poses)):
            styles[index, plan] = moves[index].style
    for plan in range(1, len(poses)):
        from_s, until_s = math.inf, -math.inf  # outside this span the plan wants what the first one does
        for index in range(len(usual)):
            strokes[index] = usual[index]
            if times_s[0] < begins_s(moves[index]) < times_s[-1] and draws[plan, index, 0] < 0:
                _restyle(moves[index], styles[index, plan], draws[plan, index])
                shape(moves[index], styles[index, plan], False, person, strokes[index])
                begin_s, end_s = _felt_s(usual, strokes, index)
                from_s, until_s = min(from_s, begin_s), max(until_s, end_s)
        same = 0  # for so many frames it is the first plan over again
        while same + 1 < len(times_s) and times_s[same + 1] < from_s:
            same += 1
        copy_part(poses[0, :same], poses[plan], part)
        for frame in range(same, len(steps)):
            steps[frame] = usual_steps[frame]
        _set_goals(strokes, times_s, drift_m, from_s, until_s, poses[0], person, part, steps)
        _follow(steps[same:], person, part, times_s[same:], poses[plan, same:])


@compiled
def _restyle(move: Row, style: Row, draws: Floats) -> None:
    style.bend = move.freedom * clamp(draws[1] / 2, -1.0, 1.0)
    style.grip_m = (_SWING_GRIP_SPREAD_M if move.is_swing else _GRIP_SPREAD_M) * draws[2]
    style.aim_m = (_AIM_SPREAD_M if move.is_swing else _GRIP_SPREAD_M) * draws[3]
    style.late_s = _LATE_SPREAD_S * draws[4]
    style.check = clamp(_CHECK_SPREAD * (draws[5] - 1), 0.0, 0.8)


@compiled
def _felt_s(usual: Table, strokes: Table, index: int) -> tuple[float, float]:
    """From when until when a change to one stroke shows: to the end of the transfer that leaves it."""
    from_s = min(begins_s(usual[index]), begins_s(strokes[index])) if index else -math.inf
    if index + 1 == len(usual):
        return from_s, math.inf
    following = usual[index + 1]
    return min(from_s, following.leave_s), max(ends_s(usual[index]), ends_s(strokes[index]), following.arrive_s)


@compiled
def copy_part(source: Floats, target: Floats, part: int) -> None:
    for frame in range(len(source)):
        for column in range(_POSE_COLUMNS):
            target[frame, part, column] = source[frame, part, column]


@compiled
def render_hand(
    moves: Table, limbs: Table, people: Table, part: int, times_s: Floats, drift_m: Floats, poses: Floats
) -> None:
    """Play a script with its errors. `poses` has the head already."""
    person, steps = people[0], np.empty(len(times_s), _STEP)
    strokes = strokes_of(moves, times_s[-1], times_s[-1], person)
    steps[0].limb = limbs[part]
    _set_goals(strokes, times_s, drift_m, -math.inf, math.inf, poses, person, part, steps)
    _follow(steps, person, part, times_s, poses)
    limbs[part] = steps[-1].limb


@compiled
def _set_goals(
    strokes: Table,
    times_s: Floats,
    drift_m: Floats,
    from_s: float,
    until_s: float,
    poses: Floats,
    person: Row,
    part: int,
    steps: Table,
) -> None:
    """Write the pose that the hand wants, and can reach, at each of the times within a span."""
    for frame in range(len(times_s)):
        if from_s <= times_s[frame] <= until_s:
            place, aim = wanted(strokes, times_s[frame], True)
            place = add(place, vector(drift_m[frame]))
            put(steps[frame].place, within_reach(place, vector(poses[max(frame - 1, 0), 0]), person, side_of(part)))
            put(steps[frame].aim, aim)


@compiled
def _follow(steps: Table, person: Row, part: int, times_s: Floats, poses: Floats) -> None:
    """Move the first step's limb through the others, and write its hand into `poses`."""
    limb = steps[0].limb
    place, velocity = vector(limb.place), vector(limb.velocity)
    aim, aim_velocity = vector(limb.aim), vector(limb.aim_velocity)
    top_turn, grip_roll = math.radians(person.turn_deg_s), side_of(part) * math.radians(person.grip_roll_deg)
    for frame in range(len(poses)):
        step_s, was, goal = times_s[frame + 1] - times_s[frame], steps[frame], steps[frame + 1]
        velocity = pursue(place, velocity, vector(was.place), vector(goal.place), step_s, person.hand_m_s, HAND_RAMP_S)
        lean_was, lean = _lean(vector(was.aim)), _lean(vector(goal.aim))
        aim_velocity = pursue(_lean(aim), aim_velocity, lean_was, lean, step_s, top_turn, TURN_RAMP_S)
        roll = aim[2] + (goal.aim[2] - aim[2]) * (step_s / (step_s + _ROLL_LAG_S))
        place = add(place, scale(velocity, step_s))
        aim = (aim[0] + aim_velocity[0] * step_s, aim[1] + aim_velocity[1] * step_s, roll)
        put(goal.limb.place, place)
        put(goal.limb.velocity, velocity)
        put(goal.limb.aim, aim)
        put(goal.limb.aim_velocity, aim_velocity)
    for frame in range(len(poses)):  # apart, as no pose waits for another
        limb = steps[frame + 1].limb
        write_pose(poses[frame, part], vector(limb.place), (limb.aim[0], limb.aim[1], limb.aim[2] + grip_roll))


@compiled
def _lean(aim: Vector) -> Vector:
    return (aim[0], aim[1], 0.0)


@compiled
def write_pose(pose: Floats, place: Vector, aim: Vector) -> None:
    """The rotation rolls about +z and then leans."""
    sinc, w = sinc_cos((aim[0] * aim[0] + aim[1] * aim[1]) / 4)  # of half the lean
    x, y = -aim[1] * sinc / 2, aim[0] * sinc / 2
    sine, cosine = sin_cos(aim[2] / 2)
    pose[0], pose[1], pose[2] = place
    pose[3], pose[4], pose[5], pose[6] = x * cosine + y * sine, y * cosine - x * sine, w * sine, w * cosine
