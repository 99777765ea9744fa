"""One difficulty, whichever schema or replay it came from: grid places, and times in seconds."""

from collections.abc import Mapping
from enum import IntEnum

import numpy as np
from attrs import field, frozen

from ghostplay import Chord, Floats, Level, Table
from ghostplay.reading import chords_of
from ghostplay_beatsaber.tempo import Tempo


class Direction(IntEnum):
    """The way to cut a note, as maps number it."""

    UP = 0
    DOWN = 1
    LEFT = 2
    RIGHT = 3
    UP_LEFT = 4
    UP_RIGHT = 5
    DOWN_LEFT = 6
    DOWN_RIGHT = 7
    ANY = 8


MIRRORED_DIRECTIONS = np.array([0, 1, 3, 2, 5, 4, 7, 6, 8])

_PLACE = [("time_s", "f8"), ("column", "i8"), ("row", "i8")]
_HEAD = [*_PLACE, ("colour", "i8"), ("direction", "i8")]  # colour 0 is for the left hand, 1 for the right
_TAIL = [("tail_time_s", "f8"), ("tail_column", "i8"), ("tail_row", "i8")]

_YAW = ("yaw_deg", "f8")  # how far to the right its lanes are turned

NOTE = np.dtype([*_HEAD, ("angle_offset_deg", "f8"), _YAW])
BOMB = np.dtype([*_PLACE, _YAW])
WALL = np.dtype([*_PLACE, ("duration_s", "f8"), ("width", "i8"), ("height", "i8"), _YAW])
ARC = np.dtype([*_HEAD, *_TAIL, ("tail_direction", "i8"), _YAW])
CHAIN = np.dtype([*_HEAD, *_TAIL, ("slices", "i8"), ("squish", "f8"), _YAW])  # slices counts the head
LIGHT = np.dtype([("time_s", "f8"), ("group", "i8"), ("value", "i8"), ("brightness", "f8")])  # a basic event


def notes_of(chords: Mapping[float, Chord]) -> Table:
    """The reverse of `Beatmap.chords`."""
    return np.array([(time_s, *note, 0, 0) for time_s in sorted(chords) for note in chords[time_s]], NOTE)


def is_on_grid(objects: Table) -> Table:
    """Whether each has one of the game's own places and directions. A chain's tail may be anywhere."""
    tops = {"column": 3, "row": 2, "direction": Direction.ANY}
    names = tops.keys() & set(objects.dtype.names or ())
    return np.asarray(np.all([(objects[name] >= 0) & (objects[name] <= tops[name]) for name in names], axis=0))


@frozen(eq=False, kw_only=True)
class Conditions:
    """What a replay says of how the level was set up. The defaults are a plain play."""

    jump_distance_m: float | None = None  # in place of the level's own
    heights: Floats | None = None  # (changes, 2): a time, and the player's height from then
    start_s: float = -np.inf  # earlier objects do not count
    ends_early: bool = False  # nor then do those that the motion never reaches
    speed: float = 1.0  # song seconds in one real second
    old_dots: bool = False  # before version 1.20 of the game, a dot's good box was an arrow's
    old_chain_heads: bool = False  # before version 1.40, an arc added no points to a chain's head


@frozen(eq=False, kw_only=True)
class Beatmap(Level):
    """Every table is in order of time, and as a right-handed player meets it."""

    notes: Table  # of NOTE
    bombs: Table = field(factory=lambda: np.zeros(0, BOMB))
    walls: Table = field(factory=lambda: np.zeros(0, WALL))
    arcs: Table = field(factory=lambda: np.zeros(0, ARC))
    chains: Table = field(factory=lambda: np.zeros(0, CHAIN))
    lights: Table = field(factory=lambda: np.zeros(0, LIGHT))  # of a level that was composed; none are read
    tempo: Tempo  # in the file's own beats
    editor_tempo: Tempo | None = None  # only where the editor renumbers them
    bpm: float  # the nominal tempo, which sets the jump
    njs: float  # note jump speed in m/s, above 0
    jump_offset_beats: float = 0.0
    njs_curve: Floats = field(factory=lambda: np.zeros((0, 2)))  # (points, 2): a time and the NJS; straight between
    is_extended: bool = False  # its places and directions may be those of Mapping Extensions; see `extensions`
    conditions: Conditions = field(factory=Conditions)

    @property
    def display_name(self) -> str:
        """The name that mappers use, such as Expert+ or OneSaber/Hard."""
        return self.id.removeprefix("Standard/").replace("ExpertPlus", "Expert+")

    @property
    def grid(self) -> Tempo:
        """The beats that the editor shows, which are those that users read and type."""
        return self.editor_tempo or self.tempo

    def beat_at(self, time_s: float) -> float:
        return self.grid.beat_at(time_s)

    def chords(self) -> Mapping[float, Chord]:
        """A note is its column, row, colour and direction. All else is left out, as are notes off the grid."""
        notes = self.notes[is_on_grid(self.notes)]
        return chords_of({(round(time_s, 6), *note) for time_s, *note, _, _ in notes.tolist()})

    def njs_at(self, times_s: Floats) -> Floats:
        if not len(self.njs_curve):
            return np.full(len(times_s), self.njs)
        return np.asarray(np.interp(times_s, self.njs_curve[:, 0], self.njs_curve[:, 1]))
