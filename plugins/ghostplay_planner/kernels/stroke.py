"""One swing: the hand goes round an arc about the shoulder, and the tool turns with it, in a plane through the target.

A pose is the hand's place and an aim. An aim's x and y lean the tool away from straight ahead, by their length in
radians, and its third number is the wrist's roll. Unlike rotations, aims can be added.
"""

import math

from ghostplay import Row, compiled
from ghostplay.vectors import Vector, add, dot, scale, sub, unit, vector
from ghostplay_planner.kernels.plane import clamp
from ghostplay_planner.kernels.trig import acos, sin_cos, sinc_cos

ARM_SHARE = 0.8  # the arm turns by this share of the tool's angle, and the wrist does the rest
PEAK_OVER_MEAN = math.pi / 2  # of a swing's turn rate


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
def hand_at_angle(stroke: Row, angle: float) -> Vector:
    """The hand's place on its arc, when the tool is this far past the middle of the core."""
    arc = turned_towards(vector(stroke.arc_out), vector(stroke.arc_along), stroke.arc_angle + ARM_SHARE * angle)
    return add(vector(stroke.pivot), arc)


@compiled
def tool_at_angle(stroke: Row, angle: float) -> Vector:
    """The unit vector along the tool, likewise."""
    if not stroke.bow:
        return turned_towards(vector(stroke.forward), vector(stroke.onward), angle)
    # The tool curves within the core alone, and goes straight on from each end.
    within, aside = clamp(angle, -stroke.core, stroke.core), vector(stroke.aside)
    tool = turned_towards(vector(stroke.forward), vector(stroke.onward), within)
    tool = unit(add(tool, scale(aside, stroke.bow * within * within)))
    way = turned_towards(vector(stroke.forward), vector(stroke.onward), within + math.pi / 2)
    way = add(way, scale(aside, 2 * stroke.bow * within))
    return turned_towards(tool, unit(sub(way, scale(tool, dot(way, tool)))), angle - within)


@compiled
def turned_towards(start: Vector, way: Vector, angle: float) -> Vector:
    sine, cosine = sin_cos(angle)
    return add(scale(start, cosine), scale(way, sine))


@compiled
def aim_at_angle(stroke: Row, angle: float) -> Vector:
    tool = tool_at_angle(stroke, angle)
    stretch = acos(tool[2]) / math.sqrt(tool[0] * tool[0] + tool[1] * tool[1] + 1e-18)
    return (tool[0] * stretch, tool[1] * stretch, stroke.roll)


@compiled
def tool_of(aim: Vector) -> Vector:
    """The unit vector along the tool."""
    sinc, cosine = sinc_cos((aim[0] * aim[0] + aim[1] * aim[1]) / 4)  # of half the lean
    return (aim[0] * sinc * cosine, aim[1] * sinc * cosine, 2 * cosine * cosine - 1)
