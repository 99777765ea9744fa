"""Walls that leave the head no room, or no time."""

import heapq
import itertools
from collections.abc import Iterator

import numpy as np

from ghostplay import Row, Severity, Suspect, Table
from ghostplay.thresholds import is_over, is_under
from ghostplay_beatsaber import words
from ghostplay_beatsaber.checks.reading import EYE_M, Reading, suspect
from ghostplay_beatsaber.course.tables import LANE_M

_STANCES_X_M = np.linspace(-0.85, 0.85, 18)  # where a head can go with the notes still in reach
_STANCES_Y = np.linspace(0.55, 1, 8)  # as shares of the eyes' height
_MIDDLE_M = 0.15  # how far a head sways
_DUCK_M = 1.0  # a wall that ends higher can be ducked under
_BLINK_S = 0.02  # a wall this short can pass between two frames
_RECOVER_S = 0.25
_RAPID_PER_S, _MOST_PER_S = 2.5, 3.5
_LONG_CROUCH_S, _STAND_UP_S = 4.0, 0.5


def wall_named(slab: Row) -> str:
    column, width = round(slab["left_m"] / LANE_M) + 2, round((slab["right_m"] - slab["left_m"]) / LANE_M)
    return f"the wall ({words.lanes(column, width)})"


def in_the_way(slabs: Table) -> Table:
    """The walls that a player who stands upright in the middle must mind."""
    is_central = (slabs["left_m"] < _MIDDLE_M) & (slabs["right_m"] > -_MIDDLE_M)
    return slabs.compress(is_central & (slabs["bottom_m"] < EYE_M + _MIDDLE_M) & (slabs["top_m"] > EYE_M - _MIDDLE_M))


def tight_walls(reading: Reading) -> Iterator[Suspect]:
    for slab in in_the_way(reading.course.slabs):
        yield _at(slab, "tight wall", f"the head has too far to go in the time, to get past {wall_named(slab)}", None)


def dodges(reading: Reading) -> Iterator[Suspect]:
    slabs = in_the_way(reading.course.slabs)
    latest: dict[int, Row] = {}  # by the side that it blocks, the wall that ends last
    turned_s, blocked = -np.inf, 0  # when the head last had to change sides, and away from which
    for slab in slabs[(slabs["bottom_m"] < _DUCK_M) & ~_stances_blocked(slabs).all(axis=1)]:
        sides = [side for side, edge_m in ((-1, -slab["left_m"]), (1, slab["right_m"])) if edge_m > _MIDDLE_M]
        if len(sides) == 2:
            what = f"{wall_named(slab)} covers both middle lanes, and sends the player to the edge of their room"
            yield _at(slab, "danger dash", what, Severity.WARNING)
        elif (other := latest.get(-sides[0])) is not None and blocked != sides[0]:
            free_s = slab["start_s"] - other["end_s"]
            since_s = max(slab["start_s"] - turned_s, 1e-3)
            is_rushed = is_under(free_s, _RECOVER_S)
            if not is_over(since_s, 1 / _RAPID_PER_S):
                what = f"{wall_named(slab)} sends the head back across after {reading.gap(turned_s, slab['start_s'])}"
                at_least = Severity.WARNING if is_rushed or is_under(since_s, 1 / _MOST_PER_S) else Severity.INFO
                yield _at(slab, "rapid wall dodge", f"{what}, at {min(1 / since_s, 99):.1f} dodges a second", at_least)
            elif is_rushed:
                time = reading.gap(other["end_s"], slab["start_s"]) if is_over(free_s, _BLINK_S) else "no time"
                what = f"{wall_named(slab)} leaves {time} to get across from behind {wall_named(other)}"
                yield _at(slab, "danger dash", what, Severity.WARNING)
        if len(sides) == 1 and blocked != sides[0]:
            turned_s, blocked = slab["start_s"], sides[0]
        latest |= {side: slab for side in sides if side not in latest or latest[side]["end_s"] < slab["end_s"]}


def crouches(reading: Reading) -> Iterator[Suspect]:
    slabs = in_the_way(reading.course.slabs)
    is_high = slabs["bottom_m"] >= _DUCK_M
    low = slabs[~is_high]
    for start_s, end_s in _joined(slabs[is_high & (slabs["left_m"] < -_MIDDLE_M) & (slabs["right_m"] > _MIDDLE_M)]):
        if not is_under(end_s - start_s, _LONG_CROUCH_S):
            what = f"the player must stay down for {reading.gap(start_s, end_s)}, which is {end_s - start_s:.0f} s"
            yield suspect("long crouch", (start_s, start_s), what, Severity.INFO, incident="wall")
        for slab in low[is_under(low["start_s"], end_s - _BLINK_S) & is_over(low["end_s"], start_s + _BLINK_S)][:1]:
            span_s = max(start_s, slab["start_s"]), min(end_s, slab["end_s"])
            what = f"the player must duck and lean past {wall_named(slab)} at once"
            yield suspect("corner crouch", span_s, what, Severity.INFO, incident="wall")


def _joined(slabs: Table) -> Iterator[tuple[float, float]]:
    """The spans of walls that follow each other too closely to stand up between."""
    ends_s = np.maximum.accumulate(slabs["end_s"])
    firsts = np.flatnonzero(is_over(slabs["start_s"] - np.r_[-np.inf, ends_s[:-1]][: len(slabs)], _STAND_UP_S)).tolist()
    for first, end in itertools.pairwise([*firsts, len(slabs)]):
        yield float(slabs["start_s"][first]), float(ends_s[end - 1])


def dead_ends(reading: Reading) -> Iterator[Suspect]:
    """Moments at which the walls together leave no stance free."""
    slabs, blocked = reading.course.slabs, _stances_blocked(reading.course.slabs)
    cover, present = np.zeros(blocked.shape[1], int), list[tuple[float, int]]()
    for index in np.flatnonzero(blocked.any(axis=1)).tolist():
        start_s = float(slabs["start_s"][index])
        while present and not is_over(present[0][0], start_s):
            cover -= blocked[heapq.heappop(present)[1]]
        heapq.heappush(present, (float(slabs["end_s"][index]), index))
        cover += blocked[index]
        if cover.all():
            end_s = min(end_s for end_s, other in present if (cover[blocked[other]] == 1).any() or other == index)
            what = f"from {wall_named(slabs[index])} on, neither leaning nor ducking clears the walls"
            at_least = Severity.ERROR if is_over(end_s - start_s, _BLINK_S) else Severity.WARNING
            yield suspect("wall with no way past", (start_s, end_s), what, at_least, Severity.ERROR, "wall")


def _stances_blocked(slabs: Table) -> Table:
    """(slabs, stances)"""
    x_m, y_m = (grid.ravel() for grid in np.meshgrid(_STANCES_X_M, EYE_M * _STANCES_Y))
    left, right, bottom, top = (slabs[side][:, None] for side in ("left_m", "right_m", "bottom_m", "top_m"))
    return np.asarray((left < x_m) & (x_m < right) & (bottom < y_m) & (y_m < top))


def _at(slab: Row, kind: str, what: str, at_least: Severity | None) -> Suspect:
    """It starts at the wall's own beat, a little before its face reaches the head."""
    return suspect(kind, (slab["time_s"], slab["end_s"]), what, at_least, incident="wall")
