"""The Generator role: the base class of the plugins that propose a simulated player's head and hand motion.

A run is one playthrough of a level, and is played in turns. In each turn, the generator proposes plans (candidate
motions for the next second or so), a selector picks one, and that plan's first frames, called a chunk, are played.

A goal is something that the level asks of the player, such as a strike (a note to swing at) or a hazard (an obstacle).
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
        demand: `demand(strikes, skill, sensitivity=None)` estimates how hard some of the level's notes are, at a skill
            from 0 to 1. Each note gets a row with `risk`, its probability of failure, and `aim` and `size`, which are
            factors on the aim error and the swing's size.
        first_plan_only: A generator that sets `proposes_lazily` may return just its first plan.
    """

    observation: Observation
    recent: Motion
    player: Player
    rng: np.random.Generator
    memory: Any = None
    demand: DemandLookup = default_demand
    first_plan_only: bool = False


class Generator(ABC):
    """A source of head and hand motion for a simulated player.

    Attributes:
        goal_kinds: The kinds of goal that it handles. It cannot play a game that needs another kind. A learned
            generator gives `("streams",)`, which means that it reads the game's feature arrays instead of goals.
        sees_body: A physics simulation may make a body follow the intended motion. If it can do so chunk by chunk,
            setting this makes `turn.recent` what that body really did, and not what was intended.
        proposes_lazily: Set this if `propose` can return only its first plan, marked `has_more`, when
            `turn.first_plan_only` is set. `propose` is then called again, for all of the plans, only if the first one
            scores lower than is usual in the run, or if the selector does not always pick the highest score.
    """

    goal_kinds: ClassVar[tuple[str, ...]] = DEFAULT_KINDS
    sees_body: bool = False
    proposes_lazily: ClassVar[bool] = False

    @classmethod
    def class_for(cls, goal_kinds: Collection[str]) -> type["Generator"]:
        """Return the class to use for a game with these kinds of goal. Several classes can thus share a plugin name."""
        return cls

    def start(self, player: Player, rng: np.random.Generator) -> Any:
        """Return the generator's state for one run. Each turn has it as `turn.memory`, and may modify it."""
        return None

    @abstractmethod
    def propose(self, turn: Turn) -> Plans:
        """Return one or more plans that continue from `turn.recent`.

        Their poses have shape (plans, frames, 3, 7): a position and a quaternion for the head and for each hand.
        """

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
        """Return the maps and people that the model was trained on, or None if unknown. Benchmarks flag any overlap."""
        return None


@capability(cannot="imitate a person")
@runtime_checkable
class SupportsImitate(Protocol):
    """A generator that fits its settings to a person's replays, so that the `clone` command can simulate that person.

    Without this protocol, `clone` copies the settings of the most similar simulated player.
    """

    @abstractmethod
    def imitate(self, examples: Sequence[Replay], play: Callable[[Generator], Sequence[Replay]]) -> Mapping[str, Any]:
        """Return the settings to change, by name, so that the generator plays like a person.

        Args:
            examples: The person's replays.
            play: Given a generator, returns its replays of the same parts of the same levels, for comparison.
        """


@capability(cannot="say how far a player reaches")
@runtime_checkable
class SupportsArmReach(Protocol):
    """A generator that limits the length of a player's arms, so that a playtest can say what is beyond their reach.

    Without this protocol, an arm is taken to reach half the player's height.
    """

    @abstractmethod
    def arm_reach_m(self, player: Player) -> float:
        """Return the greatest distance from a shoulder to its hand, with the trunk's help."""
