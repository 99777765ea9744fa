"""Draw a player and their coming goals as a wireframe, seen from behind."""

import itertools

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageDraw

from ghostplay import Floats, Observation, Part, Row, axes_of

WIDTH_PX = 480
HEIGHT_PX = 360

_CAMERA_M = np.array([0, 1.6, -2.0])
_FOCAL_PX = 300
_NEAREST_M = 0.2  # anything nearer to the camera is drawn at this depth
_BACKGROUND = "#14171f"
_NEUTRAL = "#e6e6e6"
_HAZARD = "#ffc233"
_HAND_COLOURS = {1 << Part.LEFT: "#ff5555", 1 << Part.RIGHT: "#4da3ff"}  # by a goal's `parts`
_SMALLEST_RADIUS_M = 0.04
_HEAD_RADIUS_M = 0.11
_BOX_CORNERS = np.array(list(itertools.product((-1, 1), repeat=3)))
_BOX_EDGES = [pair for pair in itertools.combinations(_BOX_CORNERS, 2) if (pair[0] != pair[1]).sum() == 1]


def render_frame(observation: Observation, poses: Floats) -> NDArray[np.uint8]:
    """Draw the goals of an observation, and the head and hands.

    Args:
        observation: Each of its goals is drawn in the frame of a player who faces it.
        poses: The head's and the hands', as (3, 7).

    Returns:
        An RGB image of (HEIGHT_PX, WIDTH_PX, 3).
    """
    image = Image.new("RGB", (WIDTH_PX, HEIGHT_PX), _BACKGROUND)
    canvas = ImageDraw.Draw(image)
    _draw_goals(canvas, observation)
    _draw_circle(canvas, poses[Part.HEAD, :3], _HEAD_RADIUS_M, _NEUTRAL)
    for hand in Part.LEFT, Part.RIGHT:
        grip = poses[hand, :3]
        tip = grip + observation.goals.tool_length_m * axes_of(poses[hand])[2]
        _draw_circle(canvas, grip, _SMALLEST_RADIUS_M, _HAND_COLOURS[1 << hand])
        _draw_line(canvas, grip, tip, _HAND_COLOURS[1 << hand])
    return np.array(image)


def _draw_goals(canvas: ImageDraw.ImageDraw, observation: Observation) -> None:
    goals = observation.goals

    def travel(goal: Row) -> Floats:
        return np.asarray(goal["velocity"] * (observation.time_s - goal["time_s"]))

    for hazard in goals.hazards:
        centre = hazard["position"] + travel(hazard)
        for first, second in hazard["half_size_m"] * _BOX_EDGES:
            _draw_line(canvas, centre + first, centre + second, _HAZARD)
        _draw_line(canvas, centre - hazard["span_m"], centre + hazard["span_m"], _HAZARD)
        _draw_circle(canvas, centre, hazard["radius_m"], _HAZARD)
    for goal in (*goals.strikes, *goals.touches, *goals.paths):
        _draw_circle(canvas, goal["position"] + travel(goal), goal["radius_m"], _colour_of(goal))
    for strike in goals.strikes:
        centre = strike["position"] + travel(strike)
        _draw_line(canvas, centre, centre + strike["radius_m"] * strike["direction"], _colour_of(strike))
    for pose in goals.poses:
        for position in pose["positions"]:
            _draw_circle(canvas, position + travel(pose), pose["radius_m"], _NEUTRAL)
    for goal in (*goals.openings, *goals.blocks):
        _draw_circle(canvas, goal["position"], _SMALLEST_RADIUS_M, _colour_of(goal))


def _colour_of(goal: Row) -> str:
    return _HAND_COLOURS.get(int(goal["parts"]), _NEUTRAL)


def _project(position: Floats) -> tuple[tuple[float, float], float]:
    """Return a point's column and row, and the pixels in a metre at its depth."""
    x, y, depth_m = position - _CAMERA_M
    scale = _FOCAL_PX / max(depth_m, _NEAREST_M)
    return (WIDTH_PX / 2 + scale * x, HEIGHT_PX / 2 - scale * y), scale


def _draw_line(canvas: ImageDraw.ImageDraw, start: Floats, end: Floats, colour: str) -> None:
    canvas.line([_project(start)[0], _project(end)[0]], colour, width=2)


def _draw_circle(canvas: ImageDraw.ImageDraw, centre: Floats, radius_m: float, colour: str) -> None:
    pixel, scale = _project(centre)
    canvas.circle(pixel, scale * max(radius_m, _SMALLEST_RADIUS_M), outline=colour, width=2)
