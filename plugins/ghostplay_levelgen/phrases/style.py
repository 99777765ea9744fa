"""A mapper's habits, as counted in one of their levels."""

import itertools
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np
from attrs import frozen

from ghostplay import Chord, FileError, Flow, Game
from ghostplay_levelgen.gru.habits import Value, pace_of, shares_in

_FEWEST_CHORDS = 8


@frozen
class Style:
    """Each chord counts with its mirror."""

    chords: Counter[Chord]
    following: Mapping[Chord, Counter[Chord]]
    doubles: float
    shares: Mapping[Value, float]


def style_in(path: Path, game: Game, flow: Flow, times_s: Sequence[float]) -> Style:
    """Of the map's level whose usual gap is nearest to that of these times."""
    levels = [level.chords() for level in game.read(path).levels if not level.skipped]
    if not (levels := [chords for chords in levels if len(chords) >= _FEWEST_CHORDS]):
        raise FileError(f"{path}: has no level with {_FEWEST_CHORDS} notes or more to take after")
    pace = pace_of(times_s)
    level = min(levels, key=lambda chords: abs(pace_of(sorted(chords)) - pace))
    chords = [level[time_s] for time_s in sorted(level)]
    mirrored, following = [*map(flow.mirror, chords)], defaultdict[Chord, Counter[Chord]](Counter)
    for earlier, later in (*itertools.pairwise(chords), *itertools.pairwise(mirrored)):
        following[earlier][later] += 1
    doubles = float(np.mean([*map(flow.is_double, chords)]))
    return Style(Counter([*chords, *mirrored]), dict(following), doubles, shares_in(level))
