"""Reading and writing audio."""

import io
from pathlib import Path

import librosa
import numpy as np
import soundfile
from attrs import frozen

from ghostplay import Floats, GhostplayError
from ghostplay.reading import blaming

_SHORTEST_S, _LONGEST_S = 10, 15 * 60
_SILENCE = 1e-3
_RATES_HZ, _USUAL_RATE_HZ = (32_000, 44_100, 48_000), 44_100
_BLOCK = 1 << 15  # frames; libsndfile's Vorbis encoder overflows its stack on a long write


@frozen(eq=False)
class Recording:
    title: str
    samples: Floats  # (frames, one or two channels)
    rate_hz: int

    @property
    def length_s(self) -> float:
        return len(self.samples) / self.rate_hz

    def as_ogg(self, lead_s: float) -> bytes:
        """With that much silence before it."""
        samples, content = np.pad(self.samples, ((round(lead_s * self.rate_hz), 0), (0, 0))), io.BytesIO()
        with soundfile.SoundFile(content, "w", self.rate_hz, samples.shape[1], "VORBIS", format="OGG") as file:
            for first in range(0, len(samples), _BLOCK):
                file.write(samples[first : first + _BLOCK])
        return content.getvalue()


def read_recording(path: Path) -> Recording:
    """libsndfile is given the open file and not its name, so the content tells the format."""
    with blaming(path), path.open("rb") as stream:
        try:
            with soundfile.SoundFile(stream) as file:
                title, rate_hz, samples = file.title.strip(), file.samplerate, _samples(file)
        except soundfile.SoundFileError as error:
            raise GhostplayError("is damaged, or is not audio; give an ogg, egg, mp3, wav or flac file") from error
        if len(samples) < _SHORTEST_S * rate_hz:
            raise GhostplayError(f"lasts {len(samples) / rate_hz:.1f} s; a level needs {_SHORTEST_S} s or more")
        if samples.std(axis=0).max() < _SILENCE:
            raise GhostplayError("is silent")
    if rate_hz not in _RATES_HZ:
        samples, rate_hz = librosa.resample(samples, orig_sr=rate_hz, target_sr=_USUAL_RATE_HZ, axis=0), _USUAL_RATE_HZ
    return Recording(title or path.stem, samples, rate_hz)


def _samples(file: soundfile.SoundFile) -> Floats:
    """Block by block, as a header's length can be wrong."""
    blocks, frames = [np.zeros((0, 2 if file.channels == 2 else 1), np.float32)], 0
    while len(block := np.nan_to_num(file.read(_BLOCK, "float32", always_2d=True)).clip(-1, 1)):
        blocks.append(block if file.channels <= 2 else block.mean(axis=1, keepdims=True))
        if (frames := frames + len(block)) > _LONGEST_S * min(file.samplerate, 192_000):
            raise GhostplayError(f"lasts more than {_LONGEST_S // 60} minutes")
    return np.concatenate(blocks)
