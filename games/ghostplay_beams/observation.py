"""What a simulated player sees of a BEAMS level (a `Maze`): the lasers of the next two seconds.

Each laser is given in two forms. A hazard is its moving geometry, for players that plan how to avoid it. A stream holds
each laser's time until it is due and its parameters, as input features for a neural network. A segment is the part of a
laser that is inside the corridor.
"""

import numpy as np

from ghostplay import HAZARD, Floats, Goals, Level, Observation, Part, Player, Stream
from ghostplay_beams.maze import LASER_RANGES, Maze, passing_times_s

LOOK_AHEAD_S = 2.0

_BODY_HALF_DEPTH_M = 0.25


def observe(maze: Maze, now_s: float) -> Observation:
    """Return the lasers in view, as hazards for the whole body and as a stream of their normalised parameters."""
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
    """Return a (lasers, 2) array of when each laser comes into view, and when it has passed."""
    segments = Maze.expect(level).segments
    return np.column_stack([segments["enter_s"] - LOOK_AHEAD_S, segments["leave_s"]])
