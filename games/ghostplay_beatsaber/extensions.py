"""What the numbers of Mapping Extensions stand for. The game's own keep their meaning."""

import numpy as np

from ghostplay import Floats, Table

PRECISE = 1000  # from here up, and from its negative down, a value counts thousandths
FIRST_DOT, _FULL_TURN = 2000, 360  # a direction is an angle from PRECISE for an arrow, and from here for a dot
_WITH_BASE, _LAST_WALL_TYPE = 4001, 4_005_000


def cells_of(values: Table) -> Floats:
    """Columns, rows, widths or heights, in lanes and rows of the plain grid."""
    return np.where(np.abs(values) >= PRECISE, (values - np.sign(values) * PRECISE) / PRECISE, values)


def is_angle(directions: Table) -> Table:
    return np.asarray(
        np.isin(directions - directions % PRECISE, (PRECISE, FIRST_DOT)) & (directions % PRECISE <= _FULL_TURN)
    )


def rolls_rad(directions: Table) -> Floats:
    """The angles go clockwise from a cut downwards."""
    return np.asarray(-np.radians(directions % PRECISE))


def mirrored_columns(columns: Table) -> Table:
    """Return the values that the columns have in a left-handed play."""
    precise = np.where((columns >= PRECISE) & (columns < 4 * PRECISE), 5 * PRECISE, 3 * PRECISE) - columns
    return np.where(np.abs(columns) >= PRECISE, precise, 3 - columns)


def mirrored_angles(directions: Table) -> Table:
    """Return the values that directions which are angles have in a left-handed play."""
    degrees = directions % PRECISE
    return np.asarray(directions - degrees + (_FULL_TURN - degrees))


def wall_shape(kind: int) -> dict[str, int] | None:
    """The row and the height, as precise values, that a wall's type stands for in v2; None for one of the game's."""
    if not PRECISE <= kind <= _LAST_WALL_TYPE:
        return None
    height, base = divmod(kind - _WITH_BASE, PRECISE) if kind >= _WITH_BASE else (kind - PRECISE, 0)
    return {"_lineLayer": 1334 + base * 5000 // 750, "_height": PRECISE + 5 * height}
