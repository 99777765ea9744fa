"""An edit that replaces a passage's notes with new ones.

A chord is all the notes at one time, each as (column, row, colour, direction). A table is the structured array of one
kind of object, such as "notes" or "walls".
"""

from collections.abc import Mapping

import numpy as np
from attrs import frozen

from ghostplay import Chord, Edit, Level, Table
from ghostplay_beatsaber.beatmap import OBJECT_TABLES, Beatmap, chords_to_notes
from ghostplay_beatsaber.editing.change import replace_tables

_WALL_MARGIN_S = 0.1  # between a new note and either end of a wall that stays
_FIRST_RIGHT_COLUMN = 2


@frozen(eq=False, kw_only=True)
class Rewrite(Edit):
    """New notes for a passage. They replace its notes, bombs, arcs and chains, and any wall that would hide them."""

    start_s: float
    end_s: float  # exclusive
    notes: Table  # the new notes

    def removes(self, table: str, rows: Table) -> Table:
        """Return whether the edit removes each row of the table with this name."""
        if table == "walls":
            return self._hides_new_note(rows)
        times_s = np.array([rows[name] for name in ("time_s", "tail_time_s") if name in (rows.dtype.names or ())])
        return np.asarray(((times_s >= self.start_s) & (times_s < self.end_s)).any(axis=0))

    def _hides_new_note(self, walls: Table) -> Table:
        """Return whether a new note would be inside each wall, or on its far side from the player."""
        notes = self.notes[:, None]
        elapsed_s = notes["time_s"] - walls["time_s"]  # (notes, walls)
        is_during = (elapsed_s > -_WALL_MARGIN_S) & (elapsed_s < walls["duration_s"] + _WALL_MARGIN_S)
        is_high_enough = notes["row"] >= walls["row"]
        is_inside_or_beyond = np.where(
            walls["column"] < _FIRST_RIGHT_COLUMN,
            notes["column"] < walls["column"] + walls["width"],
            notes["column"] >= walls["column"],
        )
        return np.asarray((is_during & is_high_enough & is_inside_or_beyond).any(axis=0))

    def apply(self, level: Level) -> Level:
        """Return the level with the passage replaced."""
        beatmap = Beatmap.expect(level)
        tables = {name: getattr(beatmap, name) for name in OBJECT_TABLES}
        kept = {name: rows[~self.removes(name, rows)] for name, rows in tables.items()}
        return replace_tables(beatmap, kept | {"notes": np.r_[kept["notes"], self.notes]})


def rewrite(level: Level, start_s: float, end_s: float, chords: Mapping[float, Chord]) -> Rewrite:
    """Create the edit that replaces a passage of any level with these chords, which are keyed by time in seconds.

    The edit's `words` describe it to the mapper, and its `size` says how large a change it is.
    """
    notes = chords_to_notes(chords)
    return Rewrite(words=f"write {len(notes)} notes anew", size=len(notes), start_s=start_s, end_s=end_s, notes=notes)
