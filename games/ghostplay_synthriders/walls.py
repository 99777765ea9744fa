"""The shapes of the eight kinds of wall, each approximated by a few 2D capsules (line segments with a radius).

The sizes are the community's estimates from the editor. A position is a complex number x + iy.
The grid is the editor's, whose cells are CELL_M wide.
"""

from typing import TypeAlias

import numpy as np

from ghostplay import Floats, Table
from ghostplay_synthriders.track import CELL_M

# A wall's kind is its index here. The first five are the values of a map's `slideType`.
WALL_NAMES = "right wall", "left wall", "right slant", "centre wall", "left slant", "crouch wall", "square", "triangle"
SLIDE_TYPE_COUNT = 5
CENTRE = WALL_NAMES.index("centre wall")
CROUCH = WALL_NAMES.index("crouch wall")
SQUARE = WALL_NAMES.index("square")
TRIANGLE = WALL_NAMES.index("triangle")

# One part of a wall, in metres from the grid's centre. `wall` is the wall's index.
CAPSULE = np.dtype([("wall", "i8"), ("time_s", "f8"), ("start", "c16"), ("end", "c16"), ("radius_m", "f8")])

# The start, end and radius of each capsule, in grid cells from the pivot about which the wall rotates.
_Shape: TypeAlias = list[tuple[complex, complex, float]]


def _polygon_outline(corners: list[complex], radius: float) -> _Shape:
    """Return one capsule along each edge of a polygon."""
    return [(corner, corners[index - 1], radius) for index, corner in enumerate(corners)]


def _mirror(shape: _Shape) -> _Shape:
    """Swap a shape's left and right."""
    return [(-start.conjugate(), -end.conjugate(), radius) for start, end, radius in shape]


_SIDE: _Shape = [(x - 6.2j, x + 6.2j, 2.0) for x in (-2, 0, 2)]
_SLANT: _Shape = [(-5 + 8j, 6 - 8j, 0.8), (-4.5 + 4j, 3.5 - 5.5j, 1.4), (-3.6 + 1.2j, 1 - 2.6j, 2.2)]

# Each kind's shape, in the order of WALL_NAMES
_SHAPES: list[_Shape] = [
    _SIDE,
    _SIDE,
    _SLANT,
    [(-8.2j, 8.2j, 2.1)],
    _mirror(_SLANT),
    [(-5.7 + y * 1j, 5.7 + y * 1j, 2.0) for y in (-3.6, -1.2, 1.2, 3.6)],
    _polygon_outline([7.95 + 7.95j, 7.95 - 7.95j, -7.95 - 7.95j, -7.95 + 7.95j], 0.45),
    _polygon_outline([-10.6j, -9.15 + 5.3j, 9.15 + 5.3j], 0.3),
]
# Each kind's pivot, in grid cells from the wall's position
_PIVOTS = np.array([4.05 - 1.85j, -3.95 - 1.85j, 2.5 - 2.2j, -1.3j, -2.5 - 2.2j, 0.1 + 7.5j, -2j, -4.7j])


def walls_to_capsules(walls: Table) -> Table:
    """Return the capsules of all walls as rows of CAPSULE, in the order of the walls.

    Each row of `walls` has a `time_s`, a `kind`, a `position` in metres and a `rotation_deg`.
    """
    tables = []
    for kind, shape in enumerate(_SHAPES):
        indices = np.flatnonzero(walls["kind"] == kind)
        pivots = walls["position"][indices] + CELL_M * _PIVOTS[kind]
        rotations = np.exp(1j * np.radians(walls["rotation_deg"][indices]))
        for start, end, radius in shape:
            capsules = np.zeros(len(indices), CAPSULE)
            capsules["wall"] = indices
            capsules["time_s"] = walls["time_s"][indices]
            capsules["start"] = pivots + CELL_M * start * rotations
            capsules["end"] = pivots + CELL_M * end * rotations
            capsules["radius_m"] = CELL_M * radius
            tables.append(capsules)
    capsules = np.concatenate(tables)
    return capsules[capsules["wall"].argsort(kind="stable")]


def gaps_m(capsules: Table, positions: Table | complex) -> Floats:
    """Return the distance from each capsule's edge to a position, negative inside it. The arguments broadcast."""
    axes = capsules["end"] - capsules["start"]
    offsets = positions - capsules["start"]
    fractions = ((offsets * axes.conj()).real / np.abs(axes) ** 2).clip(0, 1)
    return np.asarray(np.abs(offsets - fractions * axes) - capsules["radius_m"])
