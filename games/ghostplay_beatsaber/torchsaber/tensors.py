"""What a step works on. Everything here lives on the device."""

from typing import NamedTuple, TypeVar

import numpy as np
import torch
from torch import Tensor

from ghostplay import Table
from ghostplay_beatsaber.beatmap import Direction
from ghostplay_beatsaber.course.tables import Kind
from ghostplay_beatsaber.places import block_centres

UNTOUCHED = -1


class Blocks(NamedTuple):
    """Each field is (blocks,), but `centre` and `arrow` are (blocks, 3)."""

    time_s: Tensor
    njs: Tensor
    centre: Tensor  # at its time, for a head at z = 0
    arrow: Tensor  # zero for a dot
    colour: Tensor
    idle_hand: Tensor
    is_bomb: Tensor
    is_link: Tensor


class Slabs(NamedTuple):
    start_s: Tensor  # (slabs,)
    end_s: Tensor
    low_m: Tensor  # (slabs, 2): x and y
    high_m: Tensor


class Cuts(NamedTuple):
    """What became of each block. Every field is (plans, blocks)."""

    frame: Tensor  # of the touch, counted from the play's first; or UNTOUCHED
    hand: Tensor
    good: Tensor
    before: Tensor  # the swing, as a share of what earns full marks
    after: Tensor


class Track(NamedTuple):
    """Some frames of a play: a few already played, then new ones."""

    times_s: Tensor  # (frames,)
    poses: Tensor  # (plans, frames, 3, 7)
    first_frame: int  # the number of the first in the whole play
    played: int  # how many are not new


Rows = TypeVar("Rows", Blocks, Slabs, Cuts)


def part_of(rows: Rows, index: slice | tuple[slice, slice]) -> Rows:
    return type(rows)(*(column[index] for column in rows))


def on(device: torch.device, values: Table) -> Tensor:
    return torch.as_tensor(np.array(values, np.float32 if values.dtype.kind == "f" else None), device=device)


def blocks_on(device: torch.device, blocks: Table) -> Blocks:
    arrows = np.column_stack([np.sin(blocks["roll_rad"]), -np.cos(blocks["roll_rad"]), np.zeros(len(blocks))])
    return Blocks(
        **{name: on(device, blocks[name]) for name in ("time_s", "njs", "colour", "idle_hand")},
        centre=on(device, block_centres(blocks)),
        arrow=on(device, arrows * (blocks["direction"] != Direction.ANY)[:, None]),
        is_bomb=on(device, blocks["kind"] == Kind.BOMB),
        is_link=on(device, blocks["kind"] == Kind.LINK),
    )


def slabs_on(device: torch.device, slabs: Table) -> Slabs:
    low_m, high_m = (np.column_stack([slabs[x], slabs[y]]) for x, y in (("left_m", "bottom_m"), ("right_m", "top_m")))
    return Slabs(*(on(device, column) for column in (slabs["start_s"], slabs["end_s"], low_m, high_m)))


def no_cuts(device: torch.device, blocks: int) -> Cuts:
    def filled(value: float) -> Tensor:
        return torch.full((1, blocks), value, device=device)

    return Cuts(frame=filled(UNTOUCHED), hand=filled(0), good=filled(False), before=filled(0.0), after=filled(0.0))
