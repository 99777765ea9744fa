"""Songs that the tests make for themselves."""

import numpy as np
import soundfile


def write_song(path, *, bpm=128, offset_s=0.31, seconds=20, rate_hz=44_100, format="WAV", channels=1):
    """A kick on every beat, and a softer tick halfway between."""
    times_s = np.arange(int(seconds * rate_hz)) / rate_hz
    since_beat_s, since_half_s = (times_s - offset_s) % (60 / bpm), (times_s - offset_s) % (30 / bpm)
    noise = np.random.default_rng(0).uniform(-1, 1, len(times_s))
    kick = (np.sin(2 * np.pi * 90 * since_beat_s) + noise / 2) * np.exp(-since_beat_s / 0.04)
    samples = (0.5 * kick + 0.04 * noise * np.exp(-since_half_s / 0.02)) * (times_s >= offset_s) + 0.002 * noise
    with soundfile.SoundFile(path, "w", rate_hz, channels, format=format) as file:
        for block in np.array_split(np.tile(samples[:, None], channels), 40):
            file.write(block)
    return path
