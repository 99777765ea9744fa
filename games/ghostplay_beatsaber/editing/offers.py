"""The small edits that a mapper would try around a fault."""

import itertools
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from attrs import frozen

from ghostplay import Level, Table
from ghostplay_beatsaber import words
from ghostplay_beatsaber.beatmap import Beatmap, Direction, is_on_grid
from ghostplay_beatsaber.course.jump import is_extreme
from ghostplay_beatsaber.course.notes import ROLLS_RAD
from ghostplay_beatsaber.editing.change import Change, RowChange
from ghostplay_beatsaber.extensions import PRECISE

Row = Mapping[str, Any]

# Sizes. What keeps the rhythm and the look comes first, and removing an object last.
_TURN, _MOVE, _PER_CELL, _TO_DOT, _RECOLOUR, _REMOVE_BOMB, _REMOVE = 1.0, 1.25, 0.25, 2.0, 2.5, 3.0, 4.0
_ASIDE = 0.5  # more for an object that is not at the fault itself
_NEAR_S, _AT_S = 0.55, 0.13
_LONGEST_RUN, _PAUSE_S = 6, 1.5
_MOST_OBJECTS = 10
_CELLS = [complex(lane, row) for lane in range(4) for row in range(3)]
_ARROWS = [*(-1j * np.exp(1j * ROLLS_RAD[: Direction.ANY])).tolist(), 0j]
_OPPOSITES = [1, 0, 3, 2, 7, 6, 5, 4, 8]


def edits_for(level: Level, start_s: float, end_s: float) -> Iterator[Change]:
    beatmap = Beatmap.expect(level)
    for table, offer in ("notes", _Offers.for_note), ("bombs", _Offers.for_bomb), ("walls", _Offers.for_wall):
        rows = getattr(beatmap, table)
        until_s = rows["time_s"] + rows["duration_s"] if table == "walls" else rows["time_s"]
        away_s = np.maximum(rows["time_s"] - end_s, start_s - until_s).clip(min=0)
        is_blameless = is_extreme(beatmap.njs_at(rows["time_s"]))  # the NJS is what needs changing
        for index in away_s.argsort(kind="stable")[:_MOST_OBJECTS].tolist():
            if away_s[index] <= _NEAR_S and _is_plain(rows[index : index + 1]) and not is_blameless[index]:
                yield from offer(_Offers(beatmap, table, _row(rows, index), _ASIDE * (away_s[index] > _AT_S)))


def _is_plain(rows: Table) -> bool:
    """What Mapping Extensions places is left to its mapper."""
    if "width" in (rows.dtype.names or ()):
        return all(abs(rows[name][0]) < PRECISE for name in ("column", "row", "width", "height"))
    return bool(is_on_grid(rows)[0])


def _row(rows: Table, index: int) -> Row:
    return dict(zip(rows.dtype.names or (), rows[index].tolist(), strict=True))


@frozen
class _Offers:
    """The edits of one object."""

    beatmap: Beatmap
    table: str
    row: Row
    extra: float

    def for_note(self) -> Iterator[Change]:
        note = self.row
        if self._is_tied(note):
            return
        name = self._named(words.block(note["colour"], self._cell, _ARROWS[note["direction"]]))
        turns = [(_turn_size(note["direction"], way), int(way)) for way in Direction if way != note["direction"]]
        for size, way in turns:
            yield self._change(size, _turning(name, way), direction=way)
        for size, cell in self._moves():
            place = {"column": int(cell.real), "row": int(cell.imag)}
            yield self._change(size, f"move {name} to {words.cell(cell)}", **place)
            for turn_size, way in turns if abs(cell - self._cell) < 1.5 else ():
                what = f"move {name} to {words.cell(cell)}, and {_turning('it', way)}"
                yield self._change(size + turn_size + 0.5, what, **place, direction=way)
        other = 1 - note["colour"]
        yield self._change(_RECOLOUR, f"make {name} {words.COLOURS[other]}", colour=other)
        for size, way in turns:
            what = f"make {name} {words.COLOURS[other]}, and {_turning('it', way)}"
            yield self._change(_RECOLOUR + size, what, colour=other, direction=way)
        yield from self._flips(name)
        yield self._change(_REMOVE, f"remove {name}")

    def for_bomb(self) -> Iterator[Change]:
        name = self._named(f"the bomb ({words.cell(self._cell)})")
        for size, cell in self._moves():
            yield self._change(size, f"move {name} to {words.cell(cell)}", column=int(cell.real), row=int(cell.imag))
        yield self._change(_REMOVE_BOMB, f"remove {name}")

    def for_wall(self) -> Iterator[Change]:
        column, width, start_s = self.row["column"], self.row["width"], self.row["time_s"]
        name = self._named(f"the wall ({words.lanes(column, width)})")
        for less in range(1, min(width, 4)):
            for first in column, column + less:
                what = f"narrow {name} to {words.lanes(first, width - less)}"
                yield self._change(_TURN + _PER_CELL * (less - 1), what, column=first, width=width - less)
        for first in (first for first in range(max(5 - width, 0)) if first != column):
            size = _MOVE + _PER_CELL * abs(first - column)
            yield self._change(size, f"move {name} to {words.lanes(first, width)}", column=first)
        beat, end_beat = self.beatmap.grid.beats_at([start_s, start_s + self.row["duration_s"]]).tolist()
        for number, kept in enumerate(_shorter(end_beat - beat)):
            duration_s = float(self.beatmap.grid.seconds_at(beat + kept)) - start_s
            yield self._change(
                _MOVE + _PER_CELL * number, f"shorten {name} to {words.beats(kept)}", duration_s=duration_s
            )
        yield self._change(_REMOVE, f"remove {name}")

    def _flips(self, name: str) -> Iterator[Change]:
        """Turning a note round sets its hand's next ones wrong, unless they are turned too, up to a pause."""
        notes = self.beatmap.notes
        own = notes[(notes["colour"] == self.row["colour"]) & (notes["time_s"] >= self.row["time_s"])][:_LONGEST_RUN]
        run = [_row(own, index) for index in range(len(own))]
        for count in range(2, len(run) + 1):
            if run[0] != self.row or self._is_tied(last := run[count - 1]):
                return
            if last["time_s"] - run[count - 2]["time_s"] > _PAUSE_S:
                return
            rows = (RowChange("notes", one, {"direction": _OPPOSITES[one["direction"]]}) for one in run[:count])
            what = f"turn {name} round, and that hand's next {'note' if count == 2 else f'{count - 1} notes'}"
            yield Change(words=what, size=self.extra + 2 + 0.3 * count, rows=(*rows,))

    @property
    def _cell(self) -> complex:
        return complex(self.row["column"], self.row["row"])

    def _moves(self) -> list[tuple[float, complex]]:
        return [(_MOVE + _PER_CELL * round(abs(cell - self._cell), 1), cell) for cell in _CELLS if cell != self._cell]

    def _is_tied(self, note: Row) -> bool:
        """An arc or a chain starts or ends at it, and would have to be drawn again."""
        arcs, chains = self.beatmap.arcs, self.beatmap.chains
        return any(
            (
                (np.abs(rows[f"{end}time_s"] - note["time_s"]) < 0.002)
                & (rows[f"{end}column"] == note["column"])
                & (rows[f"{end}row"] == note["row"])
            ).any()
            for rows, end in ((arcs, ""), (arcs, "tail_"), (chains, ""))
        )

    def _named(self, thing: str) -> str:
        return f"{thing} at {words.beat(self.beatmap.beat_at(self.row['time_s']))}"

    def _change(self, size: float, what: str, **new: Any) -> Change:
        return Change(
            words=what, size=round(size + self.extra, 3), rows=(RowChange(self.table, self.row, new or None),)
        )


def _turn_size(old: int, new: int) -> float:
    """A note that is turned round keeps the line of its swing, and so the look of the pattern."""
    return _TO_DOT if new == Direction.ANY else _TURN if new == _OPPOSITES[old] else _TURN + 0.1


def _turning(name: str, way: int) -> str:
    return f"make {name} a dot" if way == Direction.ANY else f"turn {name} to point {words.way(_ARROWS[way])}"


def _shorter(beats: float) -> Iterator[float]:
    """The lengths to try, the longest first."""
    lengths = {beats - cut for cut in (0.25, 0.5, 1, 2)} | {beats / 2, beats / 4}
    return itertools.takewhile(lambda length: length >= 1 / 16, sorted(lengths, reverse=True))
