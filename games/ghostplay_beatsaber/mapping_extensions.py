"""Decoding the positions, angles and wall types of the mod Mapping Extensions.

Values of the unmodded game keep their meaning. From 1000 up, or -1000 down, a position is a "precision" value, which
counts thousandths of a cell. A direction from 1000 up is an angle.
"""

import numpy as np

from ghostplay import Floats, Table

PRECISION = 1000
FIRST_DOT_ANGLE = 2000  # angles count from 1000 for an arrow note, and from here for a dot note

_FULL_TURN_DEG = 360
_FIRST_RAISED_WALL_TYPE = 4001  # from here up, a wall's type encodes its start height as well as its height
_LAST_WALL_TYPE = 4_005_000


def to_cells(values: Table) -> Floats:
    """Convert columns, rows, widths or heights to units of one grid cell."""
    return np.where(np.abs(values) >= PRECISION, (values - np.sign(values) * PRECISION) / PRECISION, values)


def is_angle(directions: Table) -> Table:
    """Return whether each cut direction encodes an angle."""
    degrees = directions % PRECISION
    return np.asarray(np.isin(directions - degrees, (PRECISION, FIRST_DOT_ANGLE)) & (degrees <= _FULL_TURN_DEG))


def angles_to_rolls_rad(directions: Table) -> Floats:
    """Convert encoded angles, which go clockwise from a downward cut, to anticlockwise angles in radians."""
    return np.asarray(-np.radians(directions % PRECISION))


def mirror_columns(columns: Table) -> Table:
    """Return the values that the columns have when the level is mirrored for a left-handed player."""
    is_inside_grid = (columns >= PRECISION) & (columns < 4 * PRECISION)
    precise = np.where(is_inside_grid, 5 * PRECISION, 3 * PRECISION) - columns
    return np.where(np.abs(columns) >= PRECISION, precise, 3 - columns)


def mirror_angles(directions: Table) -> Table:
    """Return the values that encoded angles have when the level is mirrored for a left-handed player."""
    degrees = directions % PRECISION
    return np.asarray(directions - degrees + (_FULL_TURN_DEG - degrees))


def decode_wall_type(wall_type: int) -> dict[str, int] | None:
    """Return the row and height that a v2 wall type encodes, as precision values, or None if it is not the mod's."""
    if not PRECISION <= wall_type <= _LAST_WALL_TYPE:
        return None
    if wall_type >= _FIRST_RAISED_WALL_TYPE:
        height, start_height = divmod(wall_type - _FIRST_RAISED_WALL_TYPE, PRECISION)
    else:
        height = wall_type - PRECISION
        start_height = 0
    return {"_lineLayer": 1334 + start_height * 5000 // 750, "_height": PRECISION + 5 * height}
