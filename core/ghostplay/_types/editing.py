"""Changing a map: the edits that a game offers, and the files that take them."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from pathlib import Path

from attrs import define, field, frozen

from ghostplay._types.finding import Finding
from ghostplay._types.level import Level


@frozen(kw_only=True)
class Edit(ABC):
    """One small change to a level. A game subclasses it to say which object changes, and how."""

    words: str  # an order in a mapper's words, such as "turn the red note at beat 84.5 up"
    size: float  # the smallest edit that works is offered; turning one note is about 1

    @abstractmethod
    def apply(self, level: Level) -> Level:
        """Return a changed copy of the level that the edit was offered for, or of an excerpt that holds its objects."""


@define(kw_only=True)
class MapFiles(ABC):
    """A map's files in memory, which its methods change. Nothing here writes to disk."""

    files: dict[str, bytes]  # by their paths in the map
    folder: Path | None = None  # where they lie, unless in a zip
    side_files: set[str] = field(factory=set)  # the changed ones that only an editor reads, and not the game
    extras: set[str] = field(factory=set)  # the files that the map does not use, which no archive of it gets

    @abstractmethod
    def edit(self, level: Level, edit: Edit) -> None:
        """Make the edit in the level's file, and change nothing else."""

    @abstractmethod
    def bookmark(self, level: Level, findings: Sequence[Finding]) -> None:
        """Add a bookmark for each finding, in place of any earlier ones of ours. The mapper's own stay."""
