"""Optional protocols with which a game reads and writes replay files.

A replay is a recording of one playthrough of a level: the head and hand motion, and the game's events such as hits. A
map is one song's set of levels.
"""

from abc import abstractmethod
from pathlib import Path
from typing import ClassVar, Protocol, runtime_checkable

from ghostplay._roles.capability import capability
from ghostplay._types.level import LevelSet
from ghostplay._types.motion import Motion
from ghostplay._types.result import Provenance, Replay


@capability(cannot="read replays")
@runtime_checkable
class SupportsReadReplay(Protocol):
    """A game that reads people's replays, to score them, imitate their players, benchmark and train."""

    @abstractmethod
    def recognise_replay(self, path: Path) -> float:
        """Return the confidence, from 0 to 1, that a file is a replay of this game."""

    @abstractmethod
    def describe_replay(self, path: Path) -> Provenance:
        """Read only a replay's metadata, such as its player and its map.

        Raises:
            GhostplayError: The file cannot be read.
        """

    @abstractmethod
    def read_replay(self, path: Path, levels: LevelSet | None) -> Replay:
        """Read a replay.

        Args:
            path: The replay's file.
            levels: The map that was played. With None, the level is rebuilt from the replay.

        Raises:
            GhostplayError: The file cannot be read.
        """


@capability(cannot="read a replay's tracked motion")
@runtime_checkable
class SupportsReadMotion(Protocol):
    """A game that can give a replay's raw motion, although `read_replay` corrects it to agree with recorded events.

    The `gestures` command uses the raw motion, because it must detect swings from motion alone.
    """

    @abstractmethod
    def read_motion(self, path: Path) -> Motion:
        """Read a replay's motion as it was tracked, without corrections from its recorded events.

        Raises:
            GhostplayError: The file cannot be read.
        """


@capability(cannot="write replays")
@runtime_checkable
class SupportsEncodeReplay(Protocol):
    """A game that saves simulated playthroughs in its own replay format.

    Attributes:
        replay_suffix: The suffix of its replay files, such as ".bsor".
    """

    replay_suffix: ClassVar[str]

    @abstractmethod
    def encode_replay(self, replay: Replay, levels: LevelSet) -> bytes:
        """Return the content of a replay file for a simulated playthrough of one of `levels`."""
