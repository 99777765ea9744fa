"""Reading maps, which are shaped like Beat Saber's v2."""

from pathlib import Path

import numpy as np

from ghostplay import GhostplayError, LevelSet, Table
from ghostplay.reading import Bundle, Entry, blaming, entries, number, numbers, open_bundle, text
from ghostplay_ragnarock.chart import RUNE, Chart
from ghostplay_ragnarock.ship import Ship

INFO_NAME, LENGTH_KEY = "info.dat", "_songApproximativeDuration"

_MOST_LEVELS, _MOST_RUNES, _LONGEST_S = 200, 200_000, 4 * 3600
_BPM_RANGE, _FASTEST_M_S = (1, 10_000), 1000


def read_map(path: Path, ship: Ship) -> LevelSet:
    with blaming(path), open_bundle(path, INFO_NAME) as bundle:
        return _Reading(bundle, ship).levels(path)


class _Reading:
    def __init__(self, bundle: Bundle, ship: Ship) -> None:
        self.bundle, self.ship = bundle, ship
        with blaming(bundle.info_name):
            info = self.bundle.parse(bundle.info_name)
            self.title, self.bpm = text(info, "_songName"), number(info, "_beatsPerMinute")
            self.author = text(info, "_levelAuthorName")
            self.length_s = min(number(info, LENGTH_KEY), _LONGEST_S)
            groups = entries(info, "_difficultyBeatmapSets")
            self.listings = [listing for group in groups for listing in entries(group, "_difficultyBeatmaps")]
            if not 0 < len(self.listings) <= _MOST_LEVELS:
                raise GhostplayError(f"lists {len(self.listings)} difficulties; a map has from 1 to {_MOST_LEVELS}")
            if not _BPM_RANGE[0] <= self.bpm <= _BPM_RANGE[1]:
                raise GhostplayError(f"no song has a BPM of {self.bpm:g}")

    def levels(self, path: Path) -> LevelSet:
        charts: dict[str, Chart] = {}
        missing_files = []
        for listing in self.listings:
            difficulty, name = text(listing, "_difficulty") or "Unnamed", text(listing, "_beatmapFilename")
            if name not in self.bundle:
                self.bundle.warnings.append(f"{difficulty} is left out, as its file {name} is missing")
                missing_files.append(name or f"the file of {difficulty}")
            elif difficulty in charts:
                self.bundle.warnings.append(f"{difficulty} is listed twice; the first is used")
            else:
                charts[difficulty] = self._chart(difficulty, name, listing)
        if not charts:
            raise GhostplayError(f"{name or 'a file name'}: is missing, but {self.bundle.info_name} lists it")
        by_rank = sorted(charts.values(), key=lambda chart: chart.rank)  # a level's name says nothing
        about, warnings = {"title": self.title, "author": self.author, "hash": self.bundle.hash}, self.bundle.warnings
        return LevelSet(
            path=path,
            **about,
            levels=(*by_rank,),
            warnings=(*warnings,),
            missing_files=tuple(dict.fromkeys(missing_files)),
        )

    def _chart(self, difficulty: str, name: str, listing: Entry) -> Chart:
        with blaming(name):
            runes = self._runes(self.bundle.parse(name))
        with blaming(self.bundle.info_name):
            rank, speed = int(number(listing, "_difficultyRank")), number(listing, "_noteJumpMovementSpeed")
        speed = min(max(speed, 0), _FASTEST_M_S)
        return Chart.of(difficulty, runes, self.ship, rank=rank, bpm=self.bpm, length_s=self.length_s, rune_m_s=speed)

    def _runes(self, document: Entry) -> Table:
        if "_notes" not in document:
            raise GhostplayError("is not a difficulty: it has no _notes")
        if len(notes := entries(document, "_notes")) > _MOST_RUNES:
            raise GhostplayError(f"holds more than {_MOST_RUNES:,} runes")
        for index, note in enumerate(notes, 1):
            if None in (note.get("_time"), note.get("_lineIndex")):
                raise GhostplayError(f"rune {index}: needs a _time and a _lineIndex")
        runes = np.zeros(len(notes), RUNE)
        runes["time_s"], runes["drum"] = numbers(notes, "_time") * 60 / self.bpm, numbers(notes, "_lineIndex")
        if (np.abs(runes["time_s"]) > _LONGEST_S).any():
            raise GhostplayError(f"a rune lies more than {_LONGEST_S / 3600:g} hours from the start")
        return runes
