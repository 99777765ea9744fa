"""Optional protocols with which a game supports automatic level generation.

A chord is all the notes at one time. A designer is the level generator: it chooses the chords for a song.
"""

from abc import abstractmethod
from collections.abc import Mapping
from typing import Protocol, runtime_checkable

import numpy as np

from ghostplay._roles.capability import capability
from ghostplay._roles.game import Game
from ghostplay._types.editing import Edit
from ghostplay._types.flow import Flow
from ghostplay._types.level import Chord, Level
from ghostplay._types.song import Song


@capability(cannot="compose levels")
@runtime_checkable
class SupportsCompose(Protocol):
    """A game that builds levels from chords, for the `generate` command."""

    @abstractmethod
    def compose(self, difficulty: str, chords: Mapping[float, Chord], song: Song) -> Level:
        """Build a level from a designer's chords.

        Args:
            difficulty: The name of one of the difficulties that are configured for the game.
            chords: The level's chords, by time in seconds.
            song: The song that the level is for.
        """


@capability(cannot="draw random chords")
@runtime_checkable
class SupportsRandomChord(Protocol):
    """A game that supplies random chords, for a designer that picks the best of several candidates."""

    @abstractmethod
    def random_chord(self, rng: np.random.Generator) -> Chord:
        """Return a random chord that is playable on its own."""

    @abstractmethod
    def traits(self, chord: Chord) -> Mapping[str, float]:
        """Return measurements of a chord by name, each from 0 to 1, with which a designer ranks candidates.

        A game gives any of `height`, `side` (from left to right), `tilt` (from the horizontal) and `turn` (about the
        vertical axis).
        """


@capability(cannot="say which chords may follow which")
@runtime_checkable
class SupportsFlow(Protocol):
    """A game that tells designers which chords may follow which. Without it, any sequence is allowed."""

    @abstractmethod
    def flow(self) -> Flow:
        """Return the game's rules for a sequence of chords."""


@capability(cannot="rewrite a passage")
@runtime_checkable
class SupportsRewrite(Protocol):
    """A game that puts new chords into an existing level, for the `redo` command, which regenerates a passage."""

    @abstractmethod
    def rewrite(self, level: Level, start_s: float, end_s: float, chords: Mapping[float, Chord]) -> Edit:
        """Return the edit that replaces the notes from `start_s` to `end_s` with these chords."""


def flow_of(game: Game) -> Flow:
    """Return the game's rules for sequences of chords, or rules that allow everything if it has none."""
    return game.flow() if isinstance(game, SupportsFlow) else Flow()
