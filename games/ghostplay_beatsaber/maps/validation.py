"""Deciding whether a parsed level can be simulated faithfully, and warning about its odd objects.

A `Chart` is one level's parsed file: its tempo, and a structured array for each kind of object. A `Listing` is the
level's entry in the Info file, which names the mods that it requires.
"""

from collections.abc import Iterator

import numpy as np
from attrs import evolve

from ghostplay import FileError, Table
from ghostplay_beatsaber.beatmap import Direction, is_on_grid
from ghostplay_beatsaber.limits import MAX_OBJECTS, NJS_RANGE
from ghostplay_beatsaber.mapping_extensions import PRECISION, is_angle, to_cells
from ghostplay_beatsaber.maps.chart import Chart
from ghostplay_beatsaber.maps.info import Listing
from ghostplay_beatsaber.tempo import Tempo

_MAX_SQUISH = 100  # a chain's squish is the fraction of the way to its tail that its links cover
_MAX_EXTENDED_CELLS = 1000


def needs_mapping_extensions(listing: Listing) -> bool:
    """Return whether a level requires the mod Mapping Extensions."""
    return "mappingextensions" in listing.requirements


def skip_reason(chart: Chart, listing: Listing) -> str | None:
    """Return why a level cannot be simulated although the map has no error, or None if there is no such reason."""
    if not _has_valid_colour(chart.notes).any():
        return "it has no notes"
    if "noodleextensions" in listing.requirements:
        return "it needs Noodle Extensions, whose animations are not simulated"
    return None


def find_fault(chart: Chart, listing: Listing, njs: float) -> str | None:
    """Return the error that makes a level unplayable (objects off the grid, or an NJS out of range), or None."""
    is_valid = _is_valid_with_mapping_extensions if needs_mapping_extensions(listing) else is_on_grid
    invalid_count = sum(int((~is_valid(objects)).sum()) for objects in (chart.notes, chart.bombs, chart.chains))
    if invalid_count:
        return f"{invalid_count} of its notes, bombs or chains have a position or a direction that is off the grid"
    if not NJS_RANGE[0] <= njs <= NJS_RANGE[1]:
        return f"its note jump speed (NJS), {njs:g}, is not between {NJS_RANGE[0]:g} and {NJS_RANGE[1]:g}"
    return None


def drop_inert_objects(chart: Chart, listing: Listing) -> Chart:
    """Return the chart without the objects that cannot affect gameplay, and with each chain's squish limited.

    Those are notes and chains of an unknown colour, walls that are not solid, and bombs and walls that are rotated in a
    level whose notes are not. Raise FileError if the chains have too many links.
    """
    chains = chart.chains[_has_valid_colour(chart.chains)]
    chains["squish"] = chains["squish"].clip(-_MAX_SQUISH, _MAX_SQUISH)
    if chains["slices"].clip(0, MAX_OBJECTS + 1).sum() > MAX_OBJECTS:
        raise FileError(f"its chains hold more than {MAX_OBJECTS:,} links")
    return evolve(
        chart,
        notes=chart.notes[_has_valid_colour(chart.notes)],
        bombs=chart.bombs[~_is_rotated_decoration(chart, chart.bombs)],
        walls=chart.walls[_is_solid(chart.walls, listing) & ~_is_rotated_decoration(chart, chart.walls)],
        chains=chains,
    )


def find_broken_walls(chart: Chart, listing: Listing) -> Table:
    """Return the walls that have no size or a negative one, except those with values for a mod that is not required."""
    return chart.walls[~_has_size(chart.walls) & ~_needs_missing_mod(chart.walls, listing)]


def object_warnings(chart: Chart, listing: Listing, editor_grid: Tempo) -> Iterator[str]:
    """Yield a warning for each kind of odd object, with their count and the beat of the first."""
    notes = chart.notes
    walls = chart.walls
    positions = np.column_stack([notes["time_s"], notes["column"], notes["row"]])
    _, unique_indices = np.unique(positions, axis=0, return_index=True)
    objects_by_problem = {
        "notes of no known colour are left out": notes[~_has_valid_colour(notes)],
        "notes lie on top of another": np.delete(notes, unique_indices),
        "notes come before the song starts": notes[notes["time_s"] < 0],
        "walls with values for a mod are left out": walls[_needs_missing_mod(walls, listing)],
        "walls in a turned lane are left out": walls[_is_rotated_decoration(chart, walls)],
        "bombs in a turned lane are left out": chart.bombs[_is_rotated_decoration(chart, chart.bombs)],
    }
    for problem, objects in objects_by_problem.items():
        if len(objects):
            yield f"{problem}: {len(objects)}, the first at beat {editor_grid.beats_at(objects['time_s'][0]):.6g}"


def _has_valid_colour(objects: Table) -> Table:
    return np.isin(objects["colour"], (0, 1))


def _is_valid_with_mapping_extensions(objects: Table) -> Table:
    """Return whether each object's position and direction are within what that mod allows."""
    is_valid = np.abs(to_cells(objects["column"])) < _MAX_EXTENDED_CELLS
    is_valid &= np.abs(to_cells(objects["row"])) < _MAX_EXTENDED_CELLS
    if "direction" in (objects.dtype.names or ()):
        is_valid &= np.isin(objects["direction"], list(Direction)) | is_angle(objects["direction"])
    return np.asarray(is_valid)


def _is_rotated_decoration(chart: Chart, objects: Table) -> Table:
    """Return whether each object is rotated although every note comes from straight ahead, and so is only scenery."""
    return np.asarray((objects["yaw_deg"] != 0) & ~chart.notes["yaw_deg"].any())


def _is_solid(walls: Table, listing: Listing) -> Table:
    """Return whether each wall has a positive size, and uses Mapping Extensions only if the level requires it."""
    return np.asarray(_has_size(walls) & ~_needs_missing_mod(walls, listing))


def _has_size(walls: Table) -> Table:
    """Return whether each wall has a positive duration, width and height."""
    return np.asarray((walls["duration_s"] > 0) & (to_cells(walls["width"]) > 0) & (to_cells(walls["height"]) > 0))


def _needs_missing_mod(walls: Table, listing: Listing) -> Table:
    """Return whether each wall has values for Mapping Extensions, in a level that does not require that mod."""
    # Mapping Extensions writes its finer positions and sizes as values from PRECISION up.
    uses_mod = np.any([np.abs(walls[name]) >= PRECISION for name in ("column", "row", "width", "height")], axis=0)
    return np.asarray(uses_mod & (not needs_mapping_extensions(listing)))
