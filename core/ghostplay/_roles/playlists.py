"""The optional protocol with which a game writes playlists."""

from abc import abstractmethod
from collections.abc import Sequence
from typing import Protocol, runtime_checkable

from ghostplay._roles.capability import capability
from ghostplay._types.level import Level, LevelSet


@capability("write playlists")
@runtime_checkable
class SupportsEncodePlaylist(Protocol):
    """A game that writes playlists, for the levels that `predict` recommends."""

    @abstractmethod
    def encode_playlist(self, title: str, levels: Sequence[tuple[LevelSet, Level]]) -> bytes:
        """Return the content of a playlist file of these levels, each given with its map."""
