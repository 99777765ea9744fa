"""Encode the next goal of each kind as a few model inputs for each frame. The inputs fade to 0 for a distant goal.

The goals are strikes (notes to swing at) and hazards (walls and bombs to avoid). Each kind is a structured array, whose
`parts` field is a bit mask of the body parts (head, left hand, right hand) that a goal applies to.
"""

import numpy as np

from ghostplay._types.motion import Part
from ghostplay._types.observation import Goals
from ghostplay._util.arrays import Floats, Table

_DECAY_TIMES_S = np.array([0.07, 0.25, 0.6])
_HORIZON_S = 1.5  # a goal that is further ahead is ignored
_GRACE_S = 0.035  # a goal stays the next one for this long after it ends
_ORIGIN_XY = np.array([0, 1.3])  # the middle of the play area, in metres
_MAX_OFFSET_M = 1.5
_UPRIGHT_HEAD_XY = (0, 1.6)
_HEAD_WIDTH_M = 0.2


def encode_goals(goals: Goals, times_s: Floats) -> dict[str, Floats]:
    """Return a (frames, features) array, by name, for each hand's next strike, the next wall and the next bomb.

    Each array starts with three columns that say how soon the goal is due. Then come a strike's position and direction
    in x and y, a wall's left, bottom, right and top edges, or a bomb's x and y. A hazard that applies to the head is
    taken to be a wall, and any other to be a bomb.
    """
    features = {}
    for hand in Part.LEFT, Part.RIGHT:
        strikes = goals.strikes[goals.strikes["parts"] & (1 << hand) > 0]
        values = np.hstack([_centred_xy(strikes), strikes["direction"][:, :2]])
        features[f"{hand.name.lower()} strike"] = _encode_next(strikes["time_s"], strikes["time_s"], values, times_s)

    is_wall = goals.hazards["parts"] & (1 << Part.HEAD) > 0
    walls = _walls_near_head(goals.hazards[is_wall])
    centres = _centred_xy(walls)
    half_sizes = walls["half_size_m"][:, :2]
    edges = np.hstack([centres - half_sizes, centres + half_sizes]).clip(-_MAX_OFFSET_M, _MAX_OFFSET_M)
    features["head hazard"] = _encode_next(walls["time_s"], walls["until_s"], edges, times_s)

    bombs = goals.hazards[~is_wall]
    features["hand hazard"] = _encode_next(bombs["time_s"], bombs["time_s"], _centred_xy(bombs), times_s)
    return features


def _centred_xy(goals: Table) -> Floats:
    """Return each goal's x and y in metres, relative to the middle of the play area, (goals, 2)."""
    return np.asarray(goals["position"][:, :2] - _ORIGIN_XY)


def _walls_near_head(walls: Table) -> Table:
    """Return the walls that come within a head's width of a player who stands upright."""
    gaps_m = np.abs(walls["position"][:, :2] - _UPRIGHT_HEAD_XY) - walls["half_size_m"][:, :2]
    return walls.compress(gaps_m.max(axis=1) < _HEAD_WIDTH_M)


def _encode_next(due_s: Floats, until_s: Floats, values: Floats, times_s: Floats) -> Floats:
    """Encode, for each frame, the first goal that has not ended.

    Args:
        due_s: When each goal starts, (goals,).
        until_s: When each goal ends, (goals,).
        values: Each goal's features, (goals, features).
        times_s: The frames' times, (frames,).

    Returns:
        (frames, 3 + features): the goal's nearness in time on three exponential scales, and then its features
        multiplied by the nearness on the slowest scale.
    """
    next_goal = np.maximum.accumulate(until_s).searchsorted(times_s - _GRACE_S)
    # An extra goal, which is never due, serves the frames after the last real one.
    due_s = np.append(due_s, np.inf)
    values = np.vstack([values, np.zeros(values.shape[1])])
    wait_s = np.maximum(due_s[next_goal] - times_s + _GRACE_S, 0)[:, None]
    nearness = np.exp(-wait_s / _DECAY_TIMES_S) * (wait_s < _HORIZON_S)
    return np.hstack([nearness, nearness[:, -1:] * values[next_goal]])
