"""The Generator role, which proposes motion, and what it is given on each turn."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Mapping, Sequence
from typing import Any, ClassVar, Protocol, runtime_checkable

import numpy as np
from attrs import frozen

from ghostplay._roles.capability import capability
from ghostplay._types.demand import DemandLookup, usual_demand
from ghostplay._types.motion import Motion, Plans
from ghostplay._types.observation import DEFAULT_KINDS, Observation
from ghostplay._types.player import Player
from ghostplay._types.result import Replay
from ghostplay._types.training_data import TrainingData


@frozen(eq=False, kw_only=True)
class Turn:
    """What a generator is given to propose the next chunk of motion."""

    observation: Observation
    recent: Motion  # the chunk just played; at first, one frame of standing
    player: Player
    rng: np.random.Generator
    memory: Any = None  # what Generator.start returned
    # From some of the level's strikes or touches, a skill from 0 to 1 and any Sensitivity, to their rows of DEMAND.
    demand: DemandLookup = usual_demand
    first_plan_only: bool = False  # the others will be asked for if they are needed; see Generator.proposes_lazily


class Generator(ABC):
    """Proposes head and hand motion."""

    # The tables of Goals that it follows, or ("streams",) if it reads those instead. A game that needs another kind
    # refuses it.
    goal_kinds: ClassVar[tuple[str, ...]] = DEFAULT_KINDS
    # Set this to have `turn.recent` be what the body really did, with a tracker that has a `follower`.
    sees_body: bool = False
    # Set this if `propose` can give its first plan alone, with `has_more`, when `turn.first_plan_only`. It is then
    # called again for the same turn only if that plan scores below the run's usual, or the selector is no maximiser.
    proposes_lazily: ClassVar[bool] = False

    @classmethod
    def class_for(cls, goal_kinds: Collection[str]) -> type["Generator"]:
        """Return the class to make for a game with these goals. Override it to give a family of generators one name."""
        return cls

    def start(self, player: Player, rng: np.random.Generator) -> Any:
        """Make the memory for one run. It comes back as `turn.memory`, and may be changed."""
        return None

    @abstractmethod
    def propose(self, turn: Turn) -> Plans:
        """Propose one or more motions, as poses of (plans, frames, 3, 7), for the times after `turn.recent`."""

    def perform(self, turn: Turn, plans: Plans, choice: int) -> Motion:
        """Return the motion that is played for the plan at index `choice`. It may be only the plan's first frames.

        Human error belongs here, where selection cannot undo it.
        """
        return plans[choice]

    def training_data(self) -> TrainingData | None:
        """Return the maps and the people that it learned from, for `benchmark` to flag; None if that is not known."""
        return None


@capability("imitate a person")
@runtime_checkable
class SupportsImitate(Protocol):
    """A generator that fits its settings to a person, for `clone`. Without it, a clone keeps the nearest player's."""

    @abstractmethod
    def imitate(self, examples: Sequence[Replay], play: Callable[[Generator], Sequence[Replay]]) -> Mapping[str, Any]:
        """Return the settings to change, by name, so as to play like a person.

        Args:
            examples: The person's plays.
            play: Takes a generator, and returns its plays of the same stretches, to compare with the examples.
        """
