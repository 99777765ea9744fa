"""Keeping a level's notes as varied as mappers' are.

The chords that always flow are the plainest, and a network that has written a few of them writes ever more. So the
search favours whatever the level has too little of: a direction, a lane, or a value of any other field of a note.
"""

from collections.abc import Mapping, Sequence

import numpy as np
from scipy.special import entr

from ghostplay import Chord, Floats, Table
from ghostplay_levelgen.gru.statistics import FieldValue, count_field_values

_GAIN = 0.5  # added to a chord's log probability for each note of a deficit
_MAX_DEFICIT = 8.0  # notes
_PERPLEXITY_STD = 0.25


class Balance:
    """Compares a level's counts of field values with their targets. Chords are given by their index.

    Args:
        chords: The vocabulary.
        target_frequencies: The fraction of the notes that should have each value. Other values are ignored.
    """

    def __init__(self, chords: Sequence[Chord], target_frequencies: Mapping[FieldValue, float]) -> None:
        counts_by_chord = [count_field_values([chord]) for chord in chords]
        self._value_counts = np.array([[counts[value] for value in target_frequencies] for counts in counts_by_chord])
        self._note_counts = np.array([len(chord) for chord in chords])
        self._targets = np.array(list(target_frequencies.values()))
        self._fields = np.array([field for field, _ in target_frequencies], int)

    def deficits(self, chords: Table) -> Floats:
        """Return how far each chord leaves each value's count below its target, as (chords, values)."""
        return np.asarray(self._note_counts[chords, None] * self._targets - self._value_counts[chords])

    def probability_factors(self, deficits: Floats) -> Floats:
        """Turn each draft's summed deficits into a factor on each chord's probability, as (drafts, chords)."""
        clipped = deficits.clip(-_MAX_DEFICIT, _MAX_DEFICIT)
        return np.asarray(np.exp(_GAIN * clipped @ self._value_counts.T / self._note_counts))

    def error(self, level: Table) -> float:
        """Sum the squared z-scores of each value's count and of each field's perplexity, against the targets."""
        counts = self._value_counts[level].sum(axis=0)
        note_count = self._note_counts[level].sum()
        expected = note_count * self._targets
        count_errors = np.square(counts - expected) / (expected + 0.25)
        perplexity_gaps = self._perplexities(counts / note_count) - self._perplexities(self._targets)
        return float(count_errors.sum() + np.square(perplexity_gaps / _PERPLEXITY_STD).sum())

    def _perplexities(self, frequencies: Floats) -> Floats:
        """Return the effective number of values that each field uses."""
        return np.asarray(np.exp(np.bincount(self._fields, entr(frequencies))))
