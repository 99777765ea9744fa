"""Writing beatmap.meta.bin and track.data.json, with every key that the editor saves."""

import base64
import codecs
import json
import math
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ghostplay import FileError, LevelSet, Song, write_folder
from ghostplay.reading import Entry
from ghostplay_synthriders.reading import INFO_NAME, STEPS_PER_BEAT, WALL_LISTS, Z_PER_S
from ghostplay_synthriders.track import DIFFICULTIES, Track
from ghostplay_synthriders.walls import CROUCH, SLIDES

_TRACK_DATA_NAME = "track.data.json"
_SLOTS = *DIFFICULTIES, "Custom"
_TYPES = "RightHanded", "LeftHanded", "OneHandSpecial", "BothHandsSpecial"
_LIGHT_BEATS = 2
_FIXED: Entry = {
    "Author": "",
    "Artwork": "cover.png",
    "AudioName": "song.ogg",
    "AudioFrecuency": 44100,
    "AudioChannels": 2,
    "Offset": 0.0,
    "Bookmarks": {"BookmarksList": []},
    "FilePath": "",
    "EditorVersion": "2.0.0",
    "Tags": [],
    "CustomDifficultyName": "Custom",
    "CustomDifficultySpeed": 1.0,
    "ModifiedTime": 0,
    **dict.fromkeys(("ArtworkBytes", "AudioData", "DrumSamples")),
    **dict.fromkeys(("IsAdminOnly", "ProductionMode", "BeatConverted", "BeatModified", "Explicit"), False),
    **dict.fromkeys(("UsingBeatMeasure", "UpdatedWithMovementPositions"), True),
}


def write_map(levels: LevelSet, folder: Path) -> None:
    tracks = {level.id: level for level in levels.levels if isinstance(level, Track) and level.id in _SLOTS}
    if len(tracks) < len(levels.levels) or len({track.bpm for track in tracks.values()}) != 1:
        raise FileError(f"{folder}: a map needs Synth Riders levels that share a BPM, of {', '.join(_SLOTS)}")
    lists: dict[str, dict[str, Any]] = {
        name: {slot: [] for slot in _SLOTS} for name in (*WALL_LISTS, "Effects", "Jumps", "Lights")
    }
    for slot, track in tracks.items():
        first, last = (math.ceil(track.beat_at(time_s) / _LIGHT_BEATS) for time_s in (track.first_s, track.last_s))
        lists["Lights"][slot] = [float(number * _LIGHT_BEATS * STEPS_PER_BEAT) for number in range(first, last)]
        for time_s, kind, place, turn_deg in track.walls.tolist():
            name = next(name for name, own in WALL_LISTS.items() if own == (None if kind < SLIDES else kind))
            wall = {"time": _step(track, time_s), "position": _position(time_s, place), "initialized": True}
            wall |= {"slideType": kind} if kind < SLIDES else {}
            lists[name][slot].append(wall | ({} if kind == CROUCH else {"zRotation": turn_deg}))
    about = {"Name": levels.title, "Beatmapper": levels.author, "BPM": next(iter(tracks.values())).bpm}
    notes = {slot: _notes(tracks[slot]) if slot in tracks else {} for slot in _SLOTS}
    write_folder(folder, {INFO_NAME: json.dumps({**about, **_FIXED, "Track": notes, **lists}).encode("utf-8-sig")})


def with_song(files: Mapping[str, bytes], song: Song) -> dict[str, bytes]:
    """Embed the cover in a written map, and add the track.data.json that song lists and uploads read."""
    beatmap = json.loads(files[INFO_NAME])
    beatmap["ArtworkBytes"] = base64.b64encode(song.cover).decode("ascii")
    minutes, seconds = divmod(round(song.length_s), 60)
    track_data = {
        "name": beatmap["Name"],
        "artist": beatmap["Author"],
        "duration": f"{minutes}:{seconds:02}",
        "coverImage": beatmap["Artwork"],
        "audioFile": beatmap["AudioName"],
        "supportedDifficulties": [slot if beatmap["Track"][slot] else "" for slot in _SLOTS],
        "bpm": beatmap["BPM"],
        "mapper": beatmap["Beatmapper"],
    }
    return {
        **files,
        INFO_NAME: json.dumps(beatmap).encode("utf-8-sig"),
        _TRACK_DATA_NAME: codecs.BOM_UTF16_LE + json.dumps(track_data, indent=2).encode("utf-16-le"),
    }


def _notes(track: Track) -> dict[str, list[Entry]]:
    by_step: dict[str, list[Entry]] = {}
    for row, (time_s, hand, place) in enumerate(track.notes.tolist()):
        own = by_step.setdefault(key := f"{_step(track, time_s):.7g}", [])
        nodes = [_position(*node) for node in track.pieces[track.pieces["note"] == row][["until_s", "end"]].tolist()]
        name = {"Id": f"Note_{key}{_TYPES[hand]}{len(own)}", "ComboId": -1}
        own.append(
            {**name, "Position": _position(time_s, place), "Segments": nodes or None, "Type": hand, "Direction": 0}
        )
    return by_step


def _step(track: Track, time_s: float) -> float:
    return round(track.beat_at(time_s) * STEPS_PER_BEAT, 2)


def _position(time_s: float, place: complex) -> list[float]:
    return [round(place.real, 4), round(place.imag, 4), round(time_s * Z_PER_S, 5)]
