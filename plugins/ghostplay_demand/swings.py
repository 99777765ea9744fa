"""Strikes grouped into each hand's swings. Points in the plane that faces the player are complex numbers x + iy."""

import numpy as np
from attrs import frozen

from ghostplay import Part, Table

SWING = np.dtype(
    [
        ("start_s", "f8"),
        ("end_s", "f8"),
        ("first", "c16"),  # where it meets its first strike, and its last
        ("last", "c16"),
        ("heading", "c16"),  # of length 1
        ("strikes", "f8"),  # how many it takes
        ("is_free", "?"),  # none of them has a direction
        ("is_backhand", "?"),
    ]
)

_AT_ONCE_S, _FREE_SLIDE_S, _SLIDE_S, _LINK_S = 0.02, 0.07, 0.11, 0.15
_FRESH_AFTER_S = 1.5  # after such a pause, a hand starts as it likes
_FOREHAND = -1j
_NEIGHBOUR_M = 0.1


@frozen(eq=False)
class Hand:
    """One hand's part of a level, mirrored if need be so that it looks like a right hand's."""

    side: int  # -1 on the left, 1 on the right
    rows: Table  # (its strikes,) where they are among all strikes
    places: Table  # (its strikes,)
    swing_of: Table  # (its strikes,) indices into `swings`
    swings: Table  # of SWING


def leaders_of(strikes: Table) -> Table:
    """Each strike's own index, but for a link, which needs no swing: that of the strike whose swing it rides on."""
    leaders = np.arange(len(strikes))
    for part in Part.LEFT, Part.RIGHT:
        rows = np.flatnonzero(strikes["parts"] == 1 << part)
        is_link = (strikes["wind_up_deg"][rows] == 0) & (np.diff(strikes["time_s"][rows], prepend=-np.inf) <= _LINK_S)
        if strikes["wind_up_deg"][rows].any():
            leaders[rows] = np.maximum.accumulate(np.where(is_link, 0, rows))
    return leaders


def hands_of(strikes: Table) -> tuple[Hand, Hand]:
    """The left hand and the right."""
    is_right = _is_right(strikes)
    return _hand(strikes, np.flatnonzero(~is_right), -1), _hand(strikes, np.flatnonzero(is_right), 1)


def _is_right(strikes: Table) -> Table:
    """Where either hand may strike, they take turns, and two strikes at once go each to its own side."""
    is_right = strikes["parts"] == 1 << Part.RIGHT
    for index in np.flatnonzero(strikes["parts"] == (1 << Part.LEFT | 1 << Part.RIGHT)).tolist():
        strike, earlier = strikes[index], strikes[index - 1]
        gap_s = strike["time_s"] - earlier["time_s"] if index else np.inf
        if gap_s <= _AT_ONCE_S:
            is_right[index] = strike["position"][0] > earlier["position"][0]
            is_right[index - 1] = not is_right[index]
        else:
            is_right[index] = strike["position"][0] > 0 if gap_s > _FRESH_AFTER_S else not is_right[index - 1]
    return np.asarray(is_right)


def _hand(strikes: Table, rows: Table, side: int) -> Hand:
    own = strikes[rows]
    places, arrows = (side * own[name][:, 0] + 1j * own[name][:, 1] for name in ("position", "direction"))
    begins = ~_goes_on(own, places, arrows)
    starts, swing_of = np.flatnonzero(begins), np.cumsum(begins) - 1
    swings = np.zeros(len(starts), SWING)
    if len(starts):
        swings["strikes"] = np.bincount(swing_of)
        swings["start_s"], swings["end_s"] = own["time_s"][starts], np.maximum.reduceat(own["time_s"], starts)
        _head(swings, np.add.reduceat(arrows, starts), np.add.reduceat(places, starts) / swings["strikes"])
        order = np.lexsort(((places / swings["heading"][swing_of]).real, own["time_s"].round(2), swing_of))
        swings["first"], swings["last"] = places[order[starts]], places[order[np.r_[starts[1:], 0] - 1]]
    return Hand(side, rows, places, swing_of, swings)


def _goes_on(own: Table, places: Table, arrows: Table) -> Table:
    """Whether each strike shares the swing of the one before."""
    gaps_s, steps = np.diff(own["time_s"], prepend=-np.inf), places - np.roll(places, 1)
    line = np.where(np.abs(np.roll(arrows, 1)) > 0, np.roll(arrows, 1), arrows)
    is_onward = (np.abs(steps) > _NEIGHBOUR_M) & ((steps * line.conj()).real >= 0) & ((arrows * line.conj()).real >= 0)
    slide_s = np.where(np.abs(line) > 0, _SLIDE_S, _FREE_SLIDE_S)
    return np.asarray((gaps_s <= _AT_ONCE_S) | (is_onward & (gaps_s <= slide_s)))


def _head(swings: Table, arrows: Table, centres: Table) -> None:
    """Fill in the headings. A free swing goes back the way that the last one came, and grips take turns."""
    swings["is_free"] = np.abs(arrows) < 0.1
    gaps_s = swings["start_s"] - np.r_[-np.inf, swings["end_s"][:-1]]
    headings, backhands = [-_FOREHAND], [True]
    for arrow, step, gap_s in zip(arrows.tolist(), np.diff(centres, prepend=0).tolist(), gaps_s.tolist(), strict=True):
        is_fresh = gap_s > _FRESH_AFTER_S
        heading = arrow if abs(arrow) >= 0.1 else _FOREHAND if is_fresh else (step - 1.5 * headings[-1]) or _FOREHAND
        heading /= abs(heading)
        is_reset = (heading / headings[-1]).real > 0.5
        is_plain = is_fresh or abs(heading.imag) > 0.9  # the direction alone tells the grip
        backhands.append((heading / _FOREHAND).real < -0.1 if is_plain else backhands[-1] == is_reset)
        headings.append(heading)
    swings["heading"], swings["is_backhand"] = headings[1:], backhands[1:]
