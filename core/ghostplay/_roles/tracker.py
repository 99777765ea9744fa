"""The Tracker role, which turns intended motion into what a body does."""

from abc import ABC, abstractmethod
from typing import Protocol, runtime_checkable

import numpy as np

from ghostplay._roles.capability import capability
from ghostplay._types.level import Level
from ghostplay._types.motion import Motion
from ghostplay._types.player import Player


class Follower(ABC):
    """A simulated body during one play, which follows the intended motion one chunk at a time."""

    @abstractmethod
    def follow(self, chunk: Motion, plan: Motion) -> Motion:
        """Return the body's actual motion for the next chunk, over the same span of time.

        Args:
            chunk: The intended motion. After a skipped silence, it starts long after the previous chunk ended.
            plan: The chosen plan that the chunk came from, which may reach further ahead.
        """

    @abstractmethod
    def finish(self) -> Motion:
        """Return the body's whole motion, with its `Body`, and free any resources. It is called after an error too."""


class Tracker(ABC):
    """A component that turns intended motion into what a body really does."""

    def declines(self, level: Level) -> str | None:
        """Return why its body cannot play a level faithfully, or None if it can. A playtest skips a declined level."""
        return None

    @abstractmethod
    def track(self, motion: Motion, player: Player, rng: np.random.Generator) -> Motion:
        """Return the body's actual motion for a whole play. That motion is what is scored.

        Args:
            motion: The intended motion, with poses of (frames, 3, 7). Do not modify it: build a new one from a copy.
            player: Who is playing.
            rng: The only source of randomness to use.

        Returns:
            A motion over the same span of time. Returning `motion` itself saves scoring it again.
        """


@capability("follow a play chunk by chunk")
@runtime_checkable
class SupportsFollower(Protocol):
    """A tracker that follows a play as it happens, in place of `track`, if the generator `sees_body`."""

    @abstractmethod
    def follower(self, first: Motion, player: Player, rng: np.random.Generator) -> Follower:
        """Create the body for one play.

        Args:
            first: The starting pose, which is one frame of standing.
            player: Who is playing.
            rng: The only source of randomness to use.
        """
