"""Optional for a game: finding problems in its levels, in its own words."""

from abc import abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Protocol, runtime_checkable

from ghostplay._roles.capability import capability
from ghostplay._roles.game import Game
from ghostplay._roles.simulator import Simulator
from ghostplay._types.finding import Finding, Suspect
from ghostplay._types.level import Level, LevelSet
from ghostplay._types.result import Result


@capability("check a level")
@runtime_checkable
class SupportsSuspects(Protocol):
    """A game that checks a level without playing it. The runs decide which of its suspects are reported."""

    @abstractmethod
    def suspects(self, level: Level) -> Iterable[Suspect]:
        """Name the passages that may cause trouble, and why. Neighbours of one kind are merged later."""


@capability("compare a map's levels")
@runtime_checkable
class SupportsSuspectsAmong(Protocol):
    """A game that checks a map's levels against each other."""

    @abstractmethod
    def suspects_among(self, levels: LevelSet) -> Iterable[tuple[Level, Suspect]]:
        """Name what is wrong with a level only beside the map's others, such as an uneven step in difficulty."""


@capability("review plays")
@runtime_checkable
class SupportsReview(Protocol):
    """A game that makes findings from whole runs, as one with reactive levels must."""

    @abstractmethod
    def review(
        self, level: Level, runs: Mapping[str, Sequence[Result]], simulator: Simulator[Any], *, has_everyone: bool
    ) -> Iterable[Finding]:
        """Name what is wrong with a level that only its plays can show.

        Args:
            level: The level that was played.
            runs: Each player's results, by name.
            simulator: The one that they played, for further trials.
            has_everyone: All of the game's usual players took part, so a finding may speak of anybody or nobody.
        """


def suspects_of(game: Game, level: Level) -> list[Suspect]:
    """Return the game's suspects in a level; none if it has no checks."""
    return list(game.suspects(level)) if isinstance(game, SupportsSuspects) else []
