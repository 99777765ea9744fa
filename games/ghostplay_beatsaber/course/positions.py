"""Where a level's objects are when they are due, for a player who stands at the origin and faces their lanes.

The inputs are structured arrays that are already in metres. A block is a note, a chain link or a bomb.
"""

import numpy as np

from ghostplay import FACING, Floats, Table
from ghostplay_beatsaber.course.constants import BLOCK_AHEAD_M


def block_centres(blocks: Table) -> Floats:
    """Return a (blocks, 3) array of each block's centre, in metres."""
    return np.column_stack([blocks["x_m"], blocks["y_m"], np.full(len(blocks), BLOCK_AHEAD_M)])


def wall_centres_and_sizes(walls: Table) -> tuple[Floats, Floats]:
    """Return each wall's centre and size when its front face reaches the head, both (walls, 3) in metres."""
    depth_m = (walls["end_s"] - walls["start_s"]) * walls["njs"]
    near = np.column_stack([walls["left_m"], walls["bottom_m"], np.zeros(len(walls))])
    far = np.column_stack([walls["right_m"], walls["top_m"], depth_m])
    return (near + far) / 2, far - near


def facing_goals(targets: Table) -> Table:
    """Return where the player must turn to face the lanes, in a 90 or 360 degree level.

    `targets` are the notes and chain links. The result has a row for each whose lanes are rotated differently from the
    previous one's: its time, the yaw to face, and when it comes into view.
    """
    rotated = targets[np.diff(targets["yaw_deg"], prepend=0) != 0]
    facings = np.zeros(len(rotated), FACING)
    facings["id"] = np.arange(len(rotated))
    facings["time_s"] = rotated["time_s"]
    facings["yaw_deg"] = rotated["yaw_deg"]
    facings["seen_s"] = rotated["time_s"] - rotated["half_jump_s"]
    return facings
