"""Collisions between the head and walls.

The game tests the head as one point, against a hitbox that is narrower, higher and later than the wall as drawn.

A wall is a record of its sides in metres, and of the times `start_s` and `end_s` at which its front and back pass the
head. Poses end in the shape (3, 7): a position and a quaternion for the head, the left hand and the right hand.
"""

import math

import numpy as np

from ghostplay import Floats, Row, Table, compiled
from ghostplay.vectors import vector
from ghostplay_beatsaber.course.constants import MAX_CLEARANCE_M
from ghostplay_beatsaber.rules.blades import search_sorted
from ghostplay_beatsaber.rules.block_pose import rotate_yaw

_INSET_FRACTION = 0.01  # of the wall's width, at each side
_RAISED_M = 0.1
_DELAY_S = 0.011  # the game's physics has the hitbox where it was a frame before


@compiled
def measure_clearances(walls: Table, times_s: Floats, poses: Floats, clearances_m: Floats) -> None:
    """Write each candidate motion's smallest distance between the head and a wall into `clearances_m`.

    `poses` is (plans, frames, 3, 7), where a plan is one candidate. A distance is negative inside a wall, and is capped
    at MAX_CLEARANCE_M.
    """
    for plan in range(len(poses)):
        clearances_m[plan] = MAX_CLEARANCE_M
    for wall in walls:
        for frame in range(search_sorted(times_s, wall.start_s + _DELAY_S), search_sorted(times_s, wall.end_s)):
            for plan in range(len(poses)):
                distance_m = _signed_distance_m(wall, poses[plan, frame, 0])
                clearances_m[plan] = min(clearances_m[plan], distance_m)


def find_entered_walls(walls: Table, times_s: Floats, poses: Floats) -> Table:
    """Return for each frame of a motion the index of the wall that the head is in, or -1."""
    wall_indices = np.full(len(times_s), -1)
    if len(walls):
        _mark_entered_walls(walls, times_s, poses, wall_indices)
    return wall_indices


@compiled
def _mark_entered_walls(walls: Table, times_s: Floats, poses: Floats, wall_indices: Table) -> None:
    """Write into `wall_indices` the index of the wall that the head is in, for each frame in which it is in one."""
    for index in range(len(walls)):
        wall = walls[index]
        for frame in range(search_sorted(times_s, wall.start_s + _DELAY_S), search_sorted(times_s, wall.end_s)):
            if _signed_distance_m(wall, poses[frame, 0]) < 0:
                wall_indices[frame] = index


@compiled
def _signed_distance_m(wall: Row, head: Floats) -> float:
    """Return the head's distance from a wall's cross-section. Inside is negative."""
    x_m, y_m, _ = rotate_yaw(vector(head), -wall.yaw_deg)
    horizontal_m: float = max(wall.left_m - x_m, x_m - wall.right_m) + _INSET_FRACTION * (wall.right_m - wall.left_m)
    vertical_m: float = max(wall.bottom_m + _RAISED_M - y_m, y_m - wall.top_m - _RAISED_M)
    if horizontal_m > 0 and vertical_m > 0:
        return math.hypot(horizontal_m, vertical_m)
    return max(horizontal_m, vertical_m)
