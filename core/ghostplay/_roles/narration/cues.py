"""A level's coming goals as a few numbers for each frame. All fade to 0 as the goal lies further ahead."""

import numpy as np

from ghostplay._types.motion import Part
from ghostplay._types.observation import Goals
from ghostplay._util.arrays import Floats, Table

_FADES_S = np.array([0.07, 0.25, 0.6])
_LATE_S, _SIGHT_S = 0.035, 1.5  # a goal counts from this long before its time until just after
_MIDDLE = np.array([0, 1.3])
_FARTHEST_M = 1.5


def cues_of(goals: Goals, times_s: Floats) -> dict[str, Floats]:
    cues = {}
    for hand in Part.LEFT, Part.RIGHT:
        own = goals.strikes[goals.strikes["parts"] & 1 << hand > 0]
        values = np.hstack([own["position"][:, :2] - _MIDDLE, own["direction"][:, :2]])
        cues[f"{hand.name.lower()} strike"] = _next(own["time_s"], own["time_s"], values, times_s)
    is_wall = goals.hazards["parts"] & 1 << Part.HEAD > 0
    walls, bombs = _in_the_way(goals.hazards[is_wall]), goals.hazards[~is_wall]
    middles, halves = walls["position"][:, :2] - _MIDDLE, walls["half_size_m"][:, :2]
    edges = np.hstack([middles - halves, middles + halves]).clip(-_FARTHEST_M, _FARTHEST_M)
    cues["head hazard"] = _next(walls["time_s"], walls["until_s"], edges, times_s)
    cues["hand hazard"] = _next(bombs["time_s"], bombs["time_s"], bombs["position"][:, :2] - _MIDDLE, times_s)
    return cues


def _in_the_way(walls: Table) -> Table:
    """Those that come within a head's width of a player who stands upright."""
    gaps_m = np.abs(walls["position"][:, :2] - (0, 1.6)) - walls["half_size_m"][:, :2]
    return walls.compress(gaps_m.max(axis=1) < 0.2)


def _next(due_s: Floats, until_s: Floats, values: Floats, times_s: Floats) -> Floats:
    """(frames, 3 + values): how near the first goal that is not over is, on three scales, and then its values."""
    rows = np.maximum.accumulate(until_s).searchsorted(times_s - _LATE_S)
    wait_s = np.maximum(np.append(due_s, np.inf)[rows] - times_s + _LATE_S, 0)[:, None]
    nearness = np.exp(-wait_s / _FADES_S) * (wait_s < _SIGHT_S)
    return np.hstack([nearness, nearness[:, -1:] * np.vstack([values, np.zeros(values.shape[1])])[rows]])
