"""A game's object streams, as arrays of a fixed size."""

import numpy as np
from gymnasium.spaces import Box, Dict

from ghostplay import Floats, NotSupportedError, Observation
from ghostplay_gym.actions import action_space

POSE = "pose"

_LARGEST = 100.0


def observation_space(seen: Observation, objects: int) -> Dict:
    if POSE in seen.streams:
        raise NotSupportedError(f"the game has a stream named {POSE!r}, which is the key of the player's own pose")
    shapes = {name: (objects, 2 + stream.features.shape[1]) for name, stream in seen.streams.items()}
    streams = {name: Box(-_LARGEST, _LARGEST, shape, np.float32) for name, shape in shapes.items()}
    return Dict({POSE: action_space(), **streams})


def encode(seen: Observation, command: Floats, objects: int) -> dict[str, Floats]:
    """A stream's row is 1, the seconds until its object is due, and the features. With no object, it is zeros."""
    arrays = {POSE: command.copy()}
    for name, stream in seen.streams.items():
        rows = np.column_stack([np.ones(len(stream.due_s)), stream.due_s, stream.features])[:objects]
        arrays[name] = np.zeros((objects, rows.shape[1]), np.float32)
        arrays[name][: len(rows)] = rows.clip(-_LARGEST, _LARGEST)
    return arrays
