"""What the demand model reads of each strike: numbers about the goals around it, each under its cause."""

from collections.abc import Iterator, Sequence
from typing import TypeAlias

import numpy as np

from ghostplay import Floats, Table
from ghostplay_demand.swings import SWING, Hand, hands_of, leaders_of

Columns: TypeAlias = Iterator[tuple[str, Floats]]  # a cause, and a number for each swing or strike

_BACK, _AHEAD = 3, 2  # swings of the same hand
_BRISK_S, _FASTEST_S, _PAUSE_S = 0.25, 0.06, 3.0
_SPANS_S = (0.4, 1.2, 4.0)
_STAMINA_S = 20.0
_CHEST_M, _EYE_M, _FARTHEST_M = 1.3, 1.5, 2.5
_TOGETHER_S = 0.02

HASTE_BEFORE = _BACK - 1  # among the features of haste, the one for the gap before the swing


def features_of(strikes: Table) -> tuple[Floats, tuple[str, ...]]:
    """(strikes, features), and each feature's cause. The strikes are in order of time."""
    rows, leaders = np.unique(leaders_of(strikes), return_inverse=True)
    strikes = strikes[rows]
    strikes["position"] = strikes["position"].clip(-_FARTHEST_M, _FARTHEST_M)
    strikes["direction"][strikes["with_tip"]] = 0  # a hammer comes back by itself, so no stroke is a reset
    left, right = hands_of(strikes)
    parts = [list(_columns(strikes, hand, other)) for hand, other in ((left, right), (right, left))]
    table = np.empty((len(strikes), len(parts[0])), np.float32)
    for hand, columns in zip((left, right), parts, strict=True):
        table[hand.rows] = np.column_stack([values for _, values in columns])
    return table[leaders], tuple(cause for cause, _ in parts[0])


def features_due_to(cause: str, deviations: Floats, causes: Sequence[str]) -> Table:
    """Mark the features that a cause stands for, as a mask that broadcasts to (strikes, features).

    The features of pace count as "haste" for a swing that comes sooner than usual, and as "cold" for any other.

    Args:
        cause: Its name.
        deviations: (strikes, features), each less its usual value.
        causes: Each feature's, from `features_of`.
    """
    if cause not in ("haste", "cold"):
        return np.asarray(np.array(causes) == cause)
    is_pace = np.array(causes) == "haste"
    is_hasty = deviations[:, is_pace][:, HASTE_BEFORE] > 0
    return np.outer(is_hasty if cause == "haste" else ~is_hasty, is_pace)


def _columns(strikes: Table, hand: Hand, other: Hand) -> Columns:
    swings, others = hand.swings, other.swings.copy()
    for name in "first", "last", "heading":
        others[name] = -others[name].conj()
    yield from _own(strikes[hand.rows], hand)
    for part in _pace(swings), _flow(swings), _other_hand(swings, others), _context(swings, others):
        yield from ((cause, values[hand.swing_of]) for cause, values in part)


def _own(strikes: Table, hand: Hand) -> Columns:
    """The strike itself, and its place in its swing."""
    swings, places = hand.swings[hand.swing_of], hand.places - 1j * _CHEST_M
    heading, along = swings["heading"], places / swings["heading"]
    inside, extent = (hand.places - swings["first"]) / heading, (swings["last"] - swings["first"]) / heading
    yield "weak_hand", np.full(len(places), float(hand.side < 0))
    yield "crossing", (-places.real).clip(min=0)
    yield "reach", places.real.clip(min=0)
    yield "reach", np.abs(along.imag)
    yield "height", places.imag
    yield "height", places.imag.clip(min=0)
    yield "cramp", along.real
    yield "twist", heading.real
    yield "twist", np.abs(heading.real)
    yield "twist", heading.real * heading.imag
    yield "twist", heading.imag * np.where(swings["is_backhand"], 1, -1)
    yield "backhand", swings["is_backhand"] * 1.0
    yield "bend", swings["is_free"] * 1.0
    yield "bend", (np.abs(strikes["direction"]).sum(axis=1) == 0) * 1.0
    yield "stack", np.log(swings["strikes"].clip(max=4))
    yield "stack", (swings["end_s"] - swings["start_s"]).clip(max=0.2)
    for values in inside.real, np.abs(inside.imag), extent.real, np.abs(extent.imag):
        yield "stack", values


def _shifted(swings: Table, by: int) -> Table:
    """The swings so many later. Past either end of the level there are only ones that lie far off in time."""
    return _taken(swings, np.arange(len(swings)) + by)


def _taken(swings: Table, indices: Table) -> Table:
    ends = np.zeros(2, SWING)
    ends["start_s"] = ends["end_s"] = -1e9, 1e9
    ends["heading"] = 1
    return np.concatenate([ends[:1], swings, ends[1:]]).take(indices + 1, mode="clip")


def _gaps_s(earlier: Table, later: Table) -> Floats:
    gaps_s = later["start_s"] - earlier["end_s"]
    return np.asarray(np.where(np.abs(earlier["end_s"]) < 1e9, gaps_s, _PAUSE_S).clip(_FASTEST_S, _PAUSE_S))


def _haste(gaps_s: Floats) -> Floats:
    """1 at a brisk pace, 2 at most, and 0 after a pause."""
    return np.asarray(2 * _BRISK_S / (_BRISK_S + gaps_s) * (1 - gaps_s / _PAUSE_S))


def _pace(swings: Table) -> Columns:
    gaps_s = {by: _gaps_s(_shifted(swings, by), _shifted(swings, by + 1)) for by in range(-_BACK, _AHEAD)}
    for one in gaps_s.values():
        yield "haste", _haste(one)
    yield "haste", np.log(gaps_s[-1])
    yield "haste", np.log(gaps_s[0])
    for by in -2, -1:
        yield "rhythm", np.abs(np.log(gaps_s[by] / gaps_s[by + 1])).clip(max=1.5)


def _flow(swings: Table) -> Columns:
    """How each swing leads into the next, from a few back to one ahead. With time to spare, it matters less."""
    for by in range(-_BACK, 1):
        earlier, later = _shifted(swings, by), _shifted(swings, by + 1)
        haste, turn = _haste(_gaps_s(earlier, later)), -later["heading"] / earlier["heading"]
        step = (later["first"] - earlier["last"]) / (later if by < 0 else earlier)["heading"]
        sideways = "force" if by < 0 else "swerve"
        yield "turn", haste * np.abs(np.angle(turn))
        yield sideways, haste * np.abs(step.imag)
        yield "run_up", haste * step.real
        if by >= -1:
            across = later["first"] - earlier["last"]
            yield "turn", haste * turn.imag
            yield "turn", haste * (turn.real < -0.5)
            yield sideways, haste * step.imag
            yield sideways, haste * across.real
            yield "run_up", haste * across.imag
            yield sideways, haste**2 * np.abs(across)
    earlier = _shifted(swings, -2)
    near = np.sqrt(_haste(_gaps_s(earlier, swings)))
    yield "swerve", near * np.abs(swings["first"] - earlier["first"])
    yield "turn", near * np.abs(np.angle(swings["heading"] / earlier["heading"]))


def _other_hand(swings: Table, others: Table) -> Columns:
    """Its swing at the same moment, the one before and the one after."""
    first = others["start_s"].searchsorted(swings["start_s"] - _TOGETHER_S)
    after = others["start_s"].searchsorted(swings["start_s"] + _TOGETHER_S)
    for indices, weights in (first, after > first), (first - 1, 1), (after, 1):
        other = _taken(others, indices)
        near = weights * np.exp(-np.abs(other["start_s"] - swings["start_s"]) / _BRISK_S)
        apart, turn = other["first"] - swings["first"], other["heading"] / swings["heading"]
        yield "offbeat", near
        yield "offbeat", near * turn.real
        yield "offbeat", near * np.abs(turn.imag)
        yield "tangle", near * apart.real.clip(min=0)
        yield "tangle", near * np.exp(-(np.abs(apart) ** 2))
        yield "periphery", near * np.abs(apart)
        yield "periphery", near * apart.imag


def _context(swings: Table, others: Table) -> Columns:
    """Rolling densities, before and after each swing: of swings, and of what makes them awkward."""
    both = np.concatenate([swings, others])
    loads = np.concatenate([_loads(swings), _loads(others)])
    order, times_s = both["start_s"].argsort(kind="stable"), swings["start_s"]
    starts_s, sums = both["start_s"][order], np.vstack([np.zeros(loads.shape[1]), loads[order].cumsum(axis=0)])

    def rates(start_s: float, end_s: float) -> Floats:
        first, last = (starts_s.searchsorted(times_s + offset_s) for offset_s in (start_s, end_s))
        return np.asarray(np.log1p((sums[last] - sums[first]).clip(min=0) / (end_s - start_s)).T)

    for span_s in _SPANS_S:
        # Edges lie off the round times at which music puts its notes, so that rounding decides nothing.
        for start_s, end_s in (-1.037 * span_s, -_TOGETHER_S), (_TOGETHER_S, 1.037 * span_s):
            yield from zip(("crowding", "turn", "force", "late_sight"), rates(start_s, end_s), strict=True)
    yield from (("fatigue", values) for values in rates(-1.037 * _STAMINA_S, -_TOGETHER_S)[:3])


def _loads(swings: Table) -> Floats:
    """(swings, 4): 1, how far it turns from straight back, how far the hand is thrown, and whether it is in the way."""
    earlier = _shifted(swings, -1)
    haste, place = _haste(_gaps_s(earlier, swings)), swings["first"]
    turns = haste * np.abs(np.angle(-swings["heading"] / earlier["heading"]))
    throws_m = haste * np.abs(((place - earlier["last"]) / swings["heading"]).imag)
    return np.column_stack([np.ones(len(swings)), turns, throws_m, np.abs(place - 1j * _EYE_M) < 0.4])
