"""How likely a mapper is to put a note at each division of each beat, by a regression on what is heard there."""

from pathlib import Path

import numpy as np
from scipy.ndimage import maximum_filter1d, uniform_filter1d

from ghostplay import Floats, Song, load_network, save_weights
from ghostplay_levelgen.audio.grid import Grid
from ghostplay_levelgen.audio.onsets import FRAME_S, Onsets

SHIPPED = Path(__file__).parents[1] / "shipped" / "moments.safetensors"
FEATURES = 17

_KIND = "a model of moments"
_STRAIGHT, _TRIPLETS = np.linspace(0, 0.75, 4), np.linspace(0, 2 / 3, 3)
_SWUNG, _FEEL_BEATS = 1.25, 8  # thirds take over where they have this much more onset, over so many beats
_REGISTERS, _NEAR_FRAMES, _AROUND_S = 4, 5, 0.1
_LOCAL_SLOTS, _RANGE_DB = 33, 24
_SILENT_DB, _FAINT = 45, 0.04  # below the song's loud passages, and of its strong onsets


def slots_of(onsets: Onsets, grid: Grid) -> Floats:
    """In beats: the quarters of each, or its thirds, wherever any sound begins."""
    beats, peaks = np.arange(len(grid.beats_s) - 1.0)[:, None], maximum_filter1d(onsets.strengths, _NEAR_FRAMES)

    def heard(divisions: Floats) -> Floats:
        frames = onsets.frames_at(grid.seconds_at(beats + divisions[1:]))
        return np.asarray(uniform_filter1d(peaks[frames].max(1), _FEEL_BEATS))

    is_swung = (heard(_TRIPLETS) > _SWUNG * heard(_STRAIGHT))[:, None]
    slots = np.unique(beats + np.where(is_swung, np.r_[_TRIPLETS, 0], _STRAIGHT))
    times_s = grid.seconds_at(slots)
    frames, loudness_db = onsets.frames_at(times_s), maximum_filter1d(onsets.loudness_db, _NEAR_FRAMES)
    is_audible = loudness_db[frames] > np.quantile(loudness_db, 0.95) - _SILENT_DB
    is_begun = peaks[frames] > _FAINT * np.quantile(peaks[frames], 0.95)
    return slots.compress(is_audible & is_begun & (times_s >= 0) & (times_s < onsets.times_s[-1] - _AROUND_S))


def features_of(onsets: Onsets, grid: Grid, slots: Floats, first_bar: int) -> Floats:
    """(slots, FEATURES), each of about -2 to 2."""
    frames, around = onsets.frames_at(grid.seconds_at(slots)), round(_AROUND_S / FRAME_S)

    def before_and_after(values: Floats) -> Floats:
        means = uniform_filter1d(values, around, axis=-1)
        return np.array([means.take(frames + side * around // 2, axis=-1, mode="clip") for side in (-1, 1)])

    rises = np.diff(onsets.bands_db, prepend=onsets.bands_db[:, :1]).clip(min=0)
    fluxes = [onsets.strengths, *(np.roll(one.mean(axis=0), 1) for one in np.array_split(rises, _REGISTERS))]
    peaks = np.sqrt(maximum_filter1d(fluxes, _NEAR_FRAMES, axis=1)[:, frames])
    steps_db = np.diff(before_and_after(onsets.registers_db(_REGISTERS)), axis=0)[0]
    new_pitch = np.abs(np.diff(before_and_after(onsets.pitches), axis=0)[0]).sum(axis=0)
    sounds = np.vstack([peaks, np.tanh(steps_db / 6), new_pitch])
    sounds = (sounds - uniform_filter1d(sounds, _LOCAL_SLOTS, axis=1)) / (sounds.std(axis=1, keepdims=True) + 1e-6)
    loudness_db = uniform_filter1d(onsets.loudness_db, round(1 / FRAME_S))[frames]
    loudness = ((loudness_db - np.quantile(loudness_db, 0.9)) / _RANGE_DB).clip(-1, 0)
    busyness = uniform_filter1d(peaks[0], _LOCAL_SLOTS) / (peaks[0].mean() + 1e-6) - 1
    in_beat = slots % 1
    metre = in_beat == 0, ~np.isin(in_beat, (0, 0.25, 0.75)), in_beat == 0.75, (slots - first_bar) % Song.BAR == 0
    return np.vstack([*metre, (slots - first_bar) % 2 == 0, sounds.clip(-3, 3), 4 * loudness, 4 * busyness]).T


def worths_of(features: Floats, path: Path) -> Floats:
    """As log odds, less a constant for the difficulty."""
    return np.asarray(features @ load_network(path, _KIND, lambda _: {"weights": (FEATURES,)})["weights"])


def save_model(path: Path, weights: Floats) -> None:
    save_weights(path, {"weights": weights.astype(np.float32)}, _KIND)
