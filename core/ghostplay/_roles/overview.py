"""Optional protocols with which a game describes a whole level before it is played."""

from abc import abstractmethod
from typing import Protocol, runtime_checkable

from ghostplay._roles.capability import capability
from ghostplay._roles.game import Game
from ghostplay._types.level import Level
from ghostplay._types.observation import Observation
from ghostplay._types.player import Player
from ghostplay._util.arrays import Floats


@capability("list a level's goals before play")
@runtime_checkable
class SupportsOverview(Protocol):
    """A game whose goals are known before play. Without it, they are gathered from `observe`, which is slower."""

    @abstractmethod
    def overview(self, level: Level, player: Player) -> Observation | None:
        """Return all of a level's goals in one observation, or None for a level whose goals depend on the play."""


@capability("say when a level has objects in view")
@runtime_checkable
class SupportsBusySpans(Protocol):
    """A game that says when objects are in view, so that long idle spans can be skipped. `overview` also does."""

    @abstractmethod
    def busy_spans_s(self, level: Level, player: Player) -> Floats | None:
        """Return when each object appears and when it has passed, as (objects, 2), or None to skip nothing."""


def overview_of(game: Game, level: Level, player: Player) -> Observation | None:
    """Return all of a level's goals in one observation, or None if they are not known before play."""
    return game.overview(level, player) if isinstance(game, SupportsOverview) else None
