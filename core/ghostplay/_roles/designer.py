"""What a plugin implements to design levels."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from pathlib import Path
from typing import Protocol, runtime_checkable

import numpy as np

from ghostplay._roles.capability import capability
from ghostplay._roles.game import Game
from ghostplay._types.level import Chord
from ghostplay._types.song import Song


class Designer(ABC):
    """Finds a song's moments, and chooses what comes at each. Its attrs fields are its settings."""

    @abstractmethod
    def hear(self, path: Path) -> Song:
        """Read an audio file and find its tempo and moments, or raise GhostplayError."""

    @abstractmethod
    def fill(
        self, draft: Mapping[float, Chord | None], song: Song, game: Game, rng: np.random.Generator
    ) -> Mapping[float, Chord]:
        """Return a copy of the draft, which goes by rising time in seconds, with a chord in place of each None.

        The other chords stay. Raise GhostplayError for a game that the designer cannot serve.
        """


@capability("take after a map")
@runtime_checkable
class SupportsTakeAfter(Protocol):
    """A designer that can copy a map's style, for `--like`."""

    @abstractmethod
    def take_after(self, map: Path) -> Designer:
        """Return a designer like this one that writes in the style of a map, or raise GhostplayError."""
