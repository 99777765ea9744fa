"""Input features for a model of how hard each swing of a VR rhythm game level is, taken from the swings around it.

Each feature is yielded as (cause, values). The cause is a label for the kind of difficulty that the feature measures,
and is used to explain predictions. Trained weights depend on the order of the features.

`swings` is a structured array with a row for each swing of one hand: its `start_s`, `end_s` and unit `direction`, and
the positions of the `first` and `last` notes that it hits. Positions and directions are complex numbers x + iy, in
metres, with +x away from the body. Dividing by a swing's direction rotates a vector, so that its real part lies along
the swing and its imaginary part across it.
"""

from collections.abc import Iterator
from typing import TypeAlias

import numpy as np

from ghostplay import Floats, Table
from ghostplay_demand.swings import SIMULTANEOUS_S, SWING

FeatureColumns: TypeAlias = Iterator[tuple[str, Floats]]  # a cause, and a value for each swing or note

_SWINGS_BEFORE = 3  # of the same hand
_SWINGS_AFTER = 2
PREVIOUS_GAP_INDEX = _SWINGS_BEFORE - 1  # among the "haste" features, that of the gap just before the swing

_MIN_GAP_S = 0.06
_FAST_GAP_S = 0.25
_MAX_GAP_S = 3.0  # a longer gap is a pause, whatever its length
_MAX_LOG_GAP_RATIO = 1.5
_PADDING_TIME_S = 1e9  # the dummy swings beyond the ends of a level are this far away

_DENSITY_WINDOWS_S = (0.4, 1.2, 4.0)
_FATIGUE_WINDOW_S = 20.0
_OFF_GRID_FACTOR = 1.037  # moves a window's edge off the beat, where rounding would decide whether a note is inside
_EYE_HEIGHT_M = 1.5
_VISION_BLOCK_RADIUS_M = 0.4


def sequence_features(swings: Table, other_swings: Table) -> FeatureColumns:
    """Yield the features of each of one hand's swings. The other hand's swings must be in the same coordinates."""
    yield from _pace_features(swings)
    yield from _flow_features(swings)
    yield from _other_hand_features(swings, other_swings)
    yield from _density_features(swings, other_swings)


def _pace_features(swings: Table) -> FeatureColumns:
    """Yield the gaps in time between nearby swings ("haste"), and the changes from one gap to the next ("rhythm")."""
    gaps_s = {  # -1 is the gap before each swing, and 0 the gap after it
        offset: _gaps_s(_shift(swings, offset), _shift(swings, offset + 1))
        for offset in range(-_SWINGS_BEFORE, _SWINGS_AFTER)
    }
    for gap_s in gaps_s.values():
        yield "haste", _pace(gap_s)
    yield "haste", np.log(gaps_s[-1])
    yield "haste", np.log(gaps_s[0])
    for offset in -2, -1:
        yield "rhythm", np.abs(np.log(gaps_s[offset] / gaps_s[offset + 1])).clip(max=_MAX_LOG_GAP_RATIO)


def _flow_features(swings: Table) -> FeatureColumns:
    """Yield how the hand must turn and travel between consecutive swings, from three before each swing to one after.

    "turn" is how far a swing is from simply reversing the previous one. "force" is sideways travel on the way to the
    swing, and "swerve" is sideways travel on the way from it. "run_up" is travel along the swing, or vertically. All of
    these are harder at speed, so they are multiplied by `_pace`, which is higher for a shorter gap.
    """
    for offset in range(-_SWINGS_BEFORE, 1):
        earlier = _shift(swings, offset)
        later = _shift(swings, offset + 1)
        is_before = offset < 0
        pace = _pace(_gaps_s(earlier, later))
        rotation = -later["direction"] / earlier["direction"]  # 1 if the later swing goes straight back
        travel = later["first"] - earlier["last"]
        rotated_travel = travel / (later if is_before else earlier)["direction"]
        sideways_cause = "force" if is_before else "swerve"
        yield "turn", pace * np.abs(np.angle(rotation))
        yield sideways_cause, pace * np.abs(rotated_travel.imag)
        yield "run_up", pace * rotated_travel.real
        if offset >= -1:  # the transitions into and out of the swing itself get more detail
            yield "turn", pace * rotation.imag
            yield "turn", pace * (rotation.real < -0.5)  # both swings go the same way, so the hand must return
            yield sideways_cause, pace * rotated_travel.imag
            yield sideways_cause, pace * travel.real
            yield "run_up", pace * travel.imag
            yield sideways_cause, pace**2 * np.abs(travel)

    # In a plain back-and-forth pattern, each swing repeats the one two before it.
    two_before = _shift(swings, -2)
    weight = np.sqrt(_pace(_gaps_s(two_before, swings)))
    yield "swerve", weight * np.abs(swings["first"] - two_before["first"])
    yield "turn", weight * np.abs(np.angle(swings["direction"] / two_before["direction"]))


def _other_hand_features(swings: Table, other_swings: Table) -> FeatureColumns:
    """Yield how each swing relates to three swings of the other hand: the simultaneous, the previous and the next.

    "offbeat" measures whether the hands move independently, in time and in direction. "tangle" measures whether they
    are crossed or close together, and "periphery" whether they are far apart. The further apart in time two swings are,
    the less they count.
    """
    simultaneous = other_swings["start_s"].searchsorted(swings["start_s"] - SIMULTANEOUS_S)
    following = other_swings["start_s"].searchsorted(swings["start_s"] + SIMULTANEOUS_S)
    has_simultaneous = following > simultaneous
    for indices, is_counted in (simultaneous, has_simultaneous), (simultaneous - 1, True), (following, True):
        other = _take_padded(other_swings, indices)
        weight = is_counted * np.exp(-np.abs(other["start_s"] - swings["start_s"]) / _FAST_GAP_S)
        separation = other["first"] - swings["first"]
        rotation = other["direction"] / swings["direction"]
        yield "offbeat", weight
        yield "offbeat", weight * rotation.real
        yield "offbeat", weight * np.abs(rotation.imag)
        yield "tangle", weight * separation.real.clip(min=0)  # how far the hands are crossed
        yield "tangle", weight * np.exp(-(np.abs(separation) ** 2))
        yield "periphery", weight * np.abs(separation)
        yield "periphery", weight * separation.imag


def _density_features(swings: Table, other_swings: Table) -> FeatureColumns:
    """Yield how busy both hands are, in windows of several lengths before and after each swing.

    Each window gives four rates per second: of swings ("crowding"), of turning ("turn"), of sideways travel ("force"),
    and of notes at eye level, which block the view ("late_sight"). The first three are also measured over a long window
    before the swing ("fatigue").
    """
    starts_s = np.concatenate([swings["start_s"], other_swings["start_s"]])
    loads = np.concatenate([_swing_loads(swings), _swing_loads(other_swings)])
    order = starts_s.argsort(kind="stable")
    sorted_starts_s = starts_s[order]
    cumulative_loads = np.vstack([np.zeros(loads.shape[1]), loads[order].cumsum(axis=0)])

    def log_rates(from_s: float, to_s: float) -> Floats:
        """Return log(1 + rate) for the four rates, in a window relative to each swing's start, as (4, swings)."""
        first = sorted_starts_s.searchsorted(swings["start_s"] + from_s)
        last = sorted_starts_s.searchsorted(swings["start_s"] + to_s)
        totals = (cumulative_loads[last] - cumulative_loads[first]).clip(min=0)
        return np.asarray(np.log1p(totals / (to_s - from_s)).T)

    causes = "crowding", "turn", "force", "late_sight"
    for window_s in _DENSITY_WINDOWS_S:
        yield from zip(causes, log_rates(-_OFF_GRID_FACTOR * window_s, -SIMULTANEOUS_S), strict=True)
        yield from zip(causes, log_rates(SIMULTANEOUS_S, _OFF_GRID_FACTOR * window_s), strict=True)
    for values in log_rates(-_OFF_GRID_FACTOR * _FATIGUE_WINDOW_S, -SIMULTANEOUS_S)[:3]:  # all but the blocked view
        yield "fatigue", values


def _swing_loads(swings: Table) -> Floats:
    """Return what each swing adds to the four rates of `_density_features`, as (swings, 4).

    The columns are a count of 1; the angle from simply reversing the previous swing; the sideways travel from the
    previous swing; and 1 if the swing's first note is in front of the eyes. The angle and the travel are multiplied by
    the pace.
    """
    previous = _shift(swings, -1)
    pace = _pace(_gaps_s(previous, swings))
    angles = pace * np.abs(np.angle(-swings["direction"] / previous["direction"]))
    sideways_m = pace * np.abs(((swings["first"] - previous["last"]) / swings["direction"]).imag)
    blocks_view = np.abs(swings["first"] - 1j * _EYE_HEIGHT_M) < _VISION_BLOCK_RADIUS_M
    return np.column_stack([np.ones(len(swings)), angles, sideways_m, blocks_view])


def _shift(swings: Table, offset: int) -> Table:
    """Return, for each swing, the one that is `offset` places later."""
    return _take_padded(swings, np.arange(len(swings)) + offset)


def _take_padded(swings: Table, indices: Table) -> Table:
    """Index a table of swings. An index beyond either end gives a dummy swing that is far away in time."""
    padding = np.zeros(2, SWING)
    padding["start_s"] = padding["end_s"] = -_PADDING_TIME_S, _PADDING_TIME_S
    padding["direction"] = 1
    return np.concatenate([padding[:1], swings, padding[1:]]).take(indices + 1, mode="clip")


def _gaps_s(earlier: Table, later: Table) -> Floats:
    """Return the time from the end of each earlier swing to the start of the later one, clipped to a range.

    If either swing is a dummy from beyond the ends of the level, the gap is _MAX_GAP_S.
    """
    is_real = np.abs(earlier["end_s"]) < _PADDING_TIME_S
    gaps_s = np.where(is_real, later["start_s"] - earlier["end_s"], _MAX_GAP_S)
    return np.asarray(gaps_s.clip(_MIN_GAP_S, _MAX_GAP_S))


def _pace(gaps_s: Floats) -> Floats:
    """Convert gaps to a pace that is 0 after a pause, about 1 at _FAST_GAP_S, and always below 2."""
    return np.asarray(2 * _FAST_GAP_S / (_FAST_GAP_S + gaps_s) * (1 - gaps_s / _MAX_GAP_S))
