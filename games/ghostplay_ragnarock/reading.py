"""Reading maps, which are shaped like Beat Saber's v2."""

from pathlib import Path

import numpy as np

from ghostplay import FileError, LevelSet, Table
from ghostplay.reading import Entry, blaming, entries, number, numbers, open_bundle, text
from ghostplay_ragnarock.chart import RUNE, Chart
from ghostplay_ragnarock.ship import Ship

INFO_NAME, LENGTH_KEY = "info.dat", "_songApproximativeDuration"

_MOST_LEVELS, _MOST_RUNES, _LONGEST_S = 200, 200_000, 4 * 3600
_BPM_RANGE, _FASTEST_M_S = (1, 10_000), 1000


def read_map(path: Path, ship: Ship) -> LevelSet:
    with blaming(path), open_bundle(path, INFO_NAME) as bundle:
        with blaming(bundle.info_name):
            info = bundle.parse(bundle.info_name)
            title, bpm = text(info, "_songName"), number(info, "_beatsPerMinute")
            author = text(info, "_levelAuthorName")
            length_s = min(number(info, LENGTH_KEY), _LONGEST_S)
            listings = listings_in(info)
            if not 0 < len(listings) <= _MOST_LEVELS:
                raise FileError(f"lists {len(listings)} difficulties; a map has from 1 to {_MOST_LEVELS}")
            if not _BPM_RANGE[0] <= bpm <= _BPM_RANGE[1]:
                raise FileError(f"no song has a BPM of {bpm:g}")
        charts: dict[str, Chart] = {}
        missing_files = []
        for listing in listings:
            difficulty, name = text(listing, "_difficulty") or "Unnamed", text(listing, "_beatmapFilename")
            if name not in bundle:
                bundle.warnings.append(f"{difficulty} is left out, as its file {name} is missing")
                missing_files.append(name or f"the file of {difficulty}")
            elif difficulty in charts:
                bundle.warnings.append(f"{difficulty} is listed twice; the first is used")
            else:
                with blaming(name):
                    runes = _runes(bundle.parse(name), bpm)
                with blaming(bundle.info_name):
                    rank, speed = int(number(listing, "_difficultyRank")), number(listing, "_noteJumpMovementSpeed")
                speed = min(max(speed, 0), _FASTEST_M_S)
                charts[difficulty] = Chart.of(
                    difficulty, runes, ship, rank=rank, bpm=bpm, length_s=length_s, rune_m_s=speed
                )
        if not charts:
            raise FileError(f"{name or 'a file name'}: is missing, but {bundle.info_name} lists it")
        return LevelSet(
            path=path,
            title=title,
            author=author,
            hash=bundle.hash,
            levels=tuple(sorted(charts.values(), key=lambda chart: chart.rank)),  # a level's name says nothing
            warnings=tuple(bundle.warnings),
            missing_files=tuple(dict.fromkeys(missing_files)),
        )


def listings_in(info: Entry) -> list[Entry]:
    return [one for group in entries(info, "_difficultyBeatmapSets") for one in entries(group, "_difficultyBeatmaps")]


def _runes(document: Entry, bpm: float) -> Table:
    if "_notes" not in document:
        raise FileError("is not a difficulty: it has no _notes")
    if len(notes := entries(document, "_notes")) > _MOST_RUNES:
        raise FileError(f"holds more than {_MOST_RUNES:,} runes")
    for index, note in enumerate(notes, 1):
        if None in (note.get("_time"), note.get("_lineIndex")):
            raise FileError(f"rune {index}: needs a _time and a _lineIndex")
    runes = np.zeros(len(notes), RUNE)
    runes["time_s"], runes["drum"] = numbers(notes, "_time") * 60 / bpm, numbers(notes, "_lineIndex")
    if (np.abs(runes["time_s"]) > _LONGEST_S).any():
        raise FileError(f"a rune lies more than {_LONGEST_S / 3600:g} hours from the start")
    return runes
