"""A song's form: where its bars start, its sections, and which phrases come again. A bar has four beats."""

import itertools
import string
from collections.abc import Iterator, Sequence

import numpy as np
from attrs import evolve, frozen
from scipy.ndimage import maximum_filter1d, uniform_filter1d

from ghostplay import Floats, Repeat, Section, Song
from ghostplay_levelgen.audio.grid import Grid
from ghostplay_levelgen.audio.onsets import Onsets

_REGISTERS, _DIVISIONS = 12, 4
_SHORTEST_BARS, _PHRASE_BARS, _PHRASES = 4, 8, 4  # a phrase is halved until the song has that many
_NOVEL = 0.2  # of the sharpest change, for one to start a section
_SAME_SECTION, _SAME_PHRASE = 0.4, 0.6  # cosines
_LEAST_REPEATED = 0.45  # a mapper repeats even where the music only resembles itself
_RANGE_DB = 18  # below the loudest section, at which the energy is 0


@frozen
class Form:
    first_bar: int  # the grid's beat on which one starts
    sections: tuple[Section, ...]
    repeats: tuple[Repeat, ...]

    def moved(self, beats: int) -> "Form":
        """The same, counted from so many beats earlier."""
        sections = (evolve(one, start=one.start + beats, end=one.end + beats) for one in self.sections)
        repeats = (
            Repeat(start=one.start + beats, end=one.end + beats, source=one.source + beats) for one in self.repeats
        )
        return Form(self.first_bar + beats, (*sections,), (*repeats,))


def form_of(onsets: Onsets, grid: Grid) -> Form:
    if len(grid.beats_s) <= 3 * Song.BAR:
        return Form(0, (), ())
    timbres, pitches = (
        _standard(onsets.means(one, grid.beats_s)) for one in (onsets.registers_db(_REGISTERS), onsets.pitches)
    )
    sixteenths_s = grid.seconds_at(np.arange(_DIVISIONS * len(timbres)) / _DIVISIONS)
    rhythms = _standard(maximum_filter1d(onsets.strengths, 5)[onsets.frames_at(sixteenths_s)].reshape(-1, _DIVISIONS))
    first = _first_bar(np.hstack([timbres, pitches]))
    count = (len(timbres) - first) // Song.BAR
    bars = [one[first : first + count * Song.BAR].reshape(count, -1) for one in (timbres, pitches, rhythms)]
    likeness = np.mean([_cosines(one) for one in bars], axis=0)
    spans = [*itertools.pairwise(_edges(likeness))]
    loudness_db = onsets.means(onsets.loudness_db, grid.beats_s[first :: Song.BAR][[0, *(end for _, end in spans)]])
    energies = (1 + (loudness_db - loudness_db.max()) / _RANGE_DB).clip(0, 1).round(2).tolist()
    sections = (
        Section(start=start * Song.BAR, end=end * Song.BAR, label=label, energy=energy)
        for (start, end), label, energy in zip(spans, _labels(likeness, spans), energies, strict=True)
    )
    return Form(0, (*sections,), (*_repeats(likeness, spans, energies),)).moved(first)


def _standard(values: Floats) -> Floats:
    return np.asarray((values - values.mean(axis=0)) / (values.std(axis=0) + 1e-6))


def _cosines(rows: Floats) -> Floats:
    units = rows / (np.linalg.norm(rows, axis=1, keepdims=True) + 1e-9)
    return np.asarray(units @ units.T)


def _first_bar(beats: Floats) -> int:
    """Chords and instruments change most at a bar line."""
    means = uniform_filter1d(beats, Song.BAR, axis=0, origin=-Song.BAR // 2)  # of the bar from each beat on
    changes = np.r_[np.zeros(Song.BAR), np.square(means[Song.BAR :] - means[: -Song.BAR]).sum(axis=1)]
    return int(
        np.argmax([changes[first :: Song.BAR].sum() for first in range(min(Song.BAR, len(beats) - Song.BAR + 1))])
    )


def _edges(likeness: Floats) -> list[int]:
    """Foote's novelty: the bars before an edge are alike, and so are those after it, but the two differ."""
    count, sides = len(likeness), np.repeat([-1, 1], _SHORTEST_BARS)
    novelty = {
        bar: sides @ likeness[near, near] @ sides
        for bar in range(_SHORTEST_BARS, count - _SHORTEST_BARS + 1)
        for near in [slice(bar - _SHORTEST_BARS, bar + _SHORTEST_BARS)]
    }
    edges, least = [0, count], _NOVEL * max(novelty.values(), default=0)
    for bar in sorted(novelty, key=lambda bar: -novelty[bar]):
        is_peak = novelty[bar] >= max(least, novelty.get(bar - 1, 0), novelty.get(bar + 1, 0))
        if is_peak and all(abs(bar - edge) >= _SHORTEST_BARS for edge in edges):
            edges.append(bar)
    return sorted(edges)


def _alike(likeness: Floats, start: int, source: int, bars: int) -> float:
    return float(likeness[start : start + bars, source : source + bars].diagonal().mean())


def _labels(likeness: Floats, spans: Sequence[tuple[int, int]]) -> list[str]:
    labels, unused = list[str](), itertools.cycle(string.ascii_uppercase)
    for start, end in spans:
        fits = [_alike(likeness, start, other, min(end - start, stop - other)) for other, stop in spans[: len(labels)]]
        labels.append(labels[np.argmax(fits)] if max(fits, default=0) >= _SAME_SECTION else next(unused))
    return labels


def _repeats(likeness: Floats, spans: Sequence[tuple[int, int]], energies: Sequence[float]) -> Iterator[Repeat]:
    """Each phrase with the earlier stretch that is most like it."""
    length, found, repeated = _PHRASE_BARS, [], 0.0
    weights = np.repeat(energies, [end - start for start, end in spans])  # a quiet bar gets few notes to repeat
    while length > 1 and length * _PHRASES > len(likeness) + length:
        length //= 2
    for first, last in spans:
        for start, end in itertools.pairwise(
            [*range(first, max(last - length // 2, first) + 1, length)[: last - first], last]
        ):
            if start < end and (
                fits := [_alike(likeness, start, one, end - start) for one in range(2 * start - end + 1)]
            ):
                found.append((max(fits), start, end, int(np.argmax(fits))))
    for fit, start, end, source in sorted(found, reverse=True):
        if fit >= _SAME_PHRASE or repeated < _LEAST_REPEATED * weights.sum():
            repeated += weights[start:end].sum()
            yield Repeat(start=start * Song.BAR, end=end * Song.BAR, source=source * Song.BAR)
