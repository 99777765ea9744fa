"""Optional protocols with which a game gives a level's difficulty rating and statistics."""

from abc import abstractmethod
from collections.abc import Mapping
from typing import Protocol, runtime_checkable

from ghostplay._roles.capability import capability
from ghostplay._types.level import Level


@capability(cannot="rate levels")
@runtime_checkable
class SupportsRate(Protocol):
    """A game with its own difficulty scale. It is used only if the config defines no `rating` scale."""

    @abstractmethod
    def rate(self, level: Level) -> float | None:
        """Return a level's difficulty, or None for a level that the scale does not cover."""


@capability(cannot="give a level's statistics")
@runtime_checkable
class SupportsFigures(Protocol):
    """A game that gives statistics to show under each level in a playtest's report.

    By default each statistic is one column of a table. To lay them out, give the game a `figure_columns` attribute,
    which maps each column's title to a format string whose fields are the statistics' names.
    """

    @abstractmethod
    def figures(self, level: Level) -> Mapping[str, float]:
        """Return the statistics that the game's editors show for a level, by name, such as `notes_per_s`."""
