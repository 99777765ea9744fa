"""Where sounds begin, and the moments that follow from that."""

from typing import Any

import numpy as np
from attrs import frozen
from numpy.typing import NDArray
from scipy.ndimage import maximum_filter1d, uniform_filter1d
from scipy.signal import find_peaks

from ghostplay import Floats
from ghostplay_levelgen.audio.importing import importing_librosa
from ghostplay_levelgen.audio.recording import Recording

with importing_librosa():
    from librosa import db_to_power, power_to_db, resample, stft
    from librosa.beat import beat_track, plp
    from librosa.feature import chroma_stft, melspectrogram
    from librosa.onset import onset_strength

_RATE_HZ, _HOP, _WINDOW = 22_050, 256, 1024
FRAME_S, FRAMING = _HOP / _RATE_HZ, dict[str, Any](sr=_RATE_HZ, hop_length=_HOP)
_PITCH_WINDOW, _PITCH_FRAMES = 4096, 4  # pitch needs a longer window, and fewer of them
_LAG_S = 0.012  # a sound shows in the envelope this long after it begins

_PULSES_BPM = (60, 200), (200, 720)  # the beat, and its divisions
_PULSE_WINDOW_S, _NEAR_FRAMES = 8.0, 5
_OFF_THE_PULSE = 0.5  # what a strong onset counts for by itself
_PEAKS_HZ = 50


@frozen(eq=False)
class Onsets:
    bands_db: Floats  # (bands, frames)
    strengths: Floats  # (frames,)
    pitches: Floats  # (12, frames): the share of each pitch class

    @staticmethod
    def of(recording: Recording) -> "Onsets":
        mono = resample(recording.samples.mean(axis=1), orig_sr=recording.rate_hz, target_sr=_RATE_HZ)
        bands_db = power_to_db(melspectrogram(y=mono, n_fft=_WINDOW, **FRAMING), ref=np.max)
        spectra = abs(stft(mono, n_fft=_PITCH_WINDOW, hop_length=_PITCH_FRAMES * _HOP))
        pitches = chroma_stft(S=spectra, sr=_RATE_HZ, tuning=0.0, norm=1)
        nearest = ((np.arange(bands_db.shape[1]) + _PITCH_FRAMES // 2) // _PITCH_FRAMES).clip(max=pitches.shape[1] - 1)
        return Onsets(bands_db, onset_strength(S=bands_db, n_fft=_WINDOW, **FRAMING), pitches[:, nearest])

    @property
    def times_s(self) -> Floats:
        return np.arange(len(self.strengths)) * FRAME_S - _LAG_S

    def frames_at(self, times_s: Floats) -> NDArray[np.intp]:
        return self.times_s.searchsorted(times_s - FRAME_S / 2).clip(max=len(self.strengths) - 1)

    def means(self, values: Floats, edges_s: Floats) -> Floats:
        """From (..., frames) to (spans, ...): the mean between each edge and the next."""
        edges = self.frames_at(edges_s)
        return np.asarray(np.add.reduceat(values, edges, axis=-1)[..., :-1] / np.diff(edges).clip(min=1)).T

    def registers_db(self, count: int) -> Floats:
        """(count, frames): the mean of each group of bands, from the bass up."""
        return np.array([group.mean(axis=0) for group in np.array_split(self.bands_db, count)])

    @property
    def loudness_db(self) -> Floats:
        """(frames,)"""
        return np.asarray(10 * np.log10(db_to_power(self.bands_db).sum(axis=0)))

    def track_beats_s(self, bpm: Floats) -> Floats:
        return np.asarray(self.times_s[beat_track(onset_envelope=self.strengths, bpm=bpm, **FRAMING)[1]])

    def on_the_pulse(self) -> tuple[Floats, Floats]:
        """Times and their worth: peaks of the predominant local pulse, by the onset there, and lone onsets too."""
        framing = FRAMING | {"win_length": 2 * round(_PULSE_WINDOW_S / FRAME_S / 2)}
        pulses = [
            plp(onset_envelope=self.strengths, tempo_min=low, tempo_max=high, **framing) for low, high in _PULSES_BPM
        ]
        peaks = np.unique(np.concatenate([find_peaks(curve)[0] for curve in (*pulses, self.strengths)]))
        strengths = maximum_filter1d(self.strengths, _NEAR_FRAMES)
        loudness = uniform_filter1d(db_to_power(self.bands_db).sum(axis=0), round(1 / FRAME_S)).clip(min=0) ** 0.1
        worths = strengths * loudness * (_OFF_THE_PULSE + sum(pulses))
        return self.times_s[peaks], worths[peaks]


def loudest_peaks(recording: Recording) -> tuple[Floats, Floats]:
    """The BEAMS paper's way: one channel, averaged down to 50 samples a second, and its local peaks."""
    mono, step = np.abs(recording.samples.mean(axis=1)), recording.rate_hz // _PEAKS_HZ
    levels = mono[: len(mono) // step * step].reshape(-1, step).mean(axis=1)
    peaks = find_peaks(levels)[0]
    return peaks / _PEAKS_HZ, levels[peaks]
