"""Whether a chart can be played truthfully, and what is odd about it."""

from collections.abc import Iterator

import numpy as np
from attrs import evolve

from ghostplay import FileError, Table
from ghostplay_beatsaber.beatmap import Direction, is_on_grid
from ghostplay_beatsaber.extensions import PRECISE, cells_of, is_angle
from ghostplay_beatsaber.limits import MOST_OBJECTS, NJS_RANGE
from ghostplay_beatsaber.maps.chart import Chart
from ghostplay_beatsaber.maps.info import Listing
from ghostplay_beatsaber.tempo import Tempo

_FARTHEST_SQUISH, _FARTHEST_CELLS = 100, 1000


def is_extended(listing: Listing) -> bool:
    return "mappingextensions" in listing.requirements


def reason_to_pass_over(chart: Chart, listing: Listing) -> str | None:
    """Say why a level is not played though nothing is wrong with it, if so."""
    if not _is_coloured(chart.notes).any():
        return "it has no notes"
    if "noodleextensions" in listing.requirements:
        return "it needs Noodle Extensions, whose animations are not simulated"
    return None


def fault_of(chart: Chart, listing: Listing, njs: float) -> str | None:
    """Say what is so wrong with a level that it cannot be played, if anything."""
    is_known = _is_known_to_the_mod if is_extended(listing) else is_on_grid
    if strays := sum(int((~is_known(objects)).sum()) for objects in (chart.notes, chart.bombs, chart.chains)):
        return f"{strays} of its notes, bombs or chains have a place or a direction that is off the grid"
    if not NJS_RANGE[0] <= njs <= NJS_RANGE[1]:
        return f"its note jump speed, {njs:g}, is not between {NJS_RANGE[0]:g} and {NJS_RANGE[1]:g}"
    return None


def tidied(chart: Chart, listing: Listing) -> Chart:
    """Leave out what cannot touch a player."""
    chains = chart.chains[_is_coloured(chart.chains)]
    chains["squish"] = chains["squish"].clip(-_FARTHEST_SQUISH, _FARTHEST_SQUISH)
    if chains["slices"].clip(0, MOST_OBJECTS + 1).sum() > MOST_OBJECTS:
        raise FileError(f"its chains hold more than {MOST_OBJECTS:,} links")
    return evolve(
        chart,
        notes=chart.notes[_is_coloured(chart.notes)],
        bombs=chart.bombs[~_is_turned(chart, chart.bombs)],
        walls=chart.walls[_is_solid(chart.walls, listing) & ~_is_turned(chart, chart.walls)],
        chains=chains,
    )


def oddities(chart: Chart, listing: Listing, grid: Tempo) -> Iterator[str]:
    notes, walls = chart.notes, chart.walls
    _, firsts = np.unique(np.column_stack([notes["time_s"], notes["column"], notes["row"]]), axis=0, return_index=True)
    for what, odd in {
        "notes of no known colour are left out": notes[~_is_coloured(notes)],
        "notes lie on top of another": np.delete(notes, firsts),
        "notes come before the song starts": notes[notes["time_s"] < 0],
        "walls with no size, a negative size or values for a mod are left out": walls[~_is_solid(walls, listing)],
        "walls in a turned lane are left out": walls[_is_turned(chart, walls)],
        "bombs in a turned lane are left out": chart.bombs[_is_turned(chart, chart.bombs)],
    }.items():
        if len(odd):
            yield f"{what}: {len(odd)}, the first at beat {grid.beats_at(odd['time_s'][0]):.6g}"


def _is_coloured(objects: Table) -> Table:
    return np.isin(objects["colour"], (0, 1))


def _is_known_to_the_mod(objects: Table) -> Table:
    is_known = (np.abs(cells_of(objects["column"])) < _FARTHEST_CELLS) & (
        np.abs(cells_of(objects["row"])) < _FARTHEST_CELLS
    )
    if "direction" in (objects.dtype.names or ()):
        is_known &= np.isin(objects["direction"], list(Direction)) | is_angle(objects["direction"])
    return np.asarray(is_known)


def _is_turned(chart: Chart, objects: Table) -> Table:
    """Where every note comes from ahead, what comes from elsewhere is there to be looked at."""
    return np.asarray((objects["yaw_deg"] != 0) & ~chart.notes["yaw_deg"].any())


def _is_solid(walls: Table, listing: Listing) -> Table:
    is_precise = np.any([np.abs(walls[name]) >= PRECISE for name in ("column", "row", "width", "height")], axis=0)
    has_size = (walls["duration_s"] > 0) & (cells_of(walls["width"]) > 0) & (cells_of(walls["height"]) > 0)
    return np.asarray(has_size & (is_extended(listing) | ~is_precise))
