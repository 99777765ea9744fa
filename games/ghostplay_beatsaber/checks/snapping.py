"""Restoring the exact times of a level's objects, whose beats an editor rounded to three decimals.

A third of a beat is saved as 0.333, and a sixteenth as 0.062. The grid here is the editor's grid of beat divisions.
"""

import numpy as np
from attrs import evolve

from ghostplay import Floats, Table
from ghostplay_beatsaber.beatmap import OBJECT_TABLES, Beatmap

_DIVISIONS = (48, 64)  # of a beat; between them, they hold every usual precision of an editor's grid
_DECIMALS = 3
_ROUNDING_BEATS = 0.5 * 10**-_DECIMALS
_MIN_FRACTION_ON_GRID = 0.9  # a level with fewer of its objects on the grid is left unchanged
_MAX_MOVE_S = 0.001  # no object is moved further, however slow the tempo
_EPSILON = 1e-9


def snap_to_grid(beatmap: Beatmap) -> Beatmap:
    """Return the level with each object on the line of the editor's grid that its saved beat was rounded from."""
    tables = {name: getattr(beatmap, name).copy() for name in OBJECT_TABLES}
    _, is_on_line = _nearest_lines(np.concatenate([rows["time_s"] for rows in tables.values()]), beatmap)
    if is_on_line.sum() < _MIN_FRACTION_ON_GRID * len(is_on_line):
        return beatmap
    for name, rows in tables.items():
        if not len(rows):
            continue
        starts_s = _snap(rows["time_s"], beatmap)
        if name == "walls":  # the start and the duration are rounded separately
            rows["duration_s"] = _snap(rows["time_s"] + rows["duration_s"], beatmap, roundings=2) - starts_s
        if name in ("arcs", "chains"):
            rows["tail_time_s"] = _snap(rows["tail_time_s"], beatmap)
        rows["time_s"] = starts_s
    return evolve(beatmap, **{name: rows[rows["time_s"].argsort(kind="stable")] for name, rows in tables.items()})


def _snap(times_s: Floats, beatmap: Beatmap, roundings: int = 1) -> Floats:
    """Return the times, each moved to its nearest grid line if the difference is only rounding error.

    `roundings` is how many rounded numbers were added up to give each time.
    """
    lines_s, is_on_line = _nearest_lines(times_s, beatmap, roundings)
    saved_beats = beatmap.tempo.beats_at(times_s)
    is_rounded = np.abs(saved_beats - saved_beats.round(_DECIMALS)) < _EPSILON
    moves_s = np.abs(lines_s - times_s)
    is_small_move = (moves_s > _EPSILON) & (moves_s <= _MAX_MOVE_S)
    return np.where(is_on_line & is_rounded & is_small_move, lines_s, times_s)


def _nearest_lines(times_s: Floats, beatmap: Beatmap, roundings: int = 1) -> tuple[Floats, Table]:
    """Return the grid line that is nearest to each time, in seconds, and whether it is within rounding error."""
    grid = beatmap.editor_grid
    beats = grid.beats_at(times_s)
    candidates_s = [grid.seconds_at((beats * division).round() / division) for division in _DIVISIONS]
    coarse_s, fine_s = candidates_s
    lines_s = np.where(np.abs(coarse_s - times_s) <= np.abs(fine_s - times_s), coarse_s, fine_s)
    errors = np.abs(beatmap.tempo.beats_at(lines_s) - beatmap.tempo.beats_at(times_s))
    return lines_s, errors <= roundings * _ROUNDING_BEATS + _EPSILON
