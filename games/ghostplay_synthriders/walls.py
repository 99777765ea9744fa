"""The eight kinds of wall, each as a few rods. Their sizes are the community's estimates from the editor."""

import numpy as np

from ghostplay import Floats, Table
from ghostplay_synthriders.track import CELL_M

NAMES = ("right wall", "left wall", "right slant", "centre wall", "left slant", "crouch wall", "square", "triangle")
SLIDES, CENTRE, CROUCH, SQUARE, TRIANGLE = 5, 3, 5, 6, 7  # the first five kinds are a map's `slideType`

ROD = np.dtype([("wall", "i8"), ("time_s", "f8"), ("start", "c16"), ("end", "c16"), ("radius_m", "f8")])

Rod = tuple[complex, complex, float]  # in cells, from the middle of its wall, about which that turns


def _ring(corners: list[complex], radius: float) -> list[Rod]:
    return [(corner, corners[index - 1], radius) for index, corner in enumerate(corners)]


def _mirrored(rods: list[Rod]) -> list[Rod]:
    return [(-start.conjugate(), -end.conjugate(), radius) for start, end, radius in rods]


_SIDE: list[Rod] = [(x - 6.2j, x + 6.2j, 2.0) for x in (-2, 0, 2)]
_SLANT: list[Rod] = [(-5 + 8j, 6 - 8j, 0.8), (-4.5 + 4j, 3.5 - 5.5j, 1.4), (-3.6 + 1.2j, 1 - 2.6j, 2.2)]
_RODS: list[list[Rod]] = [
    _SIDE,
    _SIDE,
    _SLANT,
    [(-8.2j, 8.2j, 2.1)],
    _mirrored(_SLANT),
    [(-5.7 + y * 1j, 5.7 + y * 1j, 2.0) for y in (-3.6, -1.2, 1.2, 3.6)],
    _ring([7.95 + 7.95j, 7.95 - 7.95j, -7.95 - 7.95j, -7.95 + 7.95j], 0.45),
    _ring([-10.6j, -9.15 + 5.3j, 9.15 + 5.3j], 0.3),
]
_MIDDLES = np.array(
    [4.05 - 1.85j, -3.95 - 1.85j, 2.5 - 2.2j, -1.3j, -2.5 - 2.2j, 0.1 + 7.5j, -2j, -4.7j]
)  # from its place


def rods_of(walls: Table) -> Table:
    """Of ROD, in the order of the walls."""
    tables = []
    for kind, shape in enumerate(_RODS):
        rows = np.flatnonzero(walls["kind"] == kind)
        middles, turns = (
            walls["place"][rows] + CELL_M * _MIDDLES[kind],
            np.exp(1j * np.radians(walls["turn_deg"][rows])),
        )
        for start, end, radius in shape:
            tables.append(rods := np.zeros(len(rows), ROD))
            rods["wall"], rods["time_s"], rods["radius_m"] = rows, walls["time_s"][rows], CELL_M * radius
            rods["start"], rods["end"] = middles + CELL_M * start * turns, middles + CELL_M * end * turns
    rods = np.concatenate(tables)
    return rods[rods["wall"].argsort(kind="stable")]


def gaps_m(rods: Table, places: Table | complex) -> Floats:
    """From each rod's surface to a place; below 0 inside it. The two are broadcast together."""
    along, offsets = rods["end"] - rods["start"], places - rods["start"]
    shares = ((offsets * along.conj()).real / np.abs(along) ** 2).clip(0, 1)
    return np.asarray(np.abs(offsets - shares * along) - rods["radius_m"])
