"""The optional protocol with which a game describes its plays in words."""

from abc import abstractmethod
from typing import Protocol, runtime_checkable

from ghostplay._roles.capability import capability
from ghostplay._roles.narration.narrator import Narrator


@capability("be directed, as it has no narrator to describe its plays")
@runtime_checkable
class SupportsNarrator(Protocol):
    """A game that describes its plays, for `captions` and `direct`."""

    @abstractmethod
    def narrator(self) -> Narrator:
        """Return the game's `Narrator`, which captions its plays and turns its observations into model inputs."""
