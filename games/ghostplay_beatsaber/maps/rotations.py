"""Rotation events, which turn the lanes in 90 and 360 degree levels."""

from collections.abc import Mapping

import numpy as np

from ghostplay import Floats, Table

# A late event does not affect the objects at its own time, and an early one does.
ROTATION = np.dtype([("time_s", "f8"), ("angle_deg", "f8"), ("is_late", "?")])

_SAME_TIME_S = 1e-4
_MAX_ANGLE_DEG = 1e6


def make_rotations(times_s: Floats, angles_deg: Floats, is_late: Table) -> Table:
    """Build rows of ROTATION. A positive angle turns the lanes to the right."""
    rotations = np.zeros(len(times_s), ROTATION)
    rotations["time_s"] = times_s
    rotations["angle_deg"] = angles_deg.clip(-_MAX_ANGLE_DEG, _MAX_ANGLE_DEG)
    rotations["is_late"] = is_late
    return rotations


def apply_rotations(tables: Mapping[str, Table], rotations: Table) -> dict[str, Table]:
    """Return copies of the tables, with all earlier rotations added to each object's `yaw_deg`.

    Each yaw is then unwrapped to within 180 degrees of the previous note's, as a player turns the shorter way.

    `tables` holds a structured array for each kind of object by name, and must include "notes".
    """
    starts_s = rotations["time_s"] + np.where(rotations["is_late"], _SAME_TIME_S, -_SAME_TIME_S)
    order = starts_s.argsort(kind="stable")
    totals_deg = np.r_[0, rotations["angle_deg"][order].cumsum()]
    rotated = {name: rows.copy() for name, rows in tables.items()}
    for rows in rotated.values():
        rows["yaw_deg"] += totals_deg[starts_s[order].searchsorted(rows["time_s"])]
    notes = rotated["notes"]
    facings_deg = np.unwrap(np.r_[0, notes["yaw_deg"]], period=360)  # at the start, and then at each note
    for name, rows in rotated.items():
        indices = np.arange(len(rows)) + 1 if name == "notes" else notes["time_s"].searchsorted(rows["time_s"])
        rows["yaw_deg"] = facings_deg[indices] + (rows["yaw_deg"] - facings_deg[indices] + 180) % 360 - 180
    return rotated
