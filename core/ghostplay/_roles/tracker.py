"""The Tracker role, which turns intended motion into what a body does."""

from abc import ABC, abstractmethod
from typing import Protocol, runtime_checkable

import numpy as np

from ghostplay._roles.capability import capability
from ghostplay._types.level import Level
from ghostplay._types.motion import Motion
from ghostplay._types.player import Player


class Follower(ABC):
    """A body during one play, which follows each chunk as it comes."""

    @abstractmethod
    def follow(self, chunk: Motion, plan: Motion) -> Motion:
        """Return what the body does of the next chunk, over the same span of time.

        `plan` is the chosen plan, which may reach further ahead. A chunk comes long after the last one where a silence
        was skipped.
        """

    @abstractmethod
    def finish(self) -> Motion:
        """Return all that the body did, with its Body, and free whatever it holds. It is called after a fault too."""


class Tracker(ABC):
    """Turns intended motion into what a body does."""

    def declines(self, level: Level) -> str | None:
        """Say why its body cannot play a level truthfully, if so. A playtest then skips the level."""
        return None

    @abstractmethod
    def track(self, motion: Motion, player: Player, rng: np.random.Generator) -> Motion:
        """Return what the body does of a whole play, over the same span of time; that is what gets scored.

        `motion.poses` is (frames, 3, 7), in metres and quaternions, and must not be changed: make a new Motion from a
        copy. Returning `motion` itself saves scoring it again. Draw only from `rng`.
        """


@capability("follow a play chunk by chunk")
@runtime_checkable
class SupportsFollower(Protocol):
    """A tracker that follows a play as it happens, in place of `track`, if the generator `sees_body`."""

    @abstractmethod
    def follower(self, first: Motion, player: Player, rng: np.random.Generator) -> Follower:
        """Start a body at one frame of standing."""
