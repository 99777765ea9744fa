"""What a BEAMS player sees: the lasers of the next two seconds."""

import numpy as np

from ghostplay import HAZARD, Floats, Goals, Level, Observation, Part, Player, Stream
from ghostplay_beams.maze import LASER_RANGES, Maze, passing_times_s

LOOK_AHEAD_S = 2.0

_BODY_HALF_DEPTH_M = 0.25


def observe(maze: Maze, now_s: float) -> Observation:
    """Describe the lasers in view, as hazards for the whole body and as a stream of their normalised values."""
    indices = maze.nearby_lasers(now_s, now_s + LOOK_AHEAD_S)
    segments = maze.segments[indices]
    lasers = maze.lasers[indices]

    hazards = np.zeros(len(indices), HAZARD)
    hazards["id"] = indices
    hazards["seen_s"] = segments["time_s"] - LOOK_AHEAD_S
    hazards["time_s"], hazards["until_s"] = passing_times_s(segments, _BODY_HALF_DEPTH_M, maze.speed_m_s)
    hazards["parts"] = 1 << Part.HEAD
    hazards["whole_body"] = True
    hazards["span_m"] = segments["half_span_m"]
    hazards["radius_m"] = maze.corridor.laser_radius_m
    hazards["velocity"] = 0, 0, -maze.speed_m_s
    hazards["position"] = segments["centre"] + hazards["velocity"] * (hazards["time_s"] - segments["time_s"])[:, None]

    features = np.column_stack([lasers[name] / high for name, (_, high) in LASER_RANGES.items()])
    return Observation(
        time_s=now_s,
        goals=Goals(hazards=hazards[hazards["time_s"].argsort(kind="stable")]),
        streams={"lasers": Stream(lasers["time_s"] - now_s, features.astype(np.float32))},
    )


def busy_spans_s(level: Level, player: Player) -> Floats:
    """Return (lasers, 2): when each laser comes into view, and when it has passed."""
    segments = Maze.expect(level).segments
    return np.column_stack([segments["enter_s"] - LOOK_AHEAD_S, segments["leave_s"]])
