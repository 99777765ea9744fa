"""Reading and writing audio."""

import io
from pathlib import Path

import numpy as np
import soundfile
from attrs import frozen

from ghostplay import Floats, GhostplayError
from ghostplay.reading import blaming
from ghostplay_levelgen.hearing.decoding import decode_audio

_SHORTEST_S, _LONGEST_S = 10, 15 * 60
_SILENCE = 1e-3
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
        """Encode it as Ogg Vorbis after `lead_s` of silence. PyAV's wheels lack libvorbis, so libsndfile does it."""
        samples, content = np.pad(self.samples, ((round(lead_s * self.rate_hz), 0), (0, 0))), io.BytesIO()
        with soundfile.SoundFile(content, "w", self.rate_hz, samples.shape[1], "VORBIS", format="OGG") as file:
            for first in range(0, len(samples), _BLOCK):
                file.write(samples[first : first + _BLOCK])
        return content.getvalue()


def read_recording(path: Path) -> Recording:
    """Decode a song, and refuse one that no level can be made for."""
    with blaming(path):
        audio = decode_audio(path, _LONGEST_S)
        recording = Recording(audio.title or path.stem, audio.samples, audio.rate_hz)
        if recording.length_s < _SHORTEST_S:
            raise GhostplayError(f"lasts {recording.length_s:.1f} s; a level needs {_SHORTEST_S} s or more")
        if recording.samples.std(axis=0).max() < _SILENCE:
            raise GhostplayError("is silent")
    return recording
