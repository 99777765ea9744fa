"""Converting between beats and seconds."""

from bisect import bisect_right

import numpy as np
from attrs import frozen
from numpy.typing import ArrayLike

from ghostplay import Floats


@frozen(eq=False)
class Tempo:
    """A piecewise constant tempo. The first section extends backwards, and the last extends forwards."""

    beats: Floats  # (sections,) the beat at which each section starts, ascending
    times_s: Floats  # the same in seconds
    bpm: Floats

    @staticmethod
    def steady(bpm: float) -> "Tempo":
        """Create a tempo that never changes, with beat 0 at time 0."""
        return Tempo(np.zeros(1), np.zeros(1), np.array([bpm], float))

    def seconds_at(self, beat: ArrayLike) -> Floats:
        """Convert beats to seconds."""
        beats = np.asarray(beat, float)
        section = np.maximum(np.searchsorted(self.beats, beats, "right") - 1, 0)
        return np.asarray(self.times_s[section] + (beats - self.beats[section]) * 60 / self.bpm[section])

    def beats_at(self, time_s: ArrayLike) -> Floats:
        """Convert seconds to beats."""
        times_s = np.asarray(time_s, float)
        section = np.maximum(np.searchsorted(self.times_s, times_s, "right") - 1, 0)
        return np.asarray(self.beats[section] + (times_s - self.times_s[section]) * self.bpm[section] / 60)

    def beat_at(self, time_s: float) -> float:
        """Convert one time to a beat, ten times faster than `beats_at`."""
        section = max(bisect_right(self.times_s, time_s) - 1, 0)
        return float(self.beats[section] + (time_s - self.times_s[section]) * self.bpm[section] / 60)
