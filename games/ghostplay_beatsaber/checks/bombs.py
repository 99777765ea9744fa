"""Bombs that leave the sabers little room, or none."""

import itertools
from collections.abc import Iterator

from ghostplay import Severity, Suspect
from ghostplay_beatsaber.checks.reading import Reading, named, suspect

_WAVE_S = 0.1  # bombs this close together cannot be passed one after the other
_CELLS = {complex(lane, row) for lane in range(4) for row in range(3)}
_FEWEST_FREE = 2


def bomb_walls(reading: Reading) -> Iterator[Suspect]:
    for time_s in dict.fromkeys(reading.bombs.times_s):
        wave = reading.bombs.between(time_s, time_s + _WAVE_S)
        if len(free := _CELLS - {bomb.cell for bomb in wave}) < _FEWEST_FREE:
            what = f"bombs fill {'every cell but one' if free else 'every cell'}, and leave no place for both sabers"
            yield suspect("bomb wall", (time_s, wave[-1].time_s), what, Severity.WARNING, Severity.ERROR, "bomb")


def tight_bombs(reading: Reading) -> Iterator[Suspect]:
    for _, (first, *_) in itertools.groupby(reading.bombs.items, lambda bomb: bomb.time_s):
        what = f"{named(first)} and those near it leave little room to hold or move the sabers"
        yield suspect("tight bombs", first, what, incident="bomb")
