"""What a plugin implements to design levels."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from pathlib import Path

import numpy as np

from ghostplay._model.level import Chord
from ghostplay._model.roles import Game
from ghostplay._model.song import Song


class Designer(ABC):
    """Finds a song's moments, and chooses what comes at each. Its attrs fields are its settings."""

    @abstractmethod
    def hear(self, path: Path) -> Song:
        """Read a recording, or raise GhostplayError."""

    @abstractmethod
    def fill(
        self, draft: Mapping[float, Chord | None], song: Song, game: Game, rng: np.random.Generator
    ) -> Mapping[float, Chord]:
        """The draft, which is in order of time, with a chord in place of each None. The others stay."""
