"""The Generator role, which proposes head and hand motion.

A level is played in turns. In each, the generator proposes plans (candidate motions for the next second or so), a
selector picks one, and a chunk of motion from its start is played.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Mapping, Sequence
from typing import Any, ClassVar, Protocol, runtime_checkable

import numpy as np
from attrs import frozen

from ghostplay._roles.capability import capability
from ghostplay._types.demand import DemandLookup, default_demand
from ghostplay._types.motion import Motion, Plans
from ghostplay._types.observation import DEFAULT_KINDS, Observation
from ghostplay._types.player import Player
from ghostplay._types.result import Replay
from ghostplay._types.training_data import TrainingData


@frozen(eq=False, kw_only=True)
class Turn:
    """The input from which a generator proposes the next chunk of motion.

    Attributes:
        observation: What the player sees now.
        recent: The chunk that was just played. On the first turn it is one frame of standing.
        player: Who is playing.
        rng: The only source of randomness to use.
        memory: The generator's state for this run, as `Generator.start` returned it.
        demand: `demand(strikes, skill, sensitivity=None)` returns a row of `DEMAND` for each of some of the level's
            strikes or touches, at a skill from 0 to 1.
        first_plan_only: The generator may return just its first plan: see `Generator.proposes_lazily`.
    """

    observation: Observation
    recent: Motion
    player: Player
    rng: np.random.Generator
    memory: Any = None
    demand: DemandLookup = default_demand
    first_plan_only: bool = False


class Generator(ABC):
    """A component that proposes head and hand motion.

    Attributes:
        goal_kinds: The names of the tables of `Goals` that it follows, or `("streams",)` if it reads streams instead.
            It cannot play a game that needs another kind.
        sees_body: Set this to make `turn.recent` what the body really did, if the tracker has a `follower`.
        proposes_lazily: Set this if `propose` can return its first plan alone, with `has_more`, when
            `turn.first_plan_only` is set. It is then called again for the same turn only if that plan scores lower
            than is usual in the run, or if the selector does not simply maximise.
    """

    goal_kinds: ClassVar[tuple[str, ...]] = DEFAULT_KINDS
    sees_body: bool = False
    proposes_lazily: ClassVar[bool] = False

    @classmethod
    def class_for(cls, goal_kinds: Collection[str]) -> type["Generator"]:
        """Return the class to use for a game with these kinds of goal. Override it to give several classes one name."""
        return cls

    def start(self, player: Player, rng: np.random.Generator) -> Any:
        """Return the generator's state for one run. Each turn has it as `turn.memory`, and may modify it."""
        return None

    @abstractmethod
    def propose(self, turn: Turn) -> Plans:
        """Return one or more candidate motions, with poses of (plans, frames, 3, 7), that follow `turn.recent`."""

    def perform(self, turn: Turn, plans: Plans, choice: int) -> Motion:
        """Return the motion to play for the chosen plan. It may be only the plan's first frames.

        Add human error here, where the selector cannot filter it out.

        Args:
            turn: The current turn.
            plans: What `propose` returned.
            choice: The index of the plan that the selector picked.
        """
        return plans[choice]

    def training_data(self) -> TrainingData | None:
        """Return what the model was trained on, so that `benchmark` can flag overlap, or None if that is unknown."""
        return None


@capability("imitate a person")
@runtime_checkable
class SupportsImitate(Protocol):
    """A generator that fits its settings to a person, for `clone`. Otherwise a clone copies the nearest player's."""

    @abstractmethod
    def imitate(self, examples: Sequence[Replay], play: Callable[[Generator], Sequence[Replay]]) -> Mapping[str, Any]:
        """Return the settings to change, by name, so that the generator plays like a person.

        Args:
            examples: The person's plays.
            play: Given a generator, returns its plays of the same passages, to compare with the examples.
        """
