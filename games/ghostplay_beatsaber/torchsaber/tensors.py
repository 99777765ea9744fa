"""The tensors of TorchSaber, a simplified Beat Saber simulator in PyTorch. All of them stay on the device.

A block is a note, a chain link or a bomb. A plan is a candidate motion of the head and hands for the next second or so.
"""

from typing import NamedTuple, TypeVar

import numpy as np
import torch
from torch import Tensor

from ghostplay import Table
from ghostplay_beatsaber.beatmap import Direction
from ghostplay_beatsaber.course.positions import block_centres
from ghostplay_beatsaber.course.tables import Kind

UNTOUCHED = -1


class Blocks(NamedTuple):
    """Notes, chain links and bombs. `centre` and `arrow` are (blocks, 3), and the other fields (blocks,)."""

    time_s: Tensor
    njs: Tensor
    centre: Tensor  # at its time, for a head at z = 0
    arrow: Tensor  # zero for a dot
    colour: Tensor
    idle_hand: Tensor  # a hand that holds no saber, or -1
    is_bomb: Tensor
    is_link: Tensor


class Walls(NamedTuple):
    """When each wall is level with the head, and the corners of its cross-section."""

    start_s: Tensor  # (walls,)
    end_s: Tensor
    low_m: Tensor  # (walls, 2): x and y
    high_m: Tensor


class Cuts(NamedTuple):
    """What happened to each block. Every field is (plans, blocks)."""

    frame: Tensor  # the index of the frame of contact from the level's start, or UNTOUCHED
    hand: Tensor
    is_good: Tensor
    pre_swing: Tensor  # as a fraction of the angle that earns full points
    post_swing: Tensor


class FrameWindow(NamedTuple):
    """Consecutive frames of a motion: a few that were already played, and then new ones."""

    times_s: Tensor  # (frames,)
    poses: Tensor  # (plans, frames, 3, 7): a position and a quaternion for the head and each hand
    first_frame: int  # the index of the first frame, counted from the level's start
    played_count: int  # how many were already played


Rows = TypeVar("Rows", Blocks, Walls, Cuts)


def slice_fields(rows: Rows, index: slice | tuple[slice, slice]) -> Rows:
    """Apply the same index to every field."""
    return type(rows)(*(column[index] for column in rows))


def to_tensor(device: torch.device, values: Table) -> Tensor:
    """Copy an array to the device, with floats in single precision."""
    return torch.as_tensor(np.array(values, np.float32 if values.dtype.kind == "f" else None), device=device)


def load_blocks(device: torch.device, blocks: Table) -> Blocks:
    """Convert a structured array of blocks, laid out in metres, to tensors on the device."""
    arrows = np.column_stack([np.sin(blocks["roll_rad"]), -np.cos(blocks["roll_rad"]), np.zeros(len(blocks))])
    return Blocks(
        **{name: to_tensor(device, blocks[name]) for name in ("time_s", "njs", "colour", "idle_hand")},
        centre=to_tensor(device, block_centres(blocks)),
        arrow=to_tensor(device, arrows * (blocks["direction"] != Direction.ANY)[:, None]),
        is_bomb=to_tensor(device, blocks["kind"] == Kind.BOMB),
        is_link=to_tensor(device, blocks["kind"] == Kind.LINK),
    )


def load_walls(device: torch.device, walls: Table) -> Walls:
    """Convert a structured array of walls, laid out in metres, to tensors on the device."""
    return Walls(
        start_s=to_tensor(device, walls["start_s"]),
        end_s=to_tensor(device, walls["end_s"]),
        low_m=to_tensor(device, np.column_stack([walls["left_m"], walls["bottom_m"]])),
        high_m=to_tensor(device, np.column_stack([walls["right_m"], walls["top_m"]])),
    )


def initial_cuts(device: torch.device, block_count: int) -> Cuts:
    """Create the cuts of one plan in which no block has been touched."""

    def full(value: float) -> Tensor:
        return torch.full((1, block_count), value, device=device)

    return Cuts(frame=full(UNTOUCHED), hand=full(0), is_good=full(False), pre_swing=full(0.0), post_swing=full(0.0))
