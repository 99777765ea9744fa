"""Hearing a song, which both designers do alike."""

import math
from pathlib import Path

import numpy as np
from attrs import field, frozen, validators

from ghostplay import Designer, GhostplayError, Song
from ghostplay_levelgen.hearing.cover import cover_of
from ghostplay_levelgen.hearing.grid import fitted_grid, stresses_of
from ghostplay_levelgen.hearing.onsets import Onsets, loudest_peaks
from ghostplay_levelgen.hearing.recording import read_recording

_READY_S = 2.0  # of silence at least, before the first moment
_FAINTEST, _FEWEST_MOMENTS = 0.05, 8  # of a strong moment's worth
_SAME_MOMENT_S = 0.07


@frozen(kw_only=True)
class Listener(Designer):
    placement: str = field(default="pulse", validator=validators.in_(("pulse", "peaks")))
    bpm: float | None = field(default=None, validator=validators.optional([validators.ge(30), validators.le(400)]))

    def hear(self, path: Path) -> Song:
        """Editors count beats from the start of the audio, so silence is put before it until they fit."""
        recording = read_recording(path)
        onsets = Onsets.of(recording)
        times_s, worths = onsets.on_the_pulse() if self.placement == "pulse" else loudest_peaks(recording)
        is_heard, grid = worths > _FAINTEST * np.quantile(np.r_[0, worths], 0.95), fitted_grid(onsets, self.bpm)
        heard = grid.beats_at(times_s[is_heard])
        best_first = np.argsort(-worths[is_heard] * stresses_of(heard), kind="stable")
        beats = _apart(heard[best_first].tolist(), _SAME_MOMENT_S / grid.beat_s)
        if len(beats) < _FEWEST_MOMENTS:
            raise GhostplayError(f"{path}: has no beat to place notes on")
        lead_beats = math.ceil(max(_READY_S / grid.beat_s - min(beats), grid.offset_s / grid.beat_s))
        lead_s = lead_beats * grid.beat_s - grid.offset_s
        return Song(
            title=recording.title,
            bpm=grid.bpm,
            length_s=lead_s + recording.length_s,
            lead_s=lead_s,
            moments_s=(np.array(beats) + lead_beats) * grid.beat_s,
            audio=recording.as_ogg(lead_s),
            cover=cover_of(onsets.bands_db),
        )


def _apart(beats: list[float], least: float) -> list[float]:
    """Of several that are as good as one moment, the first stays."""
    cells: dict[int, float] = {}
    for beat in beats:
        cell = math.floor(beat / least)
        if all(abs(cells.get(near, math.inf) - beat) >= least for near in (cell - 1, cell, cell + 1)):
            cells[cell] = beat
    return list(cells.values())
