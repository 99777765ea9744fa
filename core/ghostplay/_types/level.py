"""What the core knows of any game's levels. A game subclasses `Level` to hold its objects."""

import re
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Protocol, Self, TypeAlias

from attrs import field, frozen

from ghostplay._util.errors import GhostplayError, NotSupportedError, unknown

Chord: TypeAlias = tuple[tuple[float, ...], ...]  # the things that come at one moment, each in its game's own numbers


class LevelNames(Protocol):
    """Knows the other names of a game's levels. Every `Game` is one."""

    def level_id(self, name: str) -> str:
        """Return the id of the level that a name stands for, or the name itself if it is not known."""


@frozen(eq=False, kw_only=True)
class Level:
    """One thing to play, such as one difficulty of a song."""

    id: str
    counts: Mapping[str, int]  # objects by kind
    first_s: float  # the first and the last target; 0 when there is none
    last_s: float
    skipped: str | None = None  # why it cannot be played truthfully
    is_broken: bool = False  # it is skipped for a fault in the map, and not for a limit of the simulation
    series: str = ""  # within a series, a higher rank is meant to be harder
    rank: int = 0
    goal_kinds: tuple[str, ...] = ()  # those that it needs beyond its game's, which its streams do not describe
    is_reactive: bool = False  # its world answers the player, so a moment of one run says nothing of it in another

    @property
    def display_name(self) -> str:
        """The name that pages and the terminal show. It should also work wherever the id does."""
        return self.id

    @classmethod
    def expect(cls, level: "Level") -> Self:
        """Return `level` as this subclass, or raise GhostplayError if it is another game's."""
        if not isinstance(level, cls):
            raise GhostplayError(f"{level.id}: is a {type(level).__name__}, and this game needs a {cls.__name__}")
        return level

    def beat_at(self, time_s: float) -> float | None:
        """Return the beat that the level's editor shows for a time in seconds, or None if it has no beats."""
        return None

    def chords(self) -> Mapping[float, Chord]:
        """Return its content by time in seconds, for designers to learn from. A game's `compose` does the reverse."""
        raise NotSupportedError(f"{self.id}: this game does not describe its levels to designers")


@frozen(eq=False, kw_only=True)
class LevelSet:
    """The levels in one file or folder."""

    path: Path = field(eq=False)  # where it was read from; no worker needs that file
    title: str
    hash: str
    levels: tuple[Level, ...]
    warnings: tuple[str, ...] = ()
    author: str = ""  # of the levels
    missing_files: tuple[str, ...] = ()  # listed files that its levels need and it lacks; each counts as an error

    def level(self, id: str, game: LevelNames | None = None) -> Level:
        """Find a level by its id or the part after the slash, or raise GhostplayError.

        Letter case and spaces do not count, and + is Plus. With a `game`, the names that its tools use work too.
        """
        wanted = game.level_id(id) if game else id
        found = (
            [level for level in self.levels if level.id.casefold() == id.casefold()]
            or [level for level in self.levels if _spelling(level.id) == _spelling(wanted)]
            or [level for level in self.levels if is_named(level.id, id)]
        )
        if not found:
            raise GhostplayError(f"{self.path}: {unknown('level', id, (level.id for level in self.levels))}")
        if len(found) > 1:
            raise GhostplayError(f"{self.path}: level {id!r} could be {' or '.join(level.id for level in found)}")
        return found[0]


def chords_of(rows: Iterable[Sequence[float]]) -> dict[float, Chord]:
    """Group a level's objects by time, for `Level.chords`. A row is a time in seconds, then the object's numbers."""
    chords: dict[float, Chord] = {}
    for time_s, *numbers in sorted((round(row[0], 6), *row[1:]) for row in rows):
        chords[time_s] = (*chords.get(time_s, ()), (*numbers,))
    return chords


def is_named(id: str, name: str, game: LevelNames | None = None) -> bool:
    """Whether a name stands for a level's id, or for the part after its slash, as in `LevelSet.level`."""
    return any(_spelling(id).endswith(_spelling(one)) for one in (name, game.level_id(name) if game else name))


def _spelling(name: str) -> str:
    return "/" + re.sub(r"[\s_-]", "", name.casefold().replace("+", "plus"))
