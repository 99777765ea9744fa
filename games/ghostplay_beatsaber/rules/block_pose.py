"""The position and orientation of a block (a note, chain link or bomb) as it flies towards the player.

A block appears `half_jump_s` before its `time_s`, and approaches at the speed `njs`. Its `yaw_deg` is the rotation of
its lanes. A frame is a record of the time and the head's position.
"""

import math
from typing import NamedTuple

from ghostplay import Row, compiled
from ghostplay.vectors import Vector, add, cross, dot, lerp, scale, sub, unit, vector
from ghostplay_beatsaber.course.constants import BLOCK_AHEAD_M, JUMP_START_HEIGHT_M
from ghostplay_beatsaber.course.tables import Kind

_FORWARD = (0.0, 0.0, 1.0)
_LOOK_HEIGHT_FRACTION = 0.2  # a note that turns to face the head counts only this much of the difference in height


class Axes(NamedTuple):
    """A block's local axes, as unit vectors in the world."""

    right: Vector
    up: Vector
    forward: Vector


@compiled
def block_centre(block: Row, frame: Row) -> Vector:
    """Return a block's centre in a frame.

    Its height follows a parabola that peaks at `y_m` when it is due. At that time it is BLOCK_AHEAD_M in front of the
    head, wherever the player stands. So the head's own depth is added to the block's, with a weight that grows from 0
    when the block appears to 1 when it is due.
    """
    remaining_s = block.time_s - frame.time_s
    remaining_fraction = max(remaining_s / block.half_jump_s, 0.0)
    y_m = block.y_m - (block.y_m - JUMP_START_HEIGHT_M) * (remaining_s / block.half_jump_s) ** 2
    head_depth_m = rotate_yaw(vector(frame.head), -block.yaw_deg)[2]
    head_weight = 1 - remaining_fraction * (1 + remaining_fraction) / 2
    depth_m = head_depth_m * head_weight + BLOCK_AHEAD_M + remaining_s * block.njs
    return rotate_yaw((block.x_m, y_m, depth_m), block.yaw_deg)


@compiled
def block_axes(block: Row, frame: Row, centre: Vector) -> Axes:
    """Return a block's orientation in a frame, given its centre.

    A plain note turns gradually to face the head, and does so fully from the time that it is due. Chain heads, links
    and bombs face along their lane. `roll_rad` is a block's rotation about its forward axis.
    """
    forward = _FORWARD
    yaw_deg = block.yaw_deg
    if block.kind == Kind.NOTE:
        x, y, z = rotate_yaw(sub(centre, vector(frame.head)), -yaw_deg)
        forward = unit((x, y * _LOOK_HEIGHT_FRACTION, max(z, BLOCK_AHEAD_M)))
        forward = unit(lerp(forward, _FORWARD, max((block.time_s - frame.time_s) / block.half_jump_s, 0.0)))
    right = (math.cos(block.roll_rad), math.sin(block.roll_rad), 0.0)
    # Apply the shortest rotation from +z to `forward`.
    right = sub(right, scale(add(forward, _FORWARD), dot(right, forward) / (1 + forward[2])))
    return Axes(rotate_yaw(right, yaw_deg), rotate_yaw(cross(forward, right), yaw_deg), rotate_yaw(forward, yaw_deg))


@compiled
def rotate_yaw(point: Vector, yaw_deg: float) -> Vector:
    """Rotate a point to the right about the vertical axis."""
    if not yaw_deg:
        return point
    sine = math.sin(math.radians(yaw_deg))
    cosine = math.cos(math.radians(yaw_deg))
    return (point[0] * cosine + point[2] * sine, point[1], point[2] * cosine - point[0] * sine)


@compiled
def to_local(axes: Axes, offset: Vector) -> Vector:
    """Express a vector in a block's axes."""
    return (dot(offset, axes.right), dot(offset, axes.up), dot(offset, axes.forward))
