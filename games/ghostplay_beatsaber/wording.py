"""Describing objects, positions and durations in the words of a map editor.

A cell is the complex number `column + 1j * row`, and a direction is a complex number of length 1. Users see lanes
counted from 1 on the left.
"""

import cmath
import math
from fractions import Fraction

from ghostplay_beatsaber.course.tables import Kind

COLOURS = ("red", "blue")  # by hand

_ROWS = ("bottom", "middle", "top")
_DIRECTIONS = ("right", "up-right", "up", "up-left", "left", "down-left", "down", "down-right")
_BEAT_DIVISIONS = (4, 6, 8, 12, 16, 32)  # the precisions that editors snap to
_SNAP_TOLERANCE_BEATS = 0.004


def describe_direction(direction: complex) -> str:
    """Name the nearest of the eight cut directions, such as "down-left"."""
    return _DIRECTIONS[round(cmath.phase(direction) / (math.pi / 4)) % 8]


def describe_cell(cell: complex) -> str:
    """Name the nearest grid cell, such as "lane 1, top row"."""
    row = min(max(round(cell.imag), 0), 2)
    return f"lane {round(cell.real) + 1}, {_ROWS[row]} row"


def describe_lanes(column: int, width: int) -> str:
    """Name the lanes that a wall covers, such as "lanes 1 to 2"."""
    return f"lane {column + 1}" if width == 1 else f"lanes {column + 1} to {column + width}"


def describe_block(hand: int, cell: complex, arrow: complex, kind: int = Kind.NOTE) -> str:
    """Name a note, chain link or bomb, such as "the red down note (lane 2, bottom row)". A dot's `arrow` is 0."""
    if kind == Kind.BOMB:
        return f"the bomb ({describe_cell(cell)})"
    if kind == Kind.LINK:
        noun = "link"
    elif arrow:
        noun = f"{describe_direction(arrow)} note"
    else:
        noun = "dot"
    return f"the {COLOURS[hand]} {noun} ({describe_cell(cell)})"


def format_duration(beats: float) -> str:
    """Format a duration as a fraction, such as "1 1/2 beats", or as a decimal if no editor precision fits it."""
    candidates = (Fraction(round(beats * division), division) for division in _BEAT_DIVISIONS)
    fraction = next((candidate for candidate in candidates if abs(candidate - beats) <= _SNAP_TOLERANCE_BEATS), None)
    if not fraction:
        return f"{round(beats, 2):g} beats"
    mixed_number = " ".join(str(part) for part in divmod(fraction, 1) if part)
    return f"{mixed_number} beats" if fraction > 1 else f"{mixed_number} beat"


def format_beat(beat: float) -> str:
    """Format a position in the song, such as "beat 12.5"."""
    return f"beat {round(beat, 3):g}"
