"""The optional protocol with which a game writes playlists."""

from abc import abstractmethod
from collections.abc import Sequence
from typing import Protocol, runtime_checkable

from ghostplay._roles.capability import capability
from ghostplay._types.level import Level, LevelSet


@capability(cannot="write playlists")
@runtime_checkable
class SupportsEncodePlaylist(Protocol):
    """A game that writes playlists, for the levels that the `predict` command recommends to a player."""

    @abstractmethod
    def encode_playlist(self, title: str, levels: Sequence[tuple[LevelSet, Level]]) -> bytes:
        """Return a playlist file's content. Each of `levels` is a pair: a song's set of levels, and the one to list."""
