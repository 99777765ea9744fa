"""The Game role, which reads a game's files and describes its levels."""

from abc import ABC, abstractmethod
from pathlib import Path
from typing import ClassVar

from ghostplay._roles.simulator import State
from ghostplay._types.level import LevelSet
from ghostplay._types.observation import DEFAULT_KINDS, Observation


class Game(ABC):
    """A component that reads a game's files, and describes its levels in game-independent terms.

    Everything else that a game can do is an optional protocol, such as `SupportsScene` or `SupportsReadReplay`.

    Attributes:
        display_name: The name to show to users, if it differs from the registered name.
        example: A small map that ships with the game, for `demo` and the conformance checks.
        goal_kinds: The names of the tables of `Goals` that a generator must follow to play it.
    """

    display_name: ClassVar[str | None] = None
    example: ClassVar[Path | None] = None
    goal_kinds: ClassVar[tuple[str, ...]] = DEFAULT_KINDS

    @abstractmethod
    def recognise(self, path: Path) -> float:
        """Return the confidence, from 0 to 1, that a file or folder is a map of this game. The highest one wins."""

    @abstractmethod
    def read(self, path: Path) -> LevelSet:
        """Read every level of a map.

        Raises:
            GhostplayError: The map cannot be read. The message names the file and the cause.
        """

    @abstractmethod
    def observe(self, state: State) -> Observation:
        """Return what the player sees at `state.time_s`. Do not modify the state."""

    def level_id(self, name: str) -> str:
        """Translate a level's name in the game's other tools, such as its leaderboards, to its id.

        A score table's mode and difficulty are passed as MODE/DIFFICULTY. An unknown name is returned unchanged.
        """
        return name
