"""The rows of a course, and the measures of the playing field."""

from enum import IntEnum

import numpy as np

LANE_M = 0.6
ROW_TOPS_M = np.array([0.85, 1.4, 1.9])  # where a note's jump peaks, for a player of 1.8 m
FLOOR_M = 0.25  # where the jump starts
BLOCK_AHEAD_M = 0.9  # how far ahead of the head a block is at its time
WALL_AHEAD_M = 0.65
MISSED_AFTER_S = 0.15
BLADE_M = 1.0
NOTE_SIZE_M = 0.45  # as drawn
BOMB_RADIUS_M = 0.18

BEFORE_POINTS, AFTER_POINTS, CENTRE_POINTS, LINK_POINTS = 70, 30, 15, 20
BEFORE_DEG, AFTER_DEG = 100.0, 60.0  # the swing that earns them in full
LEEWAY_DEG = 60.0


class Kind(IntEnum):
    NOTE = 0
    CHAIN_HEAD = 1
    LINK = 2
    BOMB = 3


BLOCK = np.dtype(
    [
        ("time_s", "f8"),
        ("kind", "i8"),
        ("colour", "i8"),  # the hand that should cut it; -1 for a bomb
        ("column", "i8"),  # as this player meets it; a link has its chain head's
        ("row", "i8"),
        ("direction", "i8"),
        ("x_m", "f8"),
        ("y_m", "f8"),  # at the top of its jump
        ("roll_rad", "f8"),  # 0 for a cut downwards; a quarter turn more for one to the right
        ("njs", "f8"),
        ("half_jump_s", "f8"),
        ("max_points", "i8"),
        ("arc_head", "?"),
        ("arc_tail", "?"),
    ],
    align=True,
)
"""Anything that a saber can touch."""

SLAB = np.dtype(
    [
        ("start_s", "f8"),  # from when to when it is level with the head
        ("end_s", "f8"),
        ("left_m", "f8"),
        ("right_m", "f8"),
        ("bottom_m", "f8"),
        ("top_m", "f8"),
        ("njs", "f8"),
        ("half_jump_s", "f8"),
        ("wall", "i8"),  # its row in the beatmap's walls
    ]
)
"""The space that a wall takes."""
