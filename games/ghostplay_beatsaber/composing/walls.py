"""Adding walls to a generated level: dodge walls in its rests, and side walls where an outer lane has no notes.

A rest is a long gap with no notes. `song.energy_at` gives the loudness from 0 to 1, and `Song.BAR` is the number of
beats in a bar.
"""

import itertools
import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ghostplay import Song, Table
from ghostplay_beatsaber.beatmap import WALL

_SECONDS_PER_WALL = 9.0  # mappers use five to eight a minute
_MIN_WALL_GAP_S = _SECONDS_PER_WALL / 3
_AFTER_NOTE_S = 0.1
_BEFORE_NOTE_S = 0.3  # longer, as the wall would hide the lane's next note
_MIN_BEATS = 0.5
_MAX_BEATS = 4
_MIN_REST_S = 3.5
_DODGE_MARGIN_S = 1.2  # between a dodge wall and the notes before and after it
_HEIGHT = 5


class _Wall(NamedTuple):
    """A wall of full height."""

    start_s: float
    end_s: float
    column: int
    width: int


def compose_walls(notes: Table, song: Song) -> Table:
    """Return a structured array of walls for a level with these notes.

    Every rest gets a dodge wall, which covers half of the lanes. Side walls are then added, the best first, until there
    is one wall for every `_SECONDS_PER_WALL`. A side wall that would be too close to another wall is left out.
    """
    times_s = np.unique(notes["time_s"])
    walls: list[_Wall] = []
    for previous_s, next_s in itertools.pairwise(times_s.tolist()):
        is_rest = next_s - previous_s >= _MIN_REST_S
        if is_rest and (span_s := _fit_to_beats(previous_s + _DODGE_MARGIN_S, next_s - _DODGE_MARGIN_S, song)):
            walls.append(_Wall(*span_s, column=2 * (len(walls) % 2), width=2))  # on alternate sides
    target_count = math.ceil(np.ptp(times_s) / _SECONDS_PER_WALL)
    for _, candidate in sorted(_side_wall_candidates(notes, song), reverse=True):
        if len(walls) < target_count and all(_are_far_apart(candidate, wall) for wall in walls):
            walls.append(candidate)
    rows = [(wall.start_s, wall.column, 0, wall.end_s - wall.start_s, wall.width, _HEIGHT, 0) for wall in sorted(walls)]
    return np.array(rows, WALL)


def _are_far_apart(first: _Wall, second: _Wall) -> bool:
    return first.start_s > second.end_s + _MIN_WALL_GAP_S or first.end_s < second.start_s - _MIN_WALL_GAP_S


def _side_wall_candidates(notes: Table, song: Song) -> Iterator[tuple[float, _Wall]]:
    """Yield a score and a wall for each gap in an outer lane. Long, loud walls that start on a bar line score best."""
    for column in 0, 3:
        times_s = np.r_[notes["time_s"][0], notes["time_s"][notes["column"] == column], notes["time_s"][-1]]
        for previous_s, next_s in itertools.pairwise(times_s.tolist()):
            if span_s := _fit_to_beats(previous_s + _AFTER_NOTE_S, next_s - _BEFORE_NOTE_S, song):
                start_beat, end_beat = song.beats_at(span_s).round(3).tolist()
                score = min(end_beat - start_beat, 2) + (start_beat % Song.BAR == 0) + float(song.energy_at(span_s[0]))
                yield score, _Wall(*span_s, column=column, width=1)


def _fit_to_beats(from_s: float, until_s: float, song: Song) -> tuple[float, float] | None:
    """Return the start and end in seconds of a wall that fits within an interval, or None if none does.

    The wall starts on a bar line if it can then last two beats, or else on a beat if it can last one, or else on a half
    beat. It ends on a half beat, and lasts `_MAX_BEATS` at most.
    """
    first_beat, last_beat = song.beats_at([from_s, until_s]).tolist()
    for step, min_beats in (Song.BAR, 2), (1, 1), (_MIN_BEATS, _MIN_BEATS):
        start = math.ceil(first_beat / step) * step
        end = min(math.floor(2 * last_beat) / 2, start + _MAX_BEATS)
        if end - start >= min_beats:
            return float(song.seconds_at(start)), float(song.seconds_at(end))
    return None
