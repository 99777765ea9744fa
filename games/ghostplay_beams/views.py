"""The lasers as a generator sees them, and as a viewer draws them."""

import numpy as np

from ghostplay import HAZARD, SHAPE, Floats, Form, Goals, Observation, Part, Scene, Stream
from ghostplay_beams.maze import RANGES, Maze, passing_s

_IN_VIEW_S, _BODY_DEPTH_M = 2.0, 0.25
_RED, _DRAWN_M = (255, 60, 70, 254), 0.03  # not quite solid, so that it stays in sight as it passes


def observe(maze: Maze, now_s: float) -> Observation:
    coming = maze.near(now_s, now_s + _IN_VIEW_S)
    rods, lasers, hazards = maze.rods[coming], maze.lasers[coming], np.zeros(len(coming), HAZARD)
    hazards["id"], hazards["seen_s"] = coming, rods["time_s"] - _IN_VIEW_S
    hazards["time_s"], hazards["until_s"] = passing_s(rods, _BODY_DEPTH_M, maze.speed_m_s)
    hazards["parts"], hazards["whole_body"] = 1 << Part.HEAD, True
    hazards["span_m"], hazards["radius_m"] = rods["span_m"], maze.corridor.laser_radius_m
    hazards["velocity"] = 0, 0, -maze.speed_m_s
    hazards["position"] = rods["centre"] + hazards["velocity"] * (hazards["time_s"] - rods["time_s"])[:, None]
    features = np.column_stack([lasers[name] / high for name, (_, high) in RANGES.items()])
    return Observation(
        time_s=now_s,
        goals=Goals(hazards=hazards[hazards["time_s"].argsort(kind="stable")]),
        streams={"lasers": Stream(lasers["time_s"] - now_s, features.astype(np.float32))},
    )


def busy_spans_s(maze: Maze) -> Floats:
    return np.column_stack([maze.rods["enter_s"] - _IN_VIEW_S, maze.rods["leave_s"]])


def scene_of(maze: Maze) -> Scene:
    rods, shapes = maze.rods, np.zeros(len(maze.rods), SHAPE)
    shapes["form"], shapes["colour"], shapes["target"] = Form.BOX, _RED, np.arange(len(rods))
    shapes["start_s"], shapes["time_s"], shapes["end_s"] = rods["time_s"] - _IN_VIEW_S, rods["time_s"], rods["leave_s"]
    shapes["position"], shapes["velocity"], shapes["size_m"] = rods["centre"], (0, 0, -maze.speed_m_s), _DRAWN_M
    shapes["size_m"][:, 0] = 2 * np.linalg.norm(rods["span_m"], axis=1)
    shapes["rotation_deg"][:, 1], shapes["rotation_deg"][:, 2] = -maze.lasers["turn_deg"], maze.lasers["tilt_deg"]
    return Scene(shapes=shapes)
