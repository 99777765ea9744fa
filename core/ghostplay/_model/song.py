"""A song, as a designer has heard it."""

from attrs import field, frozen

from ghostplay._base.arrays import Floats


@frozen(eq=False, kw_only=True)
class Song:
    """A recording with its tempo and moments, from `Designer.hear`. Times are those of `audio`, with beat 0 at 0."""

    title: str
    bpm: float
    length_s: float
    lead_s: float  # the silence that was put before the recording
    moments_s: Floats  # where something could come, the most fitting first
    audio: bytes = field(repr=False)  # Ogg Vorbis
    cover: bytes = field(repr=False)  # a square PNG
