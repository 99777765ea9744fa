"""Writing levels as a v2 Info with v3 beatmaps, which every editor and game version since 2022 opens."""

import json
from collections.abc import Mapping
from pathlib import Path

from ghostplay import ConfigError, LevelSet, NotSupportedError, Table, write_folder
from ghostplay.reading import Entry
from ghostplay_beatsaber.beatmap import Beatmap, is_on_grid
from ghostplay_beatsaber.maps import v3
from ghostplay_beatsaber.tempo import Tempo

_BEAT_DIGITS = 6
_LONGEST_NAMES = 100  # UTF-16 units that BeatSaver takes for the title and the author together
_ARC_SHAPE = {"mu": 1, "tmu": 1, "m": 0}  # only drawn, so not kept when read
_LIGHT_KEYS = {"time_s": "b", "group": "et", "value": "i", "brightness": "f"}
_LIGHTS_ON = [{"b": 0, "et": group, "i": 1, "f": 1} for group in range(5)]
_UNUSED: Entry = {  # BeatSaver wants every part of the schema
    **{name: [] for name in ("rotationEvents", "waypoints", "colorBoostBeatmapEvents", "vfxEventBoxGroups")},
    **{f"light{kind}EventBoxGroups": [] for kind in ("Color", "Rotation", "Translation")},
    "_fxEventsCollection": {"_fl": [], "_il": []},
    "basicEventTypesWithKeywords": {"d": []},
    "useNormalEventsAsCompatibleEvents": True,
}


def write_map(levels: LevelSet, folder: Path) -> None:
    """A light show is not read with a level, so unless it was composed the lights are simply switched on."""
    beatmaps = [level for level in levels.levels if isinstance(level, Beatmap)]
    if len(beatmaps) < len(levels.levels) or len({beatmap.bpm for beatmap in beatmaps}) != 1:
        raise ConfigError(f"{folder}: a map needs one or more Beat Saber levels that share a BPM")
    for beatmap in beatmaps:
        if reason := beatmap.skipped or _unwritable(beatmap):
            raise NotSupportedError(f"{folder}: {beatmap.id} cannot be written: {reason}")
    files = {_file_name(beatmap): _beatmap(beatmap) for beatmap in beatmaps} | {"Info.dat": _info(levels, beatmaps)}
    write_folder(folder, {name: json.dumps(one, separators=(",", ":")).encode("ascii") for name, one in files.items()})


def _unwritable(beatmap: Beatmap) -> str | None:
    if beatmap.goal_kinds or (
        beatmap.is_extended and not (is_on_grid(beatmap.notes).all() and is_on_grid(beatmap.bombs).all())
    ):
        return "its lanes turn, or it has objects off the grid"
    return "v3 has NJS events only with a mod" if len(beatmap.njs_curve) else None


def _file_name(beatmap: Beatmap) -> str:
    return "".join(filter(str.isalnum, beatmap.id.rpartition("/")[2] + beatmap.series)) + ".dat"


def _info(levels: LevelSet, beatmaps: list[Beatmap]) -> Entry:
    sets: dict[str, list[Entry]] = {}
    for beatmap in beatmaps:
        sets.setdefault(beatmap.series, []).append(
            {
                "_difficulty": beatmap.id.rpartition("/")[2],
                "_difficultyRank": beatmap.rank,
                "_beatmapFilename": _file_name(beatmap),
                "_noteJumpMovementSpeed": beatmap.njs,
                "_noteJumpStartBeatOffset": beatmap.jump_offset_beats,
                **({"_customData": {"_requirements": ["Mapping Extensions"]}} if beatmap.is_extended else {}),
            }
        )
    title, author = _fit_names(levels.title, levels.author)
    return {
        "_version": "2.0.0",
        "_songName": title,
        **dict.fromkeys(("_songSubName", "_songAuthorName"), ""),
        "_levelAuthorName": author,
        "_beatsPerMinute": beatmaps[0].bpm,
        "_shuffle": 0,
        "_shufflePeriod": 0.5,
        "_previewStartTime": 12,
        "_previewDuration": 10,
        "_songTimeOffset": 0,
        "_songFilename": "song.ogg",
        "_coverImageFilename": "cover.png",
        "_environmentName": "DefaultEnvironment",
        "_allDirectionsEnvironmentName": "GlassDesertEnvironment",
        "_difficultyBeatmapSets": [
            {"_beatmapCharacteristicName": name, "_difficultyBeatmaps": listings} for name, listings in sets.items()
        ],
    }


def _fit_names(title: str, author: str) -> tuple[str, str]:
    """Shorten the title, and then the author, until BeatSaver takes them. It refuses a blank title."""
    title = title.strip()[:_LONGEST_NAMES] or "Untitled"
    author = author[:_LONGEST_NAMES]
    while len((title + author).encode("utf-16-le", "replace")) > 2 * _LONGEST_NAMES:
        if len(title) > 1:
            title = title[:-1]
        else:
            author = author[:-1]
    return title, author


def _beatmap(beatmap: Beatmap) -> Entry:
    tempo = beatmap.tempo
    lists = {name: entries_of(getattr(beatmap, kind), keys, tempo) for kind, (name, _, keys) in v3.LISTS.items()}
    lists["sliders"] = [arc | _ARC_SHAPE for arc in lists["sliders"]]
    last_at_each_beat = dict(zip(tempo.beats.tolist(), tempo.bpm.tolist(), strict=True))
    changes = [{"b": beat, "m": bpm} for beat, bpm in last_at_each_beat.items()]
    lights = entries_of(beatmap.lights, _LIGHT_KEYS, tempo) or _LIGHTS_ON
    return {"version": "3.3.0", "bpmEvents": changes, **lists, "basicBeatmapEvents": lights, **_UNUSED}


def entries_of(rows: Table, keys: Mapping[str, str], tempo: Tempo) -> list[Entry]:
    columns = {name: rows[name] for name in keys}
    if "duration_s" in keys:
        ends = tempo.beats_at(rows["time_s"] + rows["duration_s"])
        columns["duration_s"] = (ends - tempo.beats_at(rows["time_s"])).round(_BEAT_DIGITS)
    if "angle_offset_deg" in keys:
        columns["angle_offset_deg"] = rows["angle_offset_deg"].round().astype(int)
    for name in keys.keys() & {"time_s", "tail_time_s"}:
        columns[name] = tempo.beats_at(rows[name]).round(_BEAT_DIGITS)
    return [
        dict(zip(keys.values(), row, strict=True)) for row in zip(*(c.tolist() for c in columns.values()), strict=True)
    ]
