"""Optional protocols with which a game describes a whole level before it is played.

A level's goals are what it asks of the player, such as the notes to hit and the obstacles to avoid. An observation is a
collection of goals. It usually holds those of the next few seconds, and an overview is one that holds them all.
"""

from abc import abstractmethod
from typing import Protocol, runtime_checkable

from ghostplay._roles.capability import capability
from ghostplay._roles.game import Game
from ghostplay._types.level import Level
from ghostplay._types.observation import Observation
from ghostplay._types.player import Player
from ghostplay._util.arrays import Floats


@capability(cannot="list a level's goals before play")
@runtime_checkable
class SupportsOverview(Protocol):
    """A game that lists a level's goals in advance. Otherwise Ghostplay steps through the level to find them."""

    @abstractmethod
    def overview(self, level: Level, player: Player) -> Observation | None:
        """Return all of a level's goals in one observation, or None if they depend on what the player does."""


@capability(cannot="say when a level has objects in view")
@runtime_checkable
class SupportsBusySpans(Protocol):
    """A game that says when its notes and obstacles are in view, so that the simulation can skip long idle spans.

    A game with an overview does not need this, because the overview has the same times.
    """

    @abstractmethod
    def busy_spans_s(self, level: Level, player: Player) -> Floats | None:
        """Return an (n, 2) array of when each note or obstacle appears and has passed, or None to skip nothing."""


def overview_of(game: Game, level: Level, player: Player) -> Observation | None:
    """Return all of a level's goals in one observation, or None if they are not known in advance."""
    return game.overview(level, player) if isinstance(game, SupportsOverview) else None
