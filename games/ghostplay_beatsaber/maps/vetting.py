"""Whether a chart can be played truthfully, and what is odd about it."""

from collections.abc import Iterator

import numpy as np
from attrs import evolve

from ghostplay import GhostplayError, Table
from ghostplay_beatsaber.beatmap import Direction
from ghostplay_beatsaber.limits import MOST_OBJECTS, NJS_RANGE
from ghostplay_beatsaber.maps.chart import Chart
from ghostplay_beatsaber.maps.info import Listing

_PRECISE = 1000  # from here up, Mapping Extensions reads a value as thousandths of a lane
_FARTHEST_SQUISH = 100


def reason_to_skip(chart: Chart, listing: Listing, njs: float) -> str | None:
    is_extended = "mappingextensions" in listing.requirements
    if not _is_coloured(chart.notes).any():
        return "it has no notes"
    if "noodleextensions" in listing.requirements:
        return "it needs Noodle Extensions, whose animations are not simulated"
    if (chart.rotations_s <= chart.notes["time_s"][-1]).any():
        return "its lanes turn (90 or 360 degrees), which is not simulated"
    strays = sum(int((~_is_on_grid(objects)).sum()) for objects in (chart.notes, chart.bombs, chart.chains))
    if is_extended and (strays or _is_precise(chart.walls).any() or _is_precise(chart.chains).any()):
        return "it needs Mapping Extensions, whose free placement is not simulated"
    if strays:
        return f"{strays} of its notes, bombs or chains have a place or a direction that is off the grid"
    if not NJS_RANGE[0] <= njs <= NJS_RANGE[1]:
        return f"its note jump speed, {njs:g}, is not between {NJS_RANGE[0]:g} and {NJS_RANGE[1]:g}"
    return None


def tidied(chart: Chart) -> Chart:
    """Leave out what cannot touch a player who faces ahead in the unmodified game."""
    chains = chart.chains[_is_coloured(chart.chains)]
    chains["squish"] = chains["squish"].clip(-_FARTHEST_SQUISH, _FARTHEST_SQUISH)
    chains["tail_row"] = chains["tail_row"].clip(0, 2)
    if chains["slices"].clip(0, MOST_OBJECTS + 1).sum() > MOST_OBJECTS:
        raise GhostplayError(f"its chains hold more than {MOST_OBJECTS:,} links")
    return evolve(
        chart,
        notes=chart.notes[_is_coloured(chart.notes)],
        bombs=chart.bombs[~_is_turned(chart, chart.bombs)],
        walls=chart.walls[_is_solid(chart.walls) & ~_is_turned(chart, chart.walls)],
        chains=chains,
    )


def oddities(chart: Chart) -> Iterator[str]:
    notes, walls = chart.notes, chart.walls
    _, firsts = np.unique(np.column_stack([notes["time_s"], notes["column"], notes["row"]]), axis=0, return_index=True)
    for what, odd in {
        "notes of no known colour are left out": notes[~_is_coloured(notes)],
        "notes lie on top of another": np.delete(notes, firsts),
        "notes come before the song starts": notes[notes["time_s"] < 0],
        "walls with no size, a negative size or values for a mod are left out": walls[~_is_solid(walls)],
        "walls in a turned lane are left out": walls[_is_turned(chart, walls)],
        "bombs in a turned lane are left out": chart.bombs[_is_turned(chart, chart.bombs)],
    }.items():
        if len(odd):
            yield f"{what}: {len(odd)}, the first at beat {chart.tempo.beats_at(odd['time_s'][0]):.6g}"


def _is_coloured(objects: Table) -> Table:
    return np.isin(objects["colour"], (0, 1))


def _is_on_grid(objects: Table) -> Table:
    """A chain's tail may be anywhere."""
    tops = {"column": 3, "row": 2, "direction": Direction.ANY}
    names = tops.keys() & set(objects.dtype.names or ())
    return np.asarray(np.all([(objects[name] >= 0) & (objects[name] <= tops[name]) for name in names], axis=0))


def _is_precise(objects: Table) -> Table:
    names = {"column", "row", "width", "height", "tail_column", "tail_row"} & set(objects.dtype.names or ())
    return np.asarray(np.any([np.abs(objects[name]) >= _PRECISE for name in names], axis=0))


def _is_turned(chart: Chart, objects: Table) -> Table:
    """In a level that is played, the lanes can turn only after the last note, or for single walls."""
    is_late = objects["time_s"] >= chart.rotations_s.min(initial=np.inf)
    return np.asarray(is_late | np.isin(np.arange(len(objects)), chart.turned_walls if objects is chart.walls else ()))


def _is_solid(walls: Table) -> Table:
    return np.asarray((walls["duration_s"] > 0) & (walls["width"] > 0) & (walls["height"] > 0) & ~_is_precise(walls))
