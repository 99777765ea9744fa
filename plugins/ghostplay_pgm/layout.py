"""The layout of a motion model's input vectors, and conversion between those and poses.

A state is one frame of every actor's motion, as a flat vector of features. An actor (the player or an opponent) has
three parts: a head and two hands. A part has two properties, each of which is masked as a whole: a position, and a
rotation in the continuous 6D representation (Zhou et al., 2019), which is its forward and up axes.

An action is one move, such as a swing, and a fact is one of its attributes, such as hand=left. An action's code is the
multi-hot vector of its facts.
"""

from collections.abc import Iterable, Mapping

import numpy as np
from attrs import frozen

from ghostplay import Action, Floats, Part, axes_of, poses_along

FRAME_HZ = 60
PLAYER = "player"
# The order of a part's properties.
POSITION = 0
ROTATION = 1

_PROPERTY_SIZES = (3, 6)
FEATURES_PER_PART = sum(_PROPERTY_SIZES)
PROPERTIES_PER_PART = len(_PROPERTY_SIZES)
PROPERTIES_PER_ACTOR = len(Part) * PROPERTIES_PER_PART

FactValues = Mapping[str, tuple[str, ...]]  # the possible values of each fact


@frozen(kw_only=True)
class StateLayout:
    """Describes one game's states, cues and action codes.

    Attributes:
        game: The game's registered name.
        actors: The characters' names, with the player first.
        cues: The size of each cue. A cue is an input that describes the level, such as the next note's direction.
        facts: The possible values of each fact.
    """

    game: str
    actors: tuple[str, ...]
    cues: Mapping[str, int]
    facts: FactValues

    @property
    def property_sizes(self) -> list[int]:
        """The number of features in each property of a state, in order."""
        return [*_PROPERTY_SIZES] * len(Part) * len(self.actors)

    @property
    def cue_size(self) -> int:
        """The number of features in all the cues together."""
        return sum(self.cues.values())

    @property
    def code_size(self) -> int:
        """The length of an action's multi-hot code."""
        return sum(map(len, self.facts.values()))

    def property_index(self, actor: str, part: Part, offset: int) -> int:
        """Return the index of a part's property. `offset` is POSITION or ROTATION."""
        return self.actors.index(actor) * PROPERTIES_PER_ACTOR + part * PROPERTIES_PER_PART + offset

    def property_slice(self, actor: str) -> slice:
        """Return the indices of all of an actor's properties."""
        start = self.property_index(actor, Part.HEAD, POSITION)
        return slice(start, start + PROPERTIES_PER_ACTOR)

    def encode_facts(self, facts_by_action: Iterable[Mapping[str, str]]) -> Floats:
        """Return each action's multi-hot code, as (actions, code_size)."""
        columns = [(name, value) for name, values in self.facts.items() for value in values]
        rows = [[facts.get(name) == value for name, value in columns] for facts in facts_by_action]
        return np.array(rows, np.float32).reshape(-1, len(columns))

    def stack_cues(self, cues: Mapping[str, Floats], frame_count: int) -> Floats:
        """Concatenate named cues, each (frames, features), in this layout's order, into (frames, cue_size)."""
        return np.hstack([np.zeros((frame_count, 0)), *(cues[name] for name in self.cues)], dtype=np.float32)


def collect_fact_values(actions: Iterable[Action]) -> dict[str, tuple[str, ...]]:
    """Return the sorted values that each fact takes in these actions."""
    pairs = sorted({pair for action in actions for pair in action.facts.items()})
    return {name: tuple(value for fact, value in pairs if fact == name) for name, _ in pairs}


def poses_to_states(poses: Floats) -> Floats:
    """Convert positions and quaternions, (..., actors, 3, 7), to state vectors, (..., features)."""
    poses = np.asarray(poses, np.float32)
    axes = axes_of(poses)
    parts = np.concatenate([poses[..., :3], axes[..., 2, :], axes[..., 1, :]], axis=-1)
    return parts.reshape(*poses.shape[:-3], -1)


def states_to_poses(states: Floats) -> Floats:
    """Convert state vectors, (..., features), to positions and quaternions, (..., actors, 3, 7)."""
    parts = states.reshape(*states.shape[:-1], -1, len(Part), FEATURES_PER_PART)
    return poses_along(parts[..., :3], parts[..., 3:6], parts[..., 6:])
