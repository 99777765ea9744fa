"""Objects as a mapper sees them. A cell is a complex number, lane + i * row, and a direction is one of length 1."""

import cmath
import math
from collections.abc import Sequence
from typing import Generic, NamedTuple, TypeVar

import numpy as np
from attrs import frozen

from ghostplay import Table
from ghostplay.thresholds import window
from ghostplay_beatsaber.beatmap import Direction
from ghostplay_beatsaber.course.tables import LANE_M, ROW_TOPS_M, Kind

AT_ONCE_S = 0.01
MIDDLE_LANE, TOP_ROW = 1.5, 2

_MOST_NEAR = 48  # real levels never have so many objects in a moment, and a pile must not cost its square


class Block(NamedTuple):
    """A note, a link or a bomb."""

    time_s: float
    cell: complex
    hand: int  # 0 is red, 1 blue, and -1 a bomb
    arrow: complex  # 0 for none
    kind: int
    njs: float


Timed = TypeVar("Timed")


@frozen
class Timeline(Generic[Timed]):
    """Things in order of time."""

    items: Sequence[Timed]
    times_s: Sequence[float]

    def between(self, start_s: float, end_s: float) -> Sequence[Timed]:
        inside = window(self.times_s, start_s, end_s)
        return self.items[inside.start : min(inside.stop, inside.start + _MOST_NEAR)]


def blocks_on_grid(blocks: Table) -> Timeline[Block]:
    """The blocks must be laid out for a player of 1.8 m, whose grid is not raised."""
    rows = np.interp(blocks["y_m"], np.r_[ROW_TOPS_M[0] - 5.5, ROW_TOPS_M, ROW_TOPS_M[2] + 5], [-10, 0, 1, 2, 12])
    cells = (blocks["x_m"] / LANE_M + MIDDLE_LANE + 1j * rows).round(6)
    arrows = -1j * np.exp(1j * blocks["roll_rad"]) * (blocks["direction"] != Direction.ANY)
    columns = blocks["time_s"], cells, blocks["colour"], arrows, blocks["kind"], blocks["njs"]
    return Timeline([*map(Block, *(column.tolist() for column in columns))], blocks["time_s"].tolist())


def is_note(block: Block) -> bool:
    return block.kind <= Kind.CHAIN_HEAD


def side_of(hand: int) -> int:
    """-1 on the left, and 1 on the right."""
    return 2 * hand - 1


def angle_deg(a: complex, b: complex) -> float:
    """The angle between two directions, rounded so that 45 degrees is no more than 45."""
    return round(abs(math.degrees(cmath.phase(a * b.conjugate()))), 3)


def unit(offset: complex) -> complex:
    return offset / abs(offset) if abs(offset) > 1e-6 else 0j
