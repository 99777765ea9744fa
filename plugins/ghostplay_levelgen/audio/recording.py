"""Reading and writing audio."""

import io

import numpy as np
import soundfile
from attrs import frozen

from ghostplay import Floats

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
