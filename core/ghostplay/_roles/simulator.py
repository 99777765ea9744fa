"""The Simulator role, which applies a game's rules to motion, and the state of a play."""

from abc import ABC, abstractmethod
from typing import Generic, TypeVar

import numpy as np
from attrs import define, field

from ghostplay._types.level import Level
from ghostplay._types.motion import Motion, Plans
from ghostplay._types.player import Player
from ghostplay._types.result import Outcomes, Result


@define(eq=False, kw_only=True)
class State:
    """A play in progress. A simulator subclasses it for all that changes, and keeps these fields up to date."""

    level: Level
    player: Player
    time_s: float = 0.0  # of the last frame played
    done: bool = False
    # A reactive level's luck, which each run seeds anew. Only `advance` may draw from it, and only as time passes.
    dice: np.random.Generator = field(factory=lambda: np.random.default_rng(0), repr=False)


StateT = TypeVar("StateT", bound=State)


class Simulator(ABC, Generic[StateT]):
    """Applies a game's rules to motion."""

    def declines(self, level: Level) -> str | None:
        """Say why it cannot score one of its game's levels truthfully, if so. A playtest then skips the level."""
        return None

    @abstractmethod
    def start(self, level: Level, player: Player) -> StateT:
        """Make the state before the first frame."""

    @abstractmethod
    def evaluate(self, state: StateT, plans: Plans) -> Outcomes:
        """Score each plan as if it were the next frames, leaving the state as it is. One term must be named `score`."""

    @abstractmethod
    def advance(self, state: StateT, motion: Motion) -> None:
        """Play the next frames, and set `state.time_s` and `state.done`.

        How a motion is cut into pieces must not change the result.
        """

    @abstractmethod
    def result(self, state: StateT) -> Result:
        """Return the record of the play, as if it ended now."""
