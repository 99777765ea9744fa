"""Suggesting the small edits that a mapper would try in a passage that has a reported problem (a fault).

An edit is a `Change`. Its `size` is a cost that says how much it alters the level, and the caller tries smaller edits
first. Its `words` describe it to the mapper. A grid cell is the complex number `column + 1j * row`.
"""

import itertools
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from attrs import frozen

from ghostplay import Level, Table
from ghostplay_beatsaber.beatmap import Beatmap, Direction, is_on_grid
from ghostplay_beatsaber.course.blocks import ROLLS_RAD
from ghostplay_beatsaber.course.jump import is_unplayable_njs
from ghostplay_beatsaber.editing.change import Change, RowChange
from ghostplay_beatsaber.mapping_extensions import PRECISION
from ghostplay_beatsaber.wording import (
    COLOURS,
    describe_block,
    describe_cell,
    describe_direction,
    describe_lanes,
    format_beat,
    format_duration,
)

# An edit that keeps the rhythm and the layout is the smallest, and removing an object is the largest.
_ROTATE_SIZE = 1.0
_MOVE_SIZE = 1.25
_SIZE_PER_CELL = 0.25
_MAKE_DOT_SIZE = 2.0
_RECOLOUR_SIZE = 2.5
_REMOVE_BOMB_SIZE = 3.0
_REMOVE_SIZE = 4.0
_OFF_FAULT_SIZE = 0.5  # added for an object that is near the fault, but not at it

_NEAR_FAULT_S = 0.55
_AT_FAULT_S = 0.13
_MAX_OBJECTS = 10  # of each kind
_MAX_REVERSED_NOTES = 6
_PAUSE_S = 1.5
_SAME_TIME_S = 0.002
_CELLS = [complex(lane, row) for lane in range(4) for row in range(3)]
# Indexed by Direction: its arrow as a complex number (0 for a dot), and the opposite Direction.
_ARROWS = [*(-1j * np.exp(1j * ROLLS_RAD[: Direction.ANY])).tolist(), 0j]
_OPPOSITES = [1, 0, 3, 2, 7, 6, 5, 4, 8]


def suggest_edits(level: Level, start_s: float, end_s: float) -> Iterator[Change]:
    """Yield candidate edits to the notes, bombs and walls in and near a passage.

    Of each kind, only the `_MAX_OBJECTS` nearest to the passage in time are considered. An object is left alone if it
    is more than `_NEAR_FAULT_S` away, is placed with Mapping Extensions, or has an unplayable NJS.
    """
    beatmap = Beatmap.expect(level)
    suggesters = {"notes": _Suggester.note_edits, "bombs": _Suggester.bomb_edits, "walls": _Suggester.wall_edits}
    for table, suggest in suggesters.items():
        rows = getattr(beatmap, table)
        ends_s = rows["time_s"] + rows["duration_s"] if table == "walls" else rows["time_s"]
        distances_s = np.maximum(rows["time_s"] - end_s, start_s - ends_s).clip(min=0)
        has_bad_njs = is_unplayable_njs(beatmap.njs_at(rows["time_s"]))  # then the NJS is what needs changing
        for index in distances_s.argsort(kind="stable")[:_MAX_OBJECTS].tolist():
            if distances_s[index] <= _NEAR_FAULT_S and _is_unmodded(rows, index) and not has_bad_njs[index]:
                extra_size = _OFF_FAULT_SIZE * (distances_s[index] > _AT_FAULT_S)
                yield from suggest(_Suggester(beatmap, table, _row_to_dict(rows, index), extra_size))


def _is_unmodded(rows: Table, index: int) -> bool:
    """Return whether an object is placed without Mapping Extensions, whose fine positions start at PRECISION."""
    if "width" in (rows.dtype.names or ()):  # a wall
        return all(abs(rows[name][index]) < PRECISION for name in ("column", "row", "width", "height"))
    return bool(is_on_grid(rows[index : index + 1])[0])


def _row_to_dict(rows: Table, index: int) -> Mapping[str, Any]:
    return dict(zip(rows.dtype.names or (), rows[index].tolist(), strict=True))


@frozen
class _Suggester:
    """Suggests edits to one object."""

    beatmap: Beatmap
    table: str  # notes, bombs or walls
    row: Mapping[str, Any]  # the object's record in that table, by field name
    extra_size: float  # added to the size of every edit

    def note_edits(self) -> Iterator[Change]:
        """Yield edits that rotate, move, recolour or remove the note, or reverse it along with the next notes.

        A new colour, or a move to an adjacent cell, is also tried with each rotation. Nothing is yielded for a note
        that has an arc or a chain.
        """
        note = self.row
        if self._has_arc_or_chain(note):
            return
        name = self._with_beat(describe_block(note["colour"], self._cell, _ARROWS[note["direction"]]))
        rotations = [
            (_rotation_size(note["direction"], direction), int(direction))
            for direction in Direction
            if direction != note["direction"]
        ]
        for size, direction in rotations:
            yield self._change(size, _describe_rotation(name, direction), direction=direction)
        for size, cell in self._moves():
            move = f"move {name} to {describe_cell(cell)}"
            position = {"column": int(cell.real), "row": int(cell.imag)}
            yield self._change(size, move, **position)
            if abs(cell - self._cell) < 1.5:  # an adjacent cell
                for rotation_size, direction in rotations:
                    description = f"{move}, and {_describe_rotation('it', direction)}"
                    yield self._change(size + rotation_size + 0.5, description, **position, direction=direction)
        colour = 1 - note["colour"]
        recolour = f"make {name} {COLOURS[colour]}"
        yield self._change(_RECOLOUR_SIZE, recolour, colour=colour)
        for size, direction in rotations:
            description = f"{recolour}, and {_describe_rotation('it', direction)}"
            yield self._change(_RECOLOUR_SIZE + size, description, colour=colour, direction=direction)
        yield from self._reversals(name)
        yield self._change(_REMOVE_SIZE, f"remove {name}")

    def bomb_edits(self) -> Iterator[Change]:
        """Yield edits that move or remove the bomb."""
        name = self._with_beat(f"the bomb ({describe_cell(self._cell)})")
        for size, cell in self._moves():
            yield self._change(size, f"move {name} to {describe_cell(cell)}", column=int(cell.real), row=int(cell.imag))
        yield self._change(_REMOVE_BOMB_SIZE, f"remove {name}")

    def wall_edits(self) -> Iterator[Change]:
        """Yield edits that narrow, move, shorten or remove the wall."""
        column = self.row["column"]
        width = self.row["width"]
        start_s = self.row["time_s"]
        name = self._with_beat(f"the wall ({describe_lanes(column, width)})")
        for lanes_removed in range(1, min(width, 4)):
            size = _ROTATE_SIZE + _SIZE_PER_CELL * (lanes_removed - 1)
            new_width = width - lanes_removed
            for new_column in column, column + lanes_removed:
                description = f"narrow {name} to {describe_lanes(new_column, new_width)}"
                yield self._change(size, description, column=new_column, width=new_width)
        for new_column in range(5 - width):
            if new_column != column:
                size = _MOVE_SIZE + _SIZE_PER_CELL * abs(new_column - column)
                yield self._change(size, f"move {name} to {describe_lanes(new_column, width)}", column=new_column)
        grid = self.beatmap.editor_grid
        start_beat, end_beat = grid.beats_at([start_s, start_s + self.row["duration_s"]]).tolist()
        for index, beats in enumerate(_shorter_durations(end_beat - start_beat)):
            size = _MOVE_SIZE + _SIZE_PER_CELL * index
            duration_s = float(grid.seconds_at(start_beat + beats)) - start_s
            yield self._change(size, f"shorten {name} to {format_duration(beats)}", duration_s=duration_s)
        yield self._change(_REMOVE_SIZE, f"remove {name}")

    def _reversals(self, name: str) -> Iterator[Change]:
        """Yield edits that reverse this note and the next one of its colour, then the next two, and so on.

        Reversing one note alone can just move a parity break on to the next note. The series stops at
        `_MAX_REVERSED_NOTES` notes, at a pause, or before a note that has an arc or a chain. Nothing is yielded if this
        note is not the first of its colour at its time. `name` is what the edits' descriptions call this note.
        """
        notes = self.beatmap.notes
        is_following = (notes["colour"] == self.row["colour"]) & (notes["time_s"] >= self.row["time_s"])
        following = notes[is_following][:_MAX_REVERSED_NOTES]
        sequence = [_row_to_dict(following, index) for index in range(len(following))]
        for count, (previous, last) in enumerate(itertools.pairwise(sequence), 2):
            if sequence[0] != self.row or self._has_arc_or_chain(last):
                return
            if last["time_s"] - previous["time_s"] > _PAUSE_S:
                return
            rows = tuple(
                RowChange("notes", note, {"direction": _OPPOSITES[note["direction"]]}) for note in sequence[:count]
            )
            others = "note" if count == 2 else f"{count - 1} notes"
            description = f"turn {name} round, and that hand's next {others}"
            yield Change(words=description, size=self.extra_size + 2 + 0.3 * count, rows=rows)

    @property
    def _cell(self) -> complex:
        return complex(self.row["column"], self.row["row"])

    def _moves(self) -> list[tuple[float, complex]]:
        """Return the size and the destination of a move to each other cell."""
        destinations = [cell for cell in _CELLS if cell != self._cell]
        return [(_MOVE_SIZE + _SIZE_PER_CELL * round(abs(cell - self._cell), 1), cell) for cell in destinations]

    def _has_arc_or_chain(self, note: Mapping[str, Any]) -> bool:
        """Return whether an arc starts or ends at a note, or a chain starts there.

        Such a note is not edited, because the arc or chain would have to be redrawn too.
        """
        arcs = self.beatmap.arcs
        for rows, prefix in (arcs, ""), (arcs, "tail_"), (self.beatmap.chains, ""):
            is_at_time = np.abs(rows[f"{prefix}time_s"] - note["time_s"]) < _SAME_TIME_S
            is_in_cell = (rows[f"{prefix}column"] == note["column"]) & (rows[f"{prefix}row"] == note["row"])
            if (is_at_time & is_in_cell).any():
                return True
        return False

    def _with_beat(self, name: str) -> str:
        """Append the object's beat to its name, as in "the bomb at beat 12"."""
        return f"{name} at {format_beat(self.beatmap.beat_at(self.row['time_s']))}"

    def _change(self, size: float, description: str, **fields: Any) -> Change:
        """Create an edit that sets these fields of the object, or removes it if there are none."""
        row_change = RowChange(self.table, self.row, fields or None)
        return Change(words=description, size=round(size + self.extra_size, 3), rows=(row_change,))


def _rotation_size(old: int, new: int) -> float:
    """Return the size of a change of direction. Reversing is the smallest, as it keeps the line of the swing."""
    if new == Direction.ANY:
        return _MAKE_DOT_SIZE
    return _ROTATE_SIZE if new == _OPPOSITES[old] else _ROTATE_SIZE + 0.1


def _describe_rotation(name: str, direction: int) -> str:
    """Return the instruction to give the note called `name` this direction."""
    if direction == Direction.ANY:
        return f"make {name} a dot"
    return f"turn {name} to point {describe_direction(_ARROWS[direction])}"


def _shorter_durations(beats: float) -> list[float]:
    """Return the durations in beats to try for a wall, the longest first."""
    durations = {beats - removed for removed in (0.25, 0.5, 1, 2)} | {beats / 2, beats / 4}
    return sorted((duration for duration in durations if duration >= 1 / 16), reverse=True)
