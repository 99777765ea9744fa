"""The Game role, which reads a game's files and describes its levels."""

from abc import ABC, abstractmethod
from pathlib import Path
from typing import ClassVar

from ghostplay._roles.simulator import State
from ghostplay._types.level import LevelSet
from ghostplay._types.observation import DEFAULT_KINDS, Observation


class Game(ABC):
    """Reads a game's files and describes its levels in neutral terms.

    All else that a game can do is an optional protocol, such as `SupportsScene` or `SupportsReadReplay`.
    """

    display_name: ClassVar[str | None] = None  # for pages, where it differs from the registered name
    example: ClassVar[Path | None] = None  # a small map that comes with it, for `demo` and the conformance checks
    goal_kinds: ClassVar[tuple[str, ...]] = DEFAULT_KINDS  # the tables of Goals that a player must follow

    @abstractmethod
    def recognise(self, path: Path) -> float:
        """Say how sure the game is, from 0 to 1, that a file or folder is one of its maps. The surest game reads it."""

    @abstractmethod
    def read(self, path: Path) -> LevelSet:
        """Read every level of a map, or raise GhostplayError with the file's name and the cause."""

    @abstractmethod
    def observe(self, state: State) -> Observation:
        """Describe what the player sees at `state.time_s`, leaving the state as it is."""

    def level_id(self, name: str) -> str:
        """Return the id of the level that a name stands for in the game's other tools, such as its leaderboards.

        A table's mode and difficulty come as MODE/DIFFICULTY. Any name that is not known comes back as it is.
        """
        return name
