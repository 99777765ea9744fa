"""Statistics of how often mappers use each value of a note's fields, such as each direction or each lane.

A level maps times to chords. A chord is a tuple of simultaneous notes, and a note is a tuple of numbers whose meaning
depends on the game. `Flow` holds a game's rules for which chords can comfortably follow which, and a flow break is a
chord that violates them. A level's pace is its `mean_log_gap`, so a higher pace value means a slower level.
"""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import TypeAlias

import numpy as np
from attrs import frozen

from ghostplay import Chord, Flow

FieldValue: TypeAlias = tuple[int, float]  # the index of a field in a note, and the value there

_SAME_SWING_S = 0.075  # chords this close together are cut in one swing
_MAX_GAP_S = 2.0  # a longer rest counts as this long
_JOINT_FIELD_BASE = 100  # packs two fields into one number
_NEIGHBOUR_FRACTION = 0.3  # a level is compared with this fraction of the levels, those nearest in pace
_KEPT_QUANTILE = 0.35  # a level is kept if its rate of flow breaks is at most this quantile of those levels' rates
_MAX_CHECKED_SWINGS = 200


@frozen
class NoteStatistics:
    """How often each field value is used, level by level. The attributes' names are keys in a weights file."""

    values: tuple[FieldValue, ...] = ()  # every field value that occurs
    paces: tuple[float, ...] = ()  # each level's `mean_log_gap`
    shares: tuple[tuple[float, ...], ...] = ()  # (levels, values): the fraction of each level's notes with each value

    def __attrs_post_init__(self) -> None:
        if [len(row) for row in self.shares] != [len(self.values)] * len(self.paces):
            raise ValueError("'shares' must have a row for each pace, with a share for each value")

    @staticmethod
    def from_levels(levels: Sequence[Mapping[float, Chord]], flow: Flow) -> "NoteStatistics":
        """Collect statistics from those levels that have fewer flow breaks than most others of a similar pace.

        A level generator uses these statistics as its targets, and must not break the flow rules. A level with many
        flow breaks could set an impossible target, such as far more down swings than up swings.
        """
        paces = np.array([mean_log_gap(sorted(level)) for level in levels])
        break_rates = np.array([_measure_flow_breaks(level, flow) for level in levels])
        neighbour_count = 1 + int(_NEIGHBOUR_FRACTION * len(levels))
        thresholds = [
            np.quantile(break_rates[abs(paces - pace).argsort()[:neighbour_count]], _KEPT_QUANTILE) for pace in paces
        ]
        kept = np.flatnonzero(break_rates <= np.array(thresholds))
        by_level = [measure_frequencies(levels[index]) for index in kept.tolist()]
        values = sorted({value for frequencies in by_level for value in frequencies})
        rows = (tuple(round(frequencies.get(value, 0), 3) for value in values) for frequencies in by_level)
        return NoteStatistics(tuple(values), tuple(paces[kept].round(2).tolist()), tuple(rows))


def count_field_values(chords: Iterable[Chord]) -> Counter[FieldValue]:
    """Count how many notes have each (field index, value) pair.

    If notes have three fields or more, one extra field is counted, which combines the first and the third. Those may be
    the lane and the hand, for example, so that the counts show which hand is used in which lane.
    """
    counts = Counter[FieldValue]()
    for chord in chords:
        for note in chord:
            fields = (*note, _JOINT_FIELD_BASE * note[0] + note[2]) if len(note) > 2 else note
            counts.update(enumerate(fields))
    return counts


def measure_frequencies(level: Mapping[float, Chord]) -> dict[FieldValue, float]:
    """Return the fraction of a level's notes that have each field value.

    A chord that follows the previous one within _SAME_SWING_S is cut by the same swing, and is not counted.
    """
    chords = [level[time_s] for time_s in _find_swing_starts_s(level)]
    note_count = sum(map(len, chords))
    return {value: count / note_count for value, count in count_field_values(chords).items()}


def mean_log_gap(times_s: Sequence[float]) -> float:
    """Measure a level's pace, as the mean logarithm of the seconds between its swings."""
    gaps_s = np.diff(times_s, append=np.inf)
    return float(np.log(gaps_s[gaps_s > _SAME_SWING_S].clip(max=_MAX_GAP_S)).mean())


def _find_swing_starts_s(level: Mapping[float, Chord]) -> list[float]:
    """Return the chords' times, without those that follow so closely that they are cut in the same swing."""
    times_s = np.array(sorted(level))
    return list(times_s[np.diff(times_s, prepend=-np.inf) > _SAME_SWING_S].tolist())


def _measure_flow_breaks(level: Mapping[float, Chord], flow: Flow) -> float:
    """Return the fraction of a level's first _MAX_CHECKED_SWINGS swings that break the game's flow rules."""
    memory = None  # the rules' state, such as each hand's last direction
    is_allowed = []
    for time_s in _find_swing_starts_s(level)[:_MAX_CHECKED_SWINGS]:
        is_allowed.append(flow.fits(memory, level[time_s], time_s))
        memory = flow.after(memory, level[time_s], time_s)
    return 1 - float(np.mean(is_allowed))
