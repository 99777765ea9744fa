"""Which way each object's lanes face, in a level whose lanes turn."""

from collections.abc import Mapping

import numpy as np

from ghostplay import Floats, Table

TURN = np.dtype([("time_s", "f8"), ("by_deg", "f8"), ("is_late", "?")])  # a late one spares the objects at its own time

_SAME_TIME_S = 1e-4
_MOST_DEG = 1e6


def turns_of(times_s: Floats, by_deg: Floats, is_late: Table) -> Table:
    turns = np.zeros(len(times_s), TURN)
    turns["time_s"], turns["by_deg"], turns["is_late"] = times_s, by_deg.clip(-_MOST_DEG, _MOST_DEG), is_late
    return turns


def with_yaws(tables: Mapping[str, Table], turns: Table) -> dict[str, Table]:
    """The objects with the turns before them added to any lanes of their own.

    Each angle is then given the nearest way round from the note before it, as that is how a player turns.
    """
    from_s = turns["time_s"] + np.where(turns["is_late"], _SAME_TIME_S, -_SAME_TIME_S)
    order, tables = from_s.argsort(kind="stable"), {name: rows.copy() for name, rows in tables.items()}
    for rows in tables.values():
        rows["yaw_deg"] += np.r_[0, turns["by_deg"][order].cumsum()][from_s[order].searchsorted(rows["time_s"])]
    facing = np.unwrap(np.r_[0, tables["notes"]["yaw_deg"]], period=360)
    for name, rows in tables.items():
        before = np.arange(len(rows)) + 1 if name == "notes" else tables["notes"]["time_s"].searchsorted(rows["time_s"])
        rows["yaw_deg"] = facing[before] + (rows["yaw_deg"] - facing[before] + 180) % 360 - 180
    return tables
