"""One difficulty."""

import functools
from bisect import bisect_left
from collections.abc import Mapping

import numpy as np
from attrs import frozen

from ghostplay import Chord, Level, Table
from ghostplay.reading import chords_of
from ghostplay_ragnarock.ship import DRUMS, Ship

RUNE = np.dtype([("time_s", "f8"), ("drum", "i8")])
USUAL_SPEED_M_S = 15.0

_SAME_TIME_S = 0.001  # the two runes of a double can be microseconds apart


@frozen(eq=False, kw_only=True)
class Chart(Level):
    runes: Table  # of RUNE, by time and then from the left
    bpm: float
    length_s: float  # of the song, which the ship sails for
    rune_m_s: float
    ship: Ship

    @staticmethod
    def of(
        difficulty: str, runes: Table, ship: Ship, *, rank: int, bpm: float, length_s: float, rune_m_s: float = 0
    ) -> "Chart":
        runes = np.sort(runes)
        is_first = np.diff(runes["time_s"], prepend=-np.inf) > _SAME_TIME_S
        runes["time_s"] = runes["time_s"][is_first][is_first.cumsum() - 1]
        runes.sort()
        times_s, strays = runes["time_s"].tolist() or [0.0], int(((runes["drum"] < 0) | (runes["drum"] >= DRUMS)).sum())
        return Chart(
            id=f"Standard/{difficulty}",
            series="Standard",
            rank=rank,
            counts={"notes": len(runes)},
            first_s=times_s[0],
            last_s=times_s[-1],
            skipped="it has no runes"
            if not len(runes)
            else f"{strays} of its runes are on no drum"
            if strays
            else None,
            is_broken=strays > 0,
            runes=runes,
            bpm=bpm,
            length_s=max(length_s, times_s[-1], 1.0),
            rune_m_s=rune_m_s or USUAL_SPEED_M_S,
            ship=ship,
        )

    @property
    def display_name(self) -> str:
        return self.id.removeprefix("Standard/")

    def beat_at(self, time_s: float) -> float:
        return time_s * self.bpm / 60

    def chords(self) -> Mapping[float, Chord]:
        """A rune is the number of its drum."""
        return chords_of(self.runes.tolist())

    def between(self, start_s: float, end_s: float) -> slice:
        return slice(bisect_left(self.times_s, start_s), bisect_left(self.times_s, end_s))

    # As lists, which are quicker than arrays for the few runes around one hit.
    @functools.cached_property
    def times_s(self) -> list[float]:
        return list(self.runes["time_s"].tolist())

    @functools.cached_property
    def drums(self) -> list[int]:
        return list(self.runes["drum"].tolist())
