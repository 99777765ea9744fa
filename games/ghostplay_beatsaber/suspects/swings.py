"""Notes as a mapper reads them: in swings. Points in the plane are complex numbers x + iy."""

import cmath
import math

from attrs import define

from ghostplay import Table
from ghostplay_beatsaber.beatmap import Direction
from ghostplay_beatsaber.course.tables import Kind

_AT_ONCE_S, _TOGETHER_S, _DOTS_S, _SLIDER_S = 0.005, 0.03, 0.08, 0.15
_SLIDER_BEND_DEG = 50


@define
class Swing:
    colour: str
    start_s: float
    end_s: float
    first: complex  # where its first and last notes are
    last: complex
    heading: complex  # of length 1, or 0 where dots leave it open


def swings_of(targets: Table, hand: int) -> list[Swing]:
    swings: list[Swing] = []
    fields = ["time_s", "x_m", "y_m", "roll_rad", "direction", "kind"]
    for time_s, x_m, y_m, roll_rad, direction, kind in targets[targets["colour"] == hand][fields].tolist():
        place, heading = complex(x_m, y_m), 0j if direction == Direction.ANY else -1j * cmath.exp(1j * roll_rad)
        if swings and (kind == Kind.LINK or _goes_on(swings[-1], time_s, place, heading)):
            swing = swings[-1]
            way = (place - swing.last) * (time_s - swing.end_s > _AT_ONCE_S)  # dots in turn show the way too
            swing.end_s, swing.heading = time_s, swing.heading or heading or (way and way / abs(way))
            is_behind = swing.heading and ((place - swing.first) / swing.heading).real < 0
            swing.first, swing.last = (place, swing.last) if is_behind else (swing.first, place)
        else:
            swings.append(Swing(("red", "blue")[hand], time_s, time_s, place, place, heading))
    return swings


def angle_deg(a: complex, b: complex) -> float:
    return abs(math.degrees(cmath.phase(a * b.conjugate())))


def _goes_on(swing: Swing, time_s: float, place: complex, heading: complex) -> bool:
    """Stacks, towers and sliders are one swing."""
    gap_s, step, line = time_s - swing.end_s, place - swing.last, swing.heading or heading
    if gap_s <= _TOGETHER_S:
        return True
    in_line = not line or (angle_deg(step, line) < 70 and (not heading or angle_deg(heading, line) < _SLIDER_BEND_DEG))
    return gap_s <= (_SLIDER_S if swing.heading else _DOTS_S) and abs(step) > 0.1 and in_line
