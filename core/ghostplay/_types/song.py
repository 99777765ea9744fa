"""A song, as a designer has heard it."""

from typing import ClassVar

import numpy as np
from attrs import field, frozen
from numpy.typing import ArrayLike

from ghostplay._util.arrays import Floats


@frozen(kw_only=True)
class Section:
    """A part of a song, such as a verse, in beats."""

    start: int
    end: int
    label: str  # a letter, which sections of the same music share
    energy: float  # from 0 for silence to 1 for the song's loudest


@frozen(kw_only=True)
class Repeat:
    """A phrase that the song has played before, in beats."""

    start: int
    end: int
    source: int  # where the earlier one starts


@frozen(eq=False, kw_only=True)
class Song:
    """A recording with its tempo and moments, from `Designer.hear`. Times are those of `audio`, with beat 0 at 0."""

    BAR: ClassVar[int] = 4  # beats; a bar starts at each multiple

    title: str
    bpm: float
    length_s: float
    lead_s: float  # the silence that was put before the recording
    moments_s: Floats  # where something could come, the most fitting first
    audio: bytes = field(repr=False)  # Ogg Vorbis
    cover: bytes = field(repr=False)  # a square PNG
    accents: Floats | None = field(default=None, repr=False)  # how much each moment stands out, from 0 to 1
    beats_s: Floats | None = field(default=None, repr=False)  # every beat's time, only if the tempo is not steady
    sections: tuple[Section, ...] = ()
    repeats: tuple[Repeat, ...] = ()  # the most alike first
    pace: float = 1.0  # a factor on each difficulty's density, as mappers give a quick song more notes

    def beats_at(self, times_s: ArrayLike) -> Floats:
        """Convert seconds to beats."""
        if self.beats_s is None:
            return np.asarray(np.multiply(times_s, self.bpm / 60))
        return np.asarray(np.interp(np.asarray(times_s, float), self.beats_s, np.arange(len(self.beats_s))))

    def seconds_at(self, beats: ArrayLike) -> Floats:
        """Convert beats to seconds."""
        if self.beats_s is None:
            return np.asarray(np.multiply(beats, 60 / self.bpm))
        return np.asarray(np.interp(np.asarray(beats, float), np.arange(len(self.beats_s)), self.beats_s))

    def energy_at(self, times_s: ArrayLike) -> Floats:
        """Return the energy of the section at each time; 1 if the song has no sections."""
        starts, energies = [one.start for one in self.sections[1:]], [one.energy for one in self.sections]
        return np.array(energies or [1.0]).take(np.searchsorted(starts, self.beats_at(times_s) + 1e-6))
