"""The steady tempo that fits a song best, as an editor's grid."""

import numpy as np
from attrs import frozen

from ghostplay import Floats
from ghostplay_levelgen.hearing.onsets import FRAME_S, Onsets

_BPM = np.arange(80, 200, 0.01).round(2)
_LIKELIEST_BPM, _SPREAD_OCTAVES = 135, 1.0
_SPECTRUM = 1 << 21  # points; fine enough to tell those tempos apart
_NEARLY = 0.97  # a whole number of BPM is preferred if it fits this well
_LOPSIDED = 0.4  # if every second beat is so much the stronger, those are the beats
_PHASES, _SIXTEENTHS = 192, (1, 0.4, 0.7, 0.4)
_DIVISIONS, _HANDICAPS_S = np.array([4, 6, 8, 16]), np.array([0, 0.015, 0.03, 0.035])
_STRESSES, _LEAST_STRESS = {1: 1.0, 2: 0.6, 3: 0.45, 4: 0.3}, 0.2


@frozen
class Grid:
    bpm: float
    offset_s: float  # of the first beat

    @property
    def beat_s(self) -> float:
        return 60 / self.bpm

    def beats_at(self, times_s: Floats) -> Floats:
        """On a division of a beat that is near, and coarse if may be. A song whose tempo drifts gets fine ones."""
        exact = (times_s[:, None] - self.offset_s) / self.beat_s
        snapped = (exact * _DIVISIONS).round() / _DIVISIONS
        costs_s = abs(snapped - exact) * self.beat_s + _HANDICAPS_S
        return np.asarray(snapped[np.arange(len(snapped)), costs_s.argmin(axis=1)])


def stresses_of(beats: Floats) -> Floats:
    """A listener feels the beat more than its halves and thirds, and those more than what is finer."""
    is_on = [abs(beats * division - (beats * division).round()) < 1e-6 for division in _STRESSES]
    return np.select(is_on, list(_STRESSES.values()), _LEAST_STRESS)


def fitted_grid(onsets: Onsets, bpm: float | None) -> Grid:
    """The offset is that which puts the most onset on the beats and their divisions."""
    bpm = bpm or _tempo(onsets.strengths)
    offsets_s, beat_s = np.arange(_PHASES) / _PHASES * 60 / bpm, 60 / bpm
    sixteenths_s = np.arange(0, onsets.times_s[-1], beat_s / len(_SIXTEENTHS))
    met = np.interp(offsets_s[:, None] + sixteenths_s, onsets.times_s, onsets.strengths)
    return Grid(bpm, float(offsets_s[(met @ np.resize(_SIXTEENTHS, len(sixteenths_s))).argmax()]))


def _tempo(strengths: Floats) -> float:
    """The onsets of a steady song have sharp lines in their spectrum, at the beat's frequency and its doubles."""
    spectrum, frequencies_hz = (
        abs(np.fft.rfft(strengths - strengths.mean(), _SPECTRUM)),
        np.fft.rfftfreq(_SPECTRUM, FRAME_S),
    )
    fits = np.sum([np.interp(multiple * _BPM / 60, frequencies_hz, spectrum) for multiple in (1, 2, 4)], axis=0)
    fits *= np.exp(-0.5 * (np.log2(_BPM / _LIKELIEST_BPM) / _SPREAD_OCTAVES) ** 2)
    best = float(_BPM[fits.argmax()])
    if np.interp(round(best), _BPM, fits) >= _NEARLY * fits.max():
        best = float(round(best))
    slower, own = np.interp([best / 120, best / 60], frequencies_hz, spectrum)
    return best / 2 if best / 2 >= _BPM[0] and slower > _LOPSIDED * own else best
