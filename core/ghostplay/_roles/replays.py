"""Optional protocols with which a game reads and writes replay files."""

from abc import abstractmethod
from pathlib import Path
from typing import ClassVar, Protocol, runtime_checkable

from ghostplay._roles.capability import capability
from ghostplay._types.level import LevelSet
from ghostplay._types.motion import Motion
from ghostplay._types.result import Provenance, Replay


@capability("read replays")
@runtime_checkable
class SupportsReadReplay(Protocol):
    """A game that reads people's replays, for `score`, `clone`, `benchmark`, datasets and training."""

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


@capability("read a replay's tracked motion")
@runtime_checkable
class SupportsReadMotion(Protocol):
    """A game whose `read_replay` corrects the motion, and which can also give it uncorrected, for `gestures`."""

    @abstractmethod
    def read_motion(self, path: Path) -> Motion:
        """Read a replay's motion as it was tracked, without corrections from its recorded events.

        Raises:
            GhostplayError: The file cannot be read.
        """


@capability("write replays")
@runtime_checkable
class SupportsEncodeReplay(Protocol):
    """A game that saves simulated plays in its own replay format.

    Attributes:
        replay_suffix: The suffix of its replay files, such as ".bsor".
    """

    replay_suffix: ClassVar[str]

    @abstractmethod
    def encode_replay(self, replay: Replay, levels: LevelSet) -> bytes:
        """Return the content of a replay file for a simulated play of one of `levels`."""
