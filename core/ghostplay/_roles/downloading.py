"""Optional for a game: fetching maps from an online service."""

from abc import abstractmethod
from pathlib import Path
from typing import ClassVar, Protocol, runtime_checkable

from ghostplay._roles.capability import capability


@capability("download maps")
@runtime_checkable
class SupportsDownload(Protocol):
    """A game that downloads maps. It does so only when the user asks."""

    map_service: ClassVar[str]  # in lower case; users name a map as SERVICE:KEY

    @abstractmethod
    def download(self, key: str) -> Path | None:
        """Fetch a map by its id or hash into a cache, and return its path; None if the service has no such map."""
