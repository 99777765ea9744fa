"""Where a course's objects are at their time, for a player who stands at the origin and faces their lanes."""

import numpy as np

from ghostplay import FACING, Floats, Table
from ghostplay_beatsaber.course.tables import BLOCK_AHEAD_M


def block_centres(blocks: Table) -> Floats:
    return np.column_stack([blocks["x_m"], blocks["y_m"], np.full(len(blocks), BLOCK_AHEAD_M)])


def slab_boxes(slabs: Table) -> tuple[Floats, Floats]:
    """The centres and the sizes, as each slab's face reaches the head."""
    depth_m = (slabs["end_s"] - slabs["start_s"]) * slabs["njs"]
    near = np.column_stack([slabs["left_m"], slabs["bottom_m"], np.zeros(len(slabs))])
    far = np.column_stack([slabs["right_m"], slabs["top_m"], depth_m])
    return (near + far) / 2, far - near


def facings_of(targets: Table) -> Table:
    """One for each target that comes from another way than the one before."""
    firsts = targets[np.diff(targets["yaw_deg"], prepend=0) != 0]
    facings = np.zeros(len(firsts), FACING)
    facings["id"], facings["time_s"], facings["yaw_deg"] = np.arange(len(firsts)), firsts["time_s"], firsts["yaw_deg"]
    facings["seen_s"] = firsts["time_s"] - firsts["half_jump_s"]
    return facings
