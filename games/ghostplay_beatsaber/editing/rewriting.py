"""New notes in place of a passage's own."""

from collections.abc import Mapping

import numpy as np
from attrs import frozen

from ghostplay import Chord, Edit, Level, Table
from ghostplay_beatsaber.beatmap import Beatmap, notes_of
from ghostplay_beatsaber.editing.change import with_tables

_CLEAR_S = 0.1  # of a wall that stays, on each side in time
_MIDDLE = 2  # the lane in which the right half starts


@frozen(eq=False, kw_only=True)
class Rewrite(Edit):
    """The passage loses its notes, bombs, arcs and chains, and any wall that a new note would be in or behind."""

    start_s: float
    end_s: float  # which is no longer in it
    notes: Table

    def takes(self, table: str, rows: Table) -> Table:
        """Whether each of a table's rows goes."""
        if table != "walls":
            times_s = np.array([rows[name] for name in ("time_s", "tail_time_s") if name in (rows.dtype.names or ())])
            return np.asarray(((times_s >= self.start_s) & (times_s < self.end_s)).any(axis=0))
        notes, right = self.notes[:, None], rows["column"] + rows["width"]
        since_s = notes["time_s"] - rows["time_s"]
        is_then = (since_s > -_CLEAR_S) & (since_s < rows["duration_s"] + _CLEAR_S) & (notes["row"] >= rows["row"])
        is_outside = np.where(rows["column"] < _MIDDLE, notes["column"] < right, notes["column"] >= rows["column"])
        return np.asarray((is_then & is_outside).any(axis=0))

    def apply(self, level: Level) -> Level:
        beatmap = Beatmap.expect(level)
        tables = {name: getattr(beatmap, name) for name in ("notes", "bombs", "walls", "arcs", "chains")}
        tables = {name: rows[~self.takes(name, rows)] for name, rows in tables.items()}
        return with_tables(beatmap, tables | {"notes": np.r_[tables["notes"], self.notes]})


def rewrite(level: Level, start_s: float, end_s: float, chords: Mapping[float, Chord]) -> Rewrite:
    notes = notes_of(chords)
    return Rewrite(words=f"write {len(notes)} notes anew", size=len(notes), start_s=start_s, end_s=end_s, notes=notes)
