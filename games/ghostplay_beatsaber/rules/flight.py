"""Where a block is, and which way it faces."""

import math
from typing import NamedTuple

from ghostplay import Row, compiled
from ghostplay.vectors import Vector, add, cross, dot, lerp, scale, sub, unit
from ghostplay_beatsaber.course.tables import BLOCK_AHEAD_M, FLOOR_M, Kind

_AHEAD = (0.0, 0.0, 1.0)
_HEIGHT_FACED = 0.2  # a note turns to face only this share of its height above or below the head


class Axes(NamedTuple):
    right: Vector
    up: Vector
    forward: Vector


@compiled
def centre_of(block: Row, frame: Row) -> Vector:
    """The jump's start and end both follow the head's depth, the start only as the block comes closer."""
    due_s = block.time_s - frame.time_s
    to_come = max(due_s / block.half_jump_s, 0.0)
    y_m = block.y_m - (block.y_m - FLOOR_M) * (due_s / block.half_jump_s) ** 2
    return (block.x_m, y_m, frame.head[2] * (1 - to_come * (1 + to_come) / 2) + BLOCK_AHEAD_M + due_s * block.njs)


@compiled
def axes_of(block: Row, frame: Row, centre: Vector) -> Axes:
    """A note turns to face the head until its time, and then stays as it is."""
    forward = _AHEAD
    if block.kind == Kind.NOTE:
        ahead_m = max(centre[2] - frame.head[2], BLOCK_AHEAD_M)
        forward = unit((centre[0] - frame.head[0], (centre[1] - frame.head[1]) * _HEIGHT_FACED, ahead_m))
        forward = unit(lerp(forward, _AHEAD, max((block.time_s - frame.time_s) / block.half_jump_s, 0.0)))
    right = (math.cos(block.roll_rad), math.sin(block.roll_rad), 0.0)
    right = sub(right, scale(add(forward, _AHEAD), dot(right, forward) / (1 + forward[2])))  # the shortest turn
    return Axes(right, cross(forward, right), forward)


@compiled
def local(axes: Axes, offset: Vector) -> Vector:
    return (dot(offset, axes.right), dot(offset, axes.up), dot(offset, axes.forward))
