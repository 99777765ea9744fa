"""Base classes for changing a map: an edit to a level, and the map's files that it is written to.

A map is one song's folder or zip of levels, and a mapper is its author. A finding is a problem that a playtest found.
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from pathlib import Path

from attrs import define, field, frozen

from ghostplay._types.finding import Finding
from ghostplay._types.level import Level


@frozen(kw_only=True)
class Edit(ABC):
    """One small change to a level. A game subclasses it to say which note or obstacle changes, and how.

    Attributes:
        words: The change as an instruction to a mapper, such as "turn the red note at beat 84.5 up".
        size: How large the change is, where rotating one note is about 1. The smallest edit that works is suggested.
    """

    words: str
    size: float

    @abstractmethod
    def apply(self, level: Level) -> Level:
        """Return a copy of a level with this edit made.

        Args:
            level: The level that the edit was suggested for, or an excerpt that holds what the edit changes.
        """


@define(kw_only=True)
class MapFiles(ABC):
    """A map's files, held in memory so that they can be changed. Nothing here writes to disk.

    Attributes:
        files: Each file's content, by its path in the map.
        folder: The map's folder, or None if the map is a zip.
        side_files: The changed files that only an editor reads, and not the game.
        extras: The files that the map does not use, which are left out of archives.
    """

    files: dict[str, bytes]
    folder: Path | None = None
    side_files: set[str] = field(factory=set)
    extras: set[str] = field(factory=set)

    @abstractmethod
    def edit(self, level: Level, edit: Edit) -> None:
        """Make an edit in the level's file, and change nothing else."""

    @abstractmethod
    def bookmark(self, level: Level, findings: Sequence[Finding]) -> None:
        """Add an editor bookmark for each finding, replacing Ghostplay's earlier ones and keeping the mapper's.

        Each of `findings` stands for one bookmark: its `start_s` is the place, and its `message` is a short name.
        """
