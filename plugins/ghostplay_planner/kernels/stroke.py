"""One swing: the tool and the hand turn together in a plane through the target.

A pose is the hand's place and an aim. An aim's x and y lean the tool away from straight ahead, by their length in
radians, and its third number is the wrist's roll. Unlike rotations, aims can be added.
"""

import math

from ghostplay import Row, compiled
from ghostplay.vectors import Vector, add, dot, scale, sub, unit, vector
from ghostplay_planner.kernels.plane import clamp, put, towards

ARM_SHARE = 0.55  # the forearm turns by this share of the tool's angle, and the wrist does the rest
PEAK_OVER_MEAN = math.pi / 2  # of a swing's turn rate
_STEEPEST = 2.6  # a cubic that starts steeper than 3 times its mean slope overshoots


@compiled
def shape(move: Row, erring: bool, stroke: Row) -> None:
    """Work out a move's stroke, with the chosen style and, if `erring`, the error."""
    style, error, share = move.style, move.error, 1.0 if erring else 0.0
    late_s = style.late_s + share * error.late_s
    stroke.leave_s, stroke.arrive_s = move.leave_s + late_s, move.arrive_s + late_s
    stroke.start_s, stroke.end_s = move.start_s + late_s, move.end_s + late_s
    stroke.wind_s, stroke.follow_s, stroke.roll, stroke.arm_m = move.wind_s, move.follow_s, move.roll, move.arm_m
    stroke.wind, stroke.core, stroke.follow = move.wind, move.core, move.follow * (1 - style.check)
    stroke.rate = _core_rate(stroke)

    heading = towards(move.heading + style.bend + share * error.bend)
    onward, aside = (heading.real, heading.imag, 0.0), (-heading.imag, heading.real, 0.0)
    grip = add(vector(move.grip), scale(aside, style.grip_m + share * error.grip_m))
    forward = unit(sub(add(vector(move.point), scale(aside, style.aim_m + share * error.aim_m)), grip))
    put(stroke.grip, grip)
    put(stroke.forward, forward)
    put(stroke.onward, unit(sub(onward, scale(forward, dot(onward, forward)))))

    place, aim = pose_at_angle(stroke, -stroke.core - stroke.wind)
    put(stroke.first_place, place)
    put(stroke.first_aim, aim)
    place, aim = pose_at_angle(stroke, stroke.core + stroke.follow)
    put(stroke.last_place, place)
    put(stroke.last_aim, aim)


@compiled
def _core_rate(stroke: Row) -> float:
    """The turn rate with which the wind-up ends and the follow-through begins."""
    before, after = stroke.wind / stroke.wind_s, stroke.follow / stroke.follow_s
    rate: float = min(PEAK_OVER_MEAN * (before + after) / 2, _STEEPEST * min(before, after))
    if stroke.end_s > stroke.start_s:
        rate = min(rate, 2 * stroke.core / (stroke.end_s - stroke.start_s))
    return rate


@compiled
def angle_at(stroke: Row, time_s: float) -> float:
    """How far the tool is past the middle of the core."""
    if time_s <= stroke.start_s:
        progress = (stroke.start_s - time_s) / stroke.wind_s
        return float(-stroke.core - _slowing(progress, stroke.wind, stroke.rate * stroke.wind_s))
    if time_s < stroke.end_s:
        return float(stroke.core * (2 * (time_s - stroke.start_s) / (stroke.end_s - stroke.start_s) - 1))
    progress = (time_s - stroke.end_s) / stroke.follow_s
    return float(stroke.core + _slowing(progress, stroke.follow, stroke.rate * stroke.follow_s))


@compiled
def _slowing(progress: float, span: float, slope: float) -> float:
    """The cubic that leaves 0 at `slope` and comes to rest at `span`."""
    u = min(progress, 1.0)
    return span * u * u * (3 - 2 * u) + slope * u * (1 - u) * (1 - u)


@compiled
def pose_at_angle(stroke: Row, angle: float) -> tuple[Vector, Vector]:
    forward, onward, arm = vector(stroke.forward), vector(stroke.onward), ARM_SHARE * angle
    arc = add(scale(forward, math.cos(arm) - 1), scale(onward, math.sin(arm)))
    tool = add(scale(forward, math.cos(angle)), scale(onward, math.sin(angle)))
    stretch = math.acos(clamp(tool[2], -1.0, 1.0)) / math.sqrt(tool[0] * tool[0] + tool[1] * tool[1] + 1e-18)
    return add(vector(stroke.grip), scale(arc, stroke.arm_m)), (tool[0] * stretch, tool[1] * stretch, stroke.roll)


@compiled
def tool_of(aim: Vector) -> Vector:
    """The unit vector along the tool."""
    lean = math.sqrt(aim[0] * aim[0] + aim[1] * aim[1] + 1e-18)
    return (aim[0] * math.sin(lean) / lean, aim[1] * math.sin(lean) / lean, math.cos(lean))
