"""Estimating a song's beat grid: the time of every beat.

The tempo is read from the spectrum of the onset envelope, and the phase is found by exhaustive search. If the tempo
varies, librosa's beat tracker follows it instead. `onsets.strengths` is the envelope, with one value per audio frame.
"""

import numpy as np
from attrs import frozen
from numpy.lib.stride_tricks import sliding_window_view
from scipy.interpolate import make_lsq_spline
from scipy.ndimage import median_filter

from ghostplay import Floats
from ghostplay_levelgen.audio.onsets import FRAME_S, Onsets

# Constant tempo
_CANDIDATE_BPM = np.arange(80, 200, 0.01).round(2)
_PRIOR_BPM = 135
_PRIOR_STD_OCTAVES = 1.0
_FFT_SIZE = 1 << 21  # large enough to tell the candidates apart
_HARMONICS = 1, 2, 4
_WHOLE_BPM_RATIO = 0.97  # a whole number of BPM is preferred if its score is this near the best
_HALF_TEMPO_RATIO = 0.4  # halve the tempo if spectrum(bpm / 2) exceeds this fraction of spectrum(bpm)
_PHASE_STEPS = 192  # the number of offsets tried within one beat
_SIXTEENTH_WEIGHTS = 1, 0.4, 0.7, 0.4  # of the onset strength at each quarter of a beat

# Snapping and metrical weights
_SNAP_DIVISIONS = np.array([4, 6, 8, 16])  # per beat
_SNAP_PENALTIES_S = np.array([0, 0.015, 0.03, 0.035])  # added to each division's timing error
_WEIGHT_BY_DIVISION = {1: 1.0, 2: 0.6, 3: 0.45, 4: 0.3}
_MIN_METRICAL_WEIGHT = 0.2

# Varying tempo
_WINDOW_FRAMES = 688  # eight seconds
_HOP_FRAMES = 86  # one second
_WINDOW_FFT_SIZE = 1 << 13
_TEMPO_RATIOS = np.geomspace(0.78, 1.28, 200)  # local over overall tempo; 3/4 and 4/3 would be false matches
_BEATS_PER_KNOT = 4  # of the linear spline that smooths the tracked beats
# Thresholds for preferring the beat tracker's grid to the steady one
_MIN_SCORE_RATIO = 1.15
_OFF_GRID_S = 0.035
_MIN_OFF_GRID_FRACTION = 0.05


@frozen(eq=False)
class BeatGrid:
    """The times of a song's beats."""

    bpm: float  # the median, if the tempo is not steady
    beats_s: Floats  # from before the recording starts until after it ends
    is_steady: bool = True

    def seconds_at(self, beats: Floats) -> Floats:
        """Convert beats to seconds."""
        return np.interp(beats, np.arange(len(self.beats_s)), self.beats_s)

    def snap_to_beats(self, times_s: Floats) -> Floats:
        """Convert seconds to beats, each snapped to a nearby division of the beat. Coarse divisions are preferred."""
        exact = np.interp(times_s, self.beats_s, np.arange(len(self.beats_s)))[:, None]
        snapped = (exact * _SNAP_DIVISIONS).round() / _SNAP_DIVISIONS
        costs_s = abs(snapped - exact) * 60 / self.bpm + _SNAP_PENALTIES_S
        return np.asarray(snapped[np.arange(len(snapped)), costs_s.argmin(axis=1)])


def metrical_weights(beats: Floats) -> Floats:
    """Weight positions given in beats: most on the beat, less on its halves and thirds, least on finer divisions."""
    is_on_division = [abs(beats * division - (beats * division).round()) < 1e-6 for division in _WEIGHT_BY_DIVISION]
    return np.select(is_on_division, list(_WEIGHT_BY_DIVISION.values()), _MIN_METRICAL_WEIGHT)


def fit_grid(onsets: Onsets, bpm: float | None) -> BeatGrid:
    """Return the song's beat grid, at a steady tempo unless a varying one fits clearly better.

    The beat tracker's varying grid is used only if its beats fall on clearly stronger onsets, and enough of them lie
    off the steady grid's beats and half beats. The grid is always steady if `bpm` is given, which fixes the tempo, or
    if the song is too short to track.
    """
    steady = _fit_phase(onsets, bpm or _estimate_bpm(onsets.strengths))
    if bpm or len(onsets.strengths) < 2 * _WINDOW_FRAMES:
        return steady
    tracked = _track_varying_tempo(onsets, steady.bpm)
    if tracked is None:
        return steady
    half_beats = 2 * (tracked.beats_s - steady.beats_s[0]) * steady.bpm / 60
    offsets_s = abs(half_beats - half_beats.round()) * 30 / steady.bpm
    is_off_grid = np.mean(offsets_s > _OFF_GRID_S) > _MIN_OFF_GRID_FRACTION
    is_better = _score_beats(onsets, tracked.beats_s) > _MIN_SCORE_RATIO * _score_beats(onsets, steady.beats_s)
    return tracked if is_off_grid and is_better else steady


def _fit_phase(onsets: Onsets, bpm: float) -> BeatGrid:
    """Return the steady grid of this tempo whose offset fits the onsets best."""
    period_s = 60 / bpm
    unshifted_s = period_s * np.arange(-1, onsets.times_s[-1] / period_s + 1)
    candidates = (unshifted_s + step * period_s / _PHASE_STEPS for step in range(_PHASE_STEPS))
    return BeatGrid(bpm, max(candidates, key=lambda beats_s: _score_beats(onsets, beats_s)))


def _score_beats(onsets: Onsets, beats_s: Floats) -> float:
    """Return the mean weighted onset strength on the beats and their sixteenth notes."""
    count = len(_SIXTEENTH_WEIGHTS)
    sixteenths_s = beats_s[:-1, None] + np.diff(beats_s)[:, None] * np.arange(count) / count
    return float((np.interp(sixteenths_s, onsets.times_s, onsets.strengths) @ _SIXTEENTH_WEIGHTS).mean())


def _estimate_bpm(strengths: Floats) -> float:
    """Estimate a steady tempo from the onset envelope's spectrum, which peaks at the beat rate and its harmonics.

    Tempos near _PRIOR_BPM are preferred, and so are whole numbers. The result is halved if every second beat is clearly
    stronger, unless that would take it below the slowest candidate.
    """
    spectrum = abs(np.fft.rfft(strengths - strengths.mean(), _FFT_SIZE))
    prior = np.exp(-0.5 * (np.log2(_CANDIDATE_BPM / _PRIOR_BPM) / _PRIOR_STD_OCTAVES) ** 2)
    scores = _sum_harmonics(spectrum, _CANDIDATE_BPM) * prior
    bpm = float(_CANDIDATE_BPM[scores.argmax()])
    if np.interp(round(bpm), _CANDIDATE_BPM, scores) >= _WHOLE_BPM_RATIO * scores.max():
        bpm = float(round(bpm))
    half_peak, full_peak = _sum_harmonics(spectrum, np.array([bpm / 2, bpm]), harmonics=(1,))
    is_every_second_beat_stronger = half_peak > _HALF_TEMPO_RATIO * full_peak
    return bpm / 2 if is_every_second_beat_stronger and bpm / 2 >= _CANDIDATE_BPM[0] else bpm


def _sum_harmonics(spectrum: Floats, bpm: Floats, harmonics: tuple[int, ...] = _HARMONICS) -> Floats:
    """Sum a spectrum's magnitudes at multiples of each tempo."""
    frequencies_hz = np.fft.rfftfreq(2 * len(spectrum) - 2, FRAME_S)
    magnitudes = [np.interp(harmonic * bpm / 60, frequencies_hz, spectrum) for harmonic in harmonics]
    return np.asarray(np.sum(magnitudes, axis=0))


def _estimate_local_bpm(strengths: Floats, bpm: float) -> Floats:
    """Estimate the tempo at each frame, near the song's overall `bpm`."""
    windows = sliding_window_view(strengths, _WINDOW_FRAMES)[::_HOP_FRAMES]
    tapered = (windows - windows.mean(1, keepdims=True)) * np.hanning(_WINDOW_FRAMES)
    spectra = abs(np.fft.rfft(tapered, _WINDOW_FFT_SIZE))
    candidates = bpm * _TEMPO_RATIOS
    window_bpm = median_filter([candidates[_sum_harmonics(spectrum, candidates).argmax()] for spectrum in spectra], 5)
    centres = _WINDOW_FRAMES / 2 + _HOP_FRAMES * np.arange(len(window_bpm))
    return np.asarray(np.interp(np.arange(len(strengths)), centres, window_bpm))


def _track_varying_tempo(onsets: Onsets, bpm: float) -> BeatGrid | None:
    """Return a grid that follows a tempo which varies around `bpm`, or None if the tracker finds too few beats.

    The tracker's beats jitter, so they are smoothed to be evenly spaced within each group of _BEATS_PER_KNOT.
    """
    tracked_s = onsets.track_beats_s(_estimate_local_bpm(onsets.strengths, bpm))
    count = len(tracked_s)
    if count < 4 * _BEATS_PER_KNOT:
        return None
    knots = np.r_[0, np.arange(0, count - _BEATS_PER_KNOT, _BEATS_PER_KNOT), count - 1, count - 1]
    beats_s = make_lsq_spline(np.arange(count), tracked_s, knots, k=1)(np.arange(count))
    periods_s = np.diff(beats_s)
    # Extend the grid past both ends of the recording.
    before_s = beats_s[0] - periods_s[0] * np.arange(beats_s[0] // periods_s[0] + 1, 0, -1)
    after_s = beats_s[-1] + periods_s[-1] * np.arange(1, (onsets.times_s[-1] - beats_s[-1]) // periods_s[-1] + 2)
    return BeatGrid(round(60 / float(np.median(periods_s)), 2), np.r_[before_s, beats_s, after_s], is_steady=False)
