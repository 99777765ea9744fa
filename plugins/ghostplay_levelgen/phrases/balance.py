"""Keeping a generated level's notes as varied as human mappers' are.

A chord is all the notes at one time. A note has fields, such as its direction and its lane, and a field value is a
(field index, value) pair. Left alone, the generator drifts towards the plainest chords, since those fit anywhere. So it
is steered towards the field values that the level has too few of. A value's deficit is its target count minus its
actual count.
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
    """Compares a level's counts of field values with their targets. Methods take chords as indices into `chords`.

    Args:
        chords: Every chord that may be used.
        target_frequencies: The fraction of the notes that should have each value. Other values are ignored.
    """

    def __init__(self, chords: Sequence[Chord], target_frequencies: Mapping[FieldValue, float]) -> None:
        counts_by_chord = [count_field_values([chord]) for chord in chords]
        self._value_counts = np.array([[counts[value] for value in target_frequencies] for counts in counts_by_chord])
        self._note_counts = np.array([len(chord) for chord in chords])
        self._targets = np.array(list(target_frequencies.values()))
        self._fields = np.array([field for field, _ in target_frequencies], int)

    def deficits(self, chord_ids: Table) -> Floats:
        """Return what each of these chords adds to each field value's deficit, as (len(chord_ids), values)."""
        return np.asarray(self._note_counts[chord_ids, None] * self._targets - self._value_counts[chord_ids])

    def probability_factors(self, deficits: Floats) -> Floats:
        """Return a factor on each chord's probability, which is above 1 if the chord would reduce the deficits.

        `deficits` holds the totals so far of several candidate levels, as (candidates, values). The result is
        (candidates, chords).
        """
        clipped = deficits.clip(-_MAX_DEFICIT, _MAX_DEFICIT)
        return np.asarray(np.exp(_GAIN * clipped @ self._value_counts.T / self._note_counts))

    def error(self, level: Table) -> float:
        """Return how far a level, given as chord indices, is from the targets.

        That is the sum of the squared z-scores of each value's count and of each field's perplexity.
        """
        counts = self._value_counts[level].sum(axis=0)
        note_count = self._note_counts[level].sum()
        expected = note_count * self._targets
        count_errors = np.square(counts - expected) / (expected + 0.25)
        perplexity_gaps = self._perplexities(counts / note_count) - self._perplexities(self._targets)
        return float(count_errors.sum() + np.square(perplexity_gaps / _PERPLEXITY_STD).sum())

    def _perplexities(self, frequencies: Floats) -> Floats:
        """Return the effective number of values that each field uses."""
        return np.asarray(np.exp(np.bincount(self._fields, entr(frequencies))))
