"""The optional protocol with which a game plays a level at another song speed.

A speed is the number of song seconds in one real second, so 1.2 is a fifth faster than normal.
"""

from abc import abstractmethod
from typing import Protocol, runtime_checkable

from ghostplay._roles.capability import capability
from ghostplay._types.level import Level


@capability(cannot="change a song's speed")
@runtime_checkable
class SupportsSpeed(Protocol):
    """A game whose songs can be played slower or faster.

    Ghostplay plays, checks and rates the level that `in_real_time` returns. It converts the results back to the song's
    time, and then draws them and writes their replays with the level that `at_speed` returned.
    """

    @abstractmethod
    def at_speed(self, level: Level, speed: float) -> Level:
        """Return a copy of a level that records this speed. Its times are still those of the song."""

    @abstractmethod
    def in_real_time(self, level: Level) -> Level:
        """Return a level at normal speed that plays as a level from `at_speed` does.

        Every time is divided by the speed, and every velocity multiplied by it. Each object keeps its beat.
        """
