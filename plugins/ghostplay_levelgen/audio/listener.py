"""Hearing a song, which all the designers do alike."""

import logging
import math
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from attrs import field, frozen, validators
from scipy.ndimage import maximum_filter1d, uniform_filter1d
from scipy.stats import rankdata

from ghostplay import Designer, FileError, Floats, Repeat, Song
from ghostplay_levelgen.audio import worth
from ghostplay_levelgen.audio.cover import cover_of
from ghostplay_levelgen.audio.decoding import read_recording
from ghostplay_levelgen.audio.form import form_of
from ghostplay_levelgen.audio.grid import Grid, fitted_grid, stresses_of
from ghostplay_levelgen.audio.onsets import Onsets, loudest_peaks
from ghostplay_levelgen.audio.recording import Recording

_READY_S = 2.0  # of silence at least, before the first moment
_FAINTEST, _FEWEST_MOMENTS = 0.05, 8  # of a strong moment's worth
_SAME_MOMENT_S = 0.07
_USUAL_BPM, _PACE_POWER = 135, 0.4  # how the density of community maps goes with their tempo
_NEIGHBOURS = 33  # moments, among which an accent stands out

log = logging.getLogger("ghostplay")


@frozen(kw_only=True)
class Listener(Designer):
    placement: str = field(default="learned", validator=validators.in_(("learned", "pulse", "peaks")))
    moments: Path | None = None  # a file from the trainer `moments`, in place of the shipped one
    bpm: float | None = field(default=None, validator=validators.optional([validators.ge(30), validators.le(400)]))

    def hear(self, path: Path) -> Song:
        """Editors count beats from the start of the audio, so silence is put before it until its bars fit."""
        recording = read_recording(path)
        onsets = Onsets.of(recording)
        grid = fitted_grid(onsets, self.bpm)
        form = form_of(onsets, grid)
        beats, worths = self._moments(recording, onsets, grid, form.first_bar)
        if len(beats) < _FEWEST_MOMENTS:
            raise FileError(f"{path}: has no beat to place notes on")
        accents = _shared(_accents(onsets, grid, beats, form.first_bar), beats, form.repeats)
        order = np.argsort(-_shared(worths, beats, form.repeats), kind="stable")

        beat_s, early_s = grid.beats_s[1] - grid.beats_s[0], grid.seconds_at(beats[:1])[0] - grid.beats_s[0]
        added = max(math.ceil((_READY_S - early_s) / beat_s), 0)
        added += -(added + form.first_bar) % Song.BAR
        lead_s, form = float(added * beat_s - grid.beats_s[0]), form.moved(added)
        if not grid.is_steady:
            slowest, fastest = np.quantile(60 / np.diff(grid.beats_s), [0.05, 0.95])
            log.warning("%s: its tempo moves between %.0f and %.0f BPM; the notes follow it", path, slowest, fastest)
        return Song(
            title=recording.title,
            bpm=grid.bpm,
            length_s=lead_s + recording.length_s,
            lead_s=lead_s,
            moments_s=grid.seconds_at(beats[order]) + lead_s,
            audio=recording.as_ogg(lead_s),
            cover=cover_of(onsets.bands_db),
            accents=rankdata(accents[order]) / len(order),
            beats_s=None if grid.is_steady else np.r_[beat_s * np.arange(added), grid.beats_s + lead_s],
            sections=form.sections,
            repeats=form.repeats,
            pace=(grid.bpm / _USUAL_BPM) ** _PACE_POWER,
        )

    def _moments(self, recording: Recording, onsets: Onsets, grid: Grid, first_bar: int) -> tuple[Floats, Floats]:
        """Their beats, rising, and the worth of each."""
        if self.placement == "learned":
            if len(beats := worth.slots_of(onsets, grid)) < _FEWEST_MOMENTS:
                return beats, beats
            return beats, worth.worths_of(
                worth.features_of(onsets, grid, beats, first_bar), self.moments or worth.SHIPPED
            )
        times_s, worths = onsets.on_the_pulse() if self.placement == "pulse" else loudest_peaks(recording)
        is_heard = worths > _FAINTEST * np.quantile(np.r_[0, worths], 0.95)
        beats = grid.beats_at(times_s[is_heard])
        worths = worths[is_heard] * stresses_of(beats)
        rows = _apart(beats, np.argsort(-worths, kind="stable").tolist(), _SAME_MOMENT_S * grid.bpm / 60)
        return beats[rows], worths[rows]


def _apart(beats: Floats, best_first: Sequence[int], least: float) -> list[int]:
    """Of several that are as good as one moment, the best stays. Their rows come in order of time."""
    cells: dict[int, int] = {}
    for row in best_first:
        cell = math.floor(beats[row] / least)
        if all(abs(beats[cells[near]] - beats[row]) >= least for near in (cell - 1, cell, cell + 1) if near in cells):
            cells[cell] = row
    return [cells[cell] for cell in sorted(cells)]


def _accents(onsets: Onsets, grid: Grid, beats: Floats, first_bar: int) -> Floats:
    """A strong onset on a strong beat, and more so where its neighbours are weak."""
    peaks = maximum_filter1d(onsets.strengths, 5)[onsets.frames_at(grid.seconds_at(beats))]
    accents = np.sqrt(peaks) * (stresses_of(beats) + ((beats - first_bar) % Song.BAR == 0) / 2)
    return np.asarray(accents - uniform_filter1d(accents, _NEIGHBOURS) / 2)


def _shared(values: Floats, beats: Floats, repeats: Sequence[Repeat]) -> Floats:
    """The mean over the moments that repeat one another, so that the same music gets the same rhythm."""
    firsts = beats.round(6)
    for repeat in sorted(repeats, key=lambda one: one.start):
        own = np.flatnonzero((beats >= repeat.start) & (beats < repeat.end))
        earlier = dict(zip(beats.round(6).tolist(), firsts.tolist(), strict=True))
        firsts[own] = [earlier.get(round(beats[row] - repeat.start + repeat.source, 6), firsts[row]) for row in own]
    groups = np.unique(firsts, return_inverse=True)[1]
    return np.asarray((np.bincount(groups, values) / np.bincount(groups))[groups])
