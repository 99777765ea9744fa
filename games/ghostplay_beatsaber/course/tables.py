"""The rows of a course, and the measures of the playing field."""

from enum import IntEnum

import numpy as np

from ghostplay import Floats, Table

LANE_M = 0.6
ROW_TOPS_M = np.array([0.85, 1.4, 1.9])  # where a note's jump peaks, for a player of 1.8 m
FLOOR_M = 0.25  # where the jump starts
BLOCK_AHEAD_M = 0.9  # how far ahead of the head a block is at its time
WALL_AHEAD_M = 0.65
MISSED_AFTER_S = 0.15
REACH_M = 2.4  # no arm and blade get to a block that has farther than this to come
# Clearance beyond this earns nothing, or a selector would give up notes to stand ever farther from a wall.
AMPLE_CLEARANCE_M = 0.05
BLADE_M = 1.0
NOTE_SIZE_M = 0.45  # as drawn
BOMB_RADIUS_M = 0.18

BEFORE_POINTS, AFTER_POINTS, CENTRE_POINTS, LINK_POINTS = 70, 30, 15, 20
BEFORE_DEG, AFTER_DEG = 100.0, 60.0  # the swing that earns them in full
LEEWAY_DEG = 60.0
WIDEST_CUT_M = 0.3  # a cut this far from the centre earns nothing for it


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
        ("idle_hand", "i8"),  # a hand that holds no saber, or -1
        ("column", "i8"),  # as this player meets it; a link has its chain head's, and one off the grid the nearest
        ("row", "i8"),
        ("direction", "i8"),
        ("x_m", "f8"),
        ("y_m", "f8"),  # at the top of its jump
        ("roll_rad", "f8"),  # 0 for a cut downwards; a quarter turn more for one to the right
        ("yaw_deg", "f8"),  # all of the above is in its own lanes, which are turned this far to the right
        ("njs", "f8"),
        ("half_jump_s", "f8"),
        ("lead_s", "f8"),  # how long before its time it can be touched
        ("max_points", "i8"),
        # As the map has them, never rounded or mirrored. A chain's last link has its tail's column and row.
        ("raw_column", "i8"),
        ("raw_row", "i8"),
        ("raw_direction", "i8"),
        ("is_tall", "?"),  # a dot's good box is
        ("arc_head", "?"),
        ("arc_tail", "?"),  # also a note at a chain's tail, which the game scores alike
        ("is_off_grid", "?"),
    ],
    align=True,
)
"""Anything that a saber can touch."""

SLAB = np.dtype(
    [
        ("time_s", "f8"),
        ("start_s", "f8"),  # from when to when it is level with the head
        ("end_s", "f8"),
        ("left_m", "f8"),
        ("right_m", "f8"),
        ("bottom_m", "f8"),
        ("top_m", "f8"),
        ("yaw_deg", "f8"),
        ("njs", "f8"),
        ("half_jump_s", "f8"),
    ]
)
"""The space that a wall takes."""

_MAX_POINTS = np.array([BEFORE_POINTS + AFTER_POINTS + CENTRE_POINTS, BEFORE_POINTS + CENTRE_POINTS, LINK_POINTS, 0])
_KIND_NAMES = np.array(["note", "chain head", "link"])


def max_points(blocks: Table) -> Table:
    """Return the most that each block can earn. A chain's head that meets an arc gets the after-swing too."""
    is_whole = (blocks["kind"] == Kind.CHAIN_HEAD) & (blocks["arc_head"] | blocks["arc_tail"])
    return np.asarray(_MAX_POINTS[blocks["kind"]] + AFTER_POINTS * is_whole)


def labels_of(targets: Table) -> dict[str, Table]:
    """What tells a target from others at its time."""
    return {"kind": _KIND_NAMES[targets["kind"]], **{name: targets[name] for name in ("column", "row", "colour")}}


def measures_of(blocks: Table, is_good: Table, distances_m: Floats, before: Floats) -> dict[str, Floats]:
    """The measures of a Result. A link is not aimed at, and an arc's tail gets its swing free."""
    is_cut = is_good & (blocks["kind"] != Kind.LINK)
    return {
        "aim_m": np.where(is_cut, distances_m, np.nan),
        "size": np.where(is_cut & ~blocks["arc_tail"], before, np.nan),
    }
