"""Writing maps."""

import json
import math
from pathlib import Path

from ghostplay import GhostplayError, LevelSet, write_folder
from ghostplay.reading import Entry
from ghostplay_ragnarock.chart import Chart
from ghostplay_ragnarock.reading import INFO_NAME, LENGTH_KEY

COVER_NAME = "cover.jpg"  # the editor takes no other kind

_MOST_DIFFICULTIES = 3


def write_map(levels: LevelSet, folder: Path) -> None:
    charts = sorted((level for level in levels.levels if isinstance(level, Chart)), key=lambda chart: chart.rank)
    if len(charts) < len(levels.levels) or len(charts) > _MOST_DIFFICULTIES or len({one.bpm for one in charts}) != 1:
        raise GhostplayError(f"{folder}: a map needs one to three Ragnarock levels that share a BPM")
    files = {_file_name(charts, chart): _difficulty(chart) for chart in charts} | {INFO_NAME: _info(levels, charts)}
    write_folder(folder, {name: json.dumps(document).encode("ascii") for name, document in files.items()})


def _file_name(charts: list[Chart], chart: Chart) -> str:
    return f"Level{charts.index(chart) + 1}.dat"


def _info(levels: LevelSet, charts: list[Chart]) -> Entry:
    listings = [
        {
            "_difficulty": chart.id.partition("/")[2],
            "_difficultyRank": chart.rank,
            "_beatmapFilename": _file_name(charts, chart),
            "_noteJumpMovementSpeed": chart.rune_m_s,
            "_noteJumpStartBeatOffset": 0,
        }
        for chart in charts
    ]
    return {
        "_version": "1",
        "_songName": levels.title,
        **dict.fromkeys(("_songSubName", "_songAuthorName"), ""),
        "_levelAuthorName": levels.author,
        "_explicit": "false",
        "_beatsPerMinute": charts[0].bpm,
        "_shuffle": 0,
        "_shufflePeriod": 0.5,
        "_previewStartTime": 0,
        "_previewDuration": 0,
        "_songTimeOffset": 0,
        LENGTH_KEY: math.ceil(max(chart.length_s for chart in charts)),
        "_songFilename": "song.ogg",
        "_coverImageFilename": COVER_NAME,
        "_environmentName": "Midgard",
        "_difficultyBeatmapSets": [{"_beatmapCharacteristicName": "Standard", "_difficultyBeatmaps": listings}],
    }


def _difficulty(chart: Chart) -> Entry:
    notes = [
        {"_time": round(chart.beat_at(time_s), 6), "_lineIndex": drum, "_lineLayer": 1, "_type": 0, "_cutDirection": 1}
        for time_s, drum in chart.runes.tolist()
    ]
    return {"_version": "1", "_notes": notes, "_events": [], "_obstacles": []}
