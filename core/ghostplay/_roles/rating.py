"""Optional for a game: its own numbers for a level."""

from abc import abstractmethod
from collections.abc import Mapping
from typing import Protocol, runtime_checkable

from ghostplay._roles.capability import capability
from ghostplay._types.level import Level


@capability("rate levels")
@runtime_checkable
class SupportsRate(Protocol):
    """A game with a difficulty scale of its own. It is asked only if the registry gives no `rating`."""

    @abstractmethod
    def rate(self, level: Level) -> float | None:
        """Return a level's difficulty, or None for a level that the scale does not cover."""


@capability("give a level's statistics")
@runtime_checkable
class SupportsFigures(Protocol):
    """A game that gives statistics to show under each level.

    Each is a column of a table, unless the game has `figure_columns`. That maps each heading to a format string whose
    fields are the figures' names.
    """

    @abstractmethod
    def figures(self, level: Level) -> Mapping[str, float]:
        """Return the figures that the game's editors show for a level, such as `notes_per_s`."""
