"""Where a block is, and which way it faces."""

import math
from typing import NamedTuple

from ghostplay import Row, compiled
from ghostplay.vectors import Vector, add, cross, dot, lerp, scale, sub, unit, vector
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
    head_m = turned(vector(frame.head), -block.yaw_deg)[2]
    depth_m = head_m * (1 - to_come * (1 + to_come) / 2) + BLOCK_AHEAD_M + due_s * block.njs
    return turned((block.x_m, y_m, depth_m), block.yaw_deg)


@compiled
def axes_of(block: Row, frame: Row, centre: Vector) -> Axes:
    """A note turns to face the head until its time, and then stays as it is."""
    forward, yaw_deg = _AHEAD, block.yaw_deg
    if block.kind == Kind.NOTE:
        x, y, z = turned(sub(centre, vector(frame.head)), -yaw_deg)
        forward = unit((x, y * _HEIGHT_FACED, max(z, BLOCK_AHEAD_M)))
        forward = unit(lerp(forward, _AHEAD, max((block.time_s - frame.time_s) / block.half_jump_s, 0.0)))
    right = (math.cos(block.roll_rad), math.sin(block.roll_rad), 0.0)
    right = sub(right, scale(add(forward, _AHEAD), dot(right, forward) / (1 + forward[2])))  # the shortest turn
    return Axes(turned(right, yaw_deg), turned(cross(forward, right), yaw_deg), turned(forward, yaw_deg))


@compiled
def turned(point: Vector, yaw_deg: float) -> Vector:
    """Turn a point to the right about the origin."""
    if not yaw_deg:
        return point
    sine, cosine = math.sin(math.radians(yaw_deg)), math.cos(math.radians(yaw_deg))
    return (point[0] * cosine + point[2] * sine, point[1], point[2] * cosine - point[0] * sine)


@compiled
def local(axes: Axes, offset: Vector) -> Vector:
    return (dot(offset, axes.right), dot(offset, axes.up), dot(offset, axes.forward))
