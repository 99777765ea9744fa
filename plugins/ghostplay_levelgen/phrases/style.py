"""Measuring a mapper's style from one of their levels, so that a generated level can imitate it.

A chord is all the notes at one time. A level's pace is its `mean_log_gap`: the mean log of the seconds between swings.
"""

import itertools
from collections import Counter, defaultdict
from collections.abc import Mapping
from pathlib import Path

import numpy as np
from attrs import frozen

from ghostplay import Chord, FileError, Flow, Game
from ghostplay_levelgen.gru.statistics import FieldValue, mean_log_gap, measure_frequencies

_MIN_CHORDS = 8


@frozen
class Style:
    """The statistics of one level. The chord and bigram counts also include its left-right mirror image."""

    chord_counts: Counter[Chord]
    bigram_counts: Mapping[Chord, Counter[Chord]]  # for each chord, those that follow it
    doubles: float  # the fraction of the chords that take both hands
    frequencies: Mapping[FieldValue, float]  # the fraction of the notes with each direction, lane and so on


def read_style(path: Path, game: Game, flow: Flow, pace: float) -> Style:
    """Read a map, and return the style of its level whose pace is nearest to `pace`.

    `flow` holds the game's rules for mirroring a chord and for whether it takes both hands.
    """
    # `skipped` holds the reason why a level cannot be played, if there is one.
    levels = [level.chords() for level in game.read(path).levels if not level.skipped]
    levels = [level for level in levels if len(level) >= _MIN_CHORDS]
    if not levels:
        raise FileError(f"{path}: has no level with {_MIN_CHORDS} notes or more to copy the style of")
    nearest = min(levels, key=lambda level: abs(mean_log_gap(sorted(level)) - pace))
    chords = [nearest[time_s] for time_s in sorted(nearest)]
    mirrored = [flow.mirror(chord) for chord in chords]
    bigram_counts = defaultdict[Chord, Counter[Chord]](Counter)
    for first, second in (*itertools.pairwise(chords), *itertools.pairwise(mirrored)):
        bigram_counts[first][second] += 1
    doubles = float(np.mean([flow.is_double(chord) for chord in chords]))
    return Style(Counter([*chords, *mirrored]), dict(bigram_counts), doubles, measure_frequencies(nearest))
