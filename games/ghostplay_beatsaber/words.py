"""Places, directions and gaps in an editor's words. Lanes count from 1 on the left."""

import cmath
import math
from fractions import Fraction

from ghostplay_beatsaber.course.tables import Kind

COLOURS = "red", "blue"

_ROWS = "bottom", "middle", "top"
_WAYS = "right", "up-right", "up", "up-left", "left", "down-left", "down", "down-right"
_SNAPS = 4, 6, 8, 12, 16, 32


def way(direction: complex) -> str:
    return _WAYS[round(cmath.phase(direction) / (math.pi / 4)) % 8]


def cell(place: complex) -> str:
    return f"lane {round(place.real) + 1}, {_ROWS[min(max(round(place.imag), 0), 2)]} row"


def lanes(column: int, width: int) -> str:
    return f"lane {column + 1}" if width == 1 else f"lanes {column + 1} to {column + width}"


def block(hand: int, place: complex, arrow: complex, kind: int = Kind.NOTE) -> str:
    if kind == Kind.BOMB:
        return f"the bomb ({cell(place)})"
    what = "link" if kind == Kind.LINK else f"{way(arrow)} note" if arrow else "dot"
    return f"the {COLOURS[hand]} {what} ({cell(place)})"


def beats(count: float) -> str:
    """A length as a fraction of a beat, if it is close to one that editors snap to."""
    snapped = (Fraction(round(count * parts), parts) for parts in _SNAPS)
    if not (fraction := next((one for one in snapped if abs(one - count) <= 0.004), None)):
        return f"{round(count, 2):g} beats"
    whole, part = divmod(fraction, 1)
    return " ".join(str(one) for one in (whole, part) if one) + (" beats" if fraction > 1 else " beat")


def beat(number: float) -> str:
    return f"beat {round(number, 3):g}"
