"""A song's beats: the steady tempo that fits it best, or else beats that follow it."""

import numpy as np
from attrs import frozen
from numpy.lib.stride_tricks import sliding_window_view
from scipy.interpolate import make_lsq_spline
from scipy.ndimage import median_filter

from ghostplay import Floats
from ghostplay_levelgen.audio.onsets import FRAME_S, Onsets

_BPM = np.arange(80, 200, 0.01).round(2)
_LIKELIEST_BPM, _SPREAD_OCTAVES = 135, 1.0
_SPECTRUM = 1 << 21  # points; fine enough to tell those tempos apart
_HARMONICS = 1, 2, 4
_NEARLY = 0.97  # a whole number of BPM is preferred if it fits this well
_LOPSIDED = 0.4  # if every second beat is so much the stronger, those are the beats
_PHASES, _SIXTEENTHS = 192, (1, 0.4, 0.7, 0.4)
_DIVISIONS, _HANDICAPS_S = np.array([4, 6, 8, 16]), np.array([0, 0.015, 0.03, 0.035])
_STRESSES, _LEAST_STRESS = {1: 1.0, 2: 0.6, 3: 0.45, 4: 0.3}, 0.2

_WINDOW, _STEP, _WINDOW_SPECTRUM = 688, 86, 1 << 13  # frames, for the local tempo: eight seconds, each second
_WANDERS = np.geomspace(0.78, 1.28, 200)  # short of three quarters and four thirds, which one rhythm also suggests
_KNOT_BEATS, _BETTER = 4, 1.15  # beats that follow the song must meet this much more onset than steady ones
_ASTRAY_S, _ASTRAY_SHARE = 0.035, 0.05  # and so many must lie so far from any steady half beat


@frozen(eq=False)
class Grid:
    bpm: float
    beats_s: Floats  # from before the recording starts until after it ends
    is_steady: bool = True

    def seconds_at(self, beats: Floats) -> Floats:
        return np.interp(beats, np.arange(len(self.beats_s)), self.beats_s)

    def beats_at(self, times_s: Floats) -> Floats:
        """On a division of a beat that is near, and coarse if may be."""
        exact = np.interp(times_s, self.beats_s, np.arange(len(self.beats_s)))[:, None]
        snapped = (exact * _DIVISIONS).round() / _DIVISIONS
        costs_s = abs(snapped - exact) * 60 / self.bpm + _HANDICAPS_S
        return np.asarray(snapped[np.arange(len(snapped)), costs_s.argmin(axis=1)])


def stresses_of(beats: Floats) -> Floats:
    """A listener feels the beat more than its halves and thirds, and those more than what is finer."""
    is_on = [abs(beats * division - (beats * division).round()) < 1e-6 for division in _STRESSES]
    return np.select(is_on, list(_STRESSES.values()), _LEAST_STRESS)


def fitted_grid(onsets: Onsets, bpm: float | None) -> Grid:
    """A tempo that is given is steady."""
    steady = _steady(onsets, bpm or _tempo(onsets.strengths))
    if bpm or len(onsets.strengths) < 2 * _WINDOW or (following := _following(onsets, steady.bpm)) is None:
        return steady
    halves = 2 * (following.beats_s - steady.beats_s[0]) * steady.bpm / 60
    is_astray = np.mean(abs(halves - halves.round()) * 30 / steady.bpm > _ASTRAY_S) > _ASTRAY_SHARE
    return (
        following if is_astray and _fit(onsets, following.beats_s) > _BETTER * _fit(onsets, steady.beats_s) else steady
    )


def _steady(onsets: Onsets, bpm: float) -> Grid:
    beat_s = 60 / bpm
    beats_s = beat_s * np.arange(-1, onsets.times_s[-1] / beat_s + 1)
    return Grid(
        bpm, max((beats_s + phase * beat_s / _PHASES for phase in range(_PHASES)), key=lambda one: _fit(onsets, one))
    )


def _fit(onsets: Onsets, beats_s: Floats) -> float:
    """The mean onset on the beats and their divisions."""
    sixteenths_s = beats_s[:-1, None] + np.diff(beats_s)[:, None] * np.arange(len(_SIXTEENTHS)) / len(_SIXTEENTHS)
    return float((np.interp(sixteenths_s, onsets.times_s, onsets.strengths) @ _SIXTEENTHS).mean())


def _tempo(strengths: Floats) -> float:
    """The onsets of a steady song have sharp lines in their spectrum, at the beat's frequency and its doubles."""
    spectrum = abs(np.fft.rfft(strengths - strengths.mean(), _SPECTRUM))
    fits = _lines(spectrum, _BPM) * np.exp(-0.5 * (np.log2(_BPM / _LIKELIEST_BPM) / _SPREAD_OCTAVES) ** 2)
    best = float(_BPM[fits.argmax()])
    if np.interp(round(best), _BPM, fits) >= _NEARLY * fits.max():
        best = float(round(best))
    slower, own = _lines(spectrum, np.array([best / 2, best]), (1,))
    return best / 2 if best / 2 >= _BPM[0] and slower > _LOPSIDED * own else best


def _lines(spectrum: Floats, bpm: Floats, harmonics: tuple[int, ...] = _HARMONICS) -> Floats:
    frequencies_hz = np.fft.rfftfreq(2 * len(spectrum) - 2, FRAME_S)
    return np.asarray(np.sum([np.interp(one * bpm / 60, frequencies_hz, spectrum) for one in harmonics], axis=0))


def _following(onsets: Onsets, bpm: float) -> Grid | None:
    """Beats that are tracked at the local tempo, and evened out within each bar; None if there are too few."""
    windows = sliding_window_view(onsets.strengths, _WINDOW)[::_STEP]
    spectra = abs(np.fft.rfft((windows - windows.mean(1, keepdims=True)) * np.hanning(_WINDOW), _WINDOW_SPECTRUM))
    local = median_filter([bpm * _WANDERS[_lines(one, bpm * _WANDERS).argmax()] for one in spectra], 5)
    local = np.interp(np.arange(len(onsets.strengths)), _WINDOW / 2 + _STEP * np.arange(len(local)), local)
    tracked_s = onsets.track_beats_s(local)
    if (count := len(tracked_s)) < 4 * _KNOT_BEATS:
        return None
    knots = np.r_[0, np.arange(0, count - _KNOT_BEATS, _KNOT_BEATS), count - 1, count - 1]
    beats_s = make_lsq_spline(np.arange(count), tracked_s, knots, k=1)(np.arange(count))
    first_s, last_s = np.diff(beats_s)[[0, -1]]
    before_s = beats_s[0] - first_s * np.arange(beats_s[0] // first_s + 1, 0, -1)
    after_s = beats_s[-1] + last_s * np.arange(1, (onsets.times_s[-1] - beats_s[-1]) // last_s + 2)
    return Grid(round(60 / float(np.median(np.diff(beats_s))), 2), np.r_[before_s, beats_s, after_s], is_steady=False)
