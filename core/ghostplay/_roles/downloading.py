"""The optional protocol with which a game downloads maps (a song with its levels) from an online service."""

from abc import abstractmethod
from pathlib import Path
from typing import ClassVar, Protocol, runtime_checkable

from ghostplay._roles.capability import capability


@capability(cannot="download maps")
@runtime_checkable
class SupportsDownload(Protocol):
    """A game that downloads maps. It does so only when the user asks.

    Attributes:
        map_service: The service's name, in lower case. Users name a map as SERVICE:KEY.
    """

    map_service: ClassVar[str]

    @abstractmethod
    def download(self, key: str) -> Path | None:
        """Download a map into a cache by its id or hash, and return its path, or None if there is no such map."""
