"""Reading and writing beams.json, the map format of the laser-dodging game BEAMS.

A map lists levels, each with a name, a speed and its lasers. A `Maze` is one parsed level, and a `Corridor` holds the
game's settings. `blaming(name)` adds that name to any error raised inside it.
"""

import json
import re
from pathlib import Path

import numpy as np

from ghostplay import FileError, LevelSet, Table, write_folder
from ghostplay.reading import Entry, blaming, check_format, entries, number, numbers, open_bundle, peek, text
from ghostplay_beams.maze import DEFAULT_SPEED_M_S, LASER, LASER_RANGES, Corridor, Maze

FORMAT_VERSION = 1

_FILE_NAME = "beams.json"
_FORMAT_KEY = re.compile(r'"format"\s*:\s*"beams"', re.IGNORECASE)
_KEY_RANGES = {"time_s": (0.0, 4 * 3600.0), **LASER_RANGES}
_MAX_LEVELS = 200
_MAX_LASERS = 20_000
_MIN_SPEED_M_S = 0.5
_MAX_SPEED_M_S = 50


def recognise_map(path: Path) -> float:
    """Return the confidence, from 0 to 1, that a path is a BEAMS map.

    It is 1 if the file says `"format": "beams"`. A beams.json that does not gets a low confidence, so that reading it
    can say what is wrong.
    """
    content = peek(path, _FILE_NAME)
    if _FORMAT_KEY.search(content):
        return 1.0
    is_other_json = path.suffix.lower() == ".json" and path.name.casefold() != _FILE_NAME
    return 0.3 if content and not is_other_json else 0.0


def read_map(path: Path, corridor: Corridor) -> LevelSet:
    """Read a JSON file, or a folder or zip that holds beams.json. Raise FileError if it is invalid."""
    with blaming(path), open_bundle(path, _FILE_NAME) as bundle:
        document = bundle.parse(bundle.info_name)
        if text(document, "format").casefold() != "beams":
            raise FileError('is not a BEAMS map: it must say "format": "beams"')
        check_format(number(document, "version"), FORMAT_VERSION)
        level_entries = entries(document, "levels")
        if not 0 < len(level_entries) <= _MAX_LEVELS:
            raise FileError(f"has {len(level_entries)} levels; a map has from 1 to {_MAX_LEVELS}")
        bpm = max(number(document, "bpm"), 0)
        levels = tuple(_parse_level(entry, rank, bpm, corridor) for rank, entry in enumerate(level_entries, 1))
        if len({level.id.casefold() for level in levels}) < len(levels):
            raise FileError("has two levels with the same name; rename one")
        return LevelSet(
            path=path,
            title=text(document, "title"),
            author=text(document, "author"),
            hash=bundle.hash,
            levels=levels,
            warnings=tuple(bundle.warnings),
        )


def _parse_level(entry: Entry, rank: int, bpm: float, corridor: Corridor) -> Maze:
    """Parse and validate one level. `rank` is its position in the map, from 1."""
    name = text(entry, "name") or f"Level {rank}"
    with blaming(name):
        speed_m_s = number(entry, "speed_m_s") or DEFAULT_SPEED_M_S
        if not _MIN_SPEED_M_S <= speed_m_s <= _MAX_SPEED_M_S:
            raise FileError(f"speed_m_s must be from {_MIN_SPEED_M_S} to {_MAX_SPEED_M_S}, not {speed_m_s:g}")
        lasers = _parse_lasers(entries(entry, "lasers"))
        return Maze.from_lasers(name, lasers, corridor, rank=rank, bpm=bpm, speed_m_s=speed_m_s)


def _parse_lasers(laser_entries: list[Entry]) -> Table:
    """Parse a level's lasers into a structured array. People type them by hand, so a misspelt key is an error."""
    if len(laser_entries) > _MAX_LASERS:
        raise FileError(f"has more than {_MAX_LASERS:,} lasers")
    for index, entry in enumerate(laser_entries, 1):
        if unknown_keys := entry.keys() - _KEY_RANGES:
            raise FileError(f"laser {index}: has the key {min(unknown_keys)!r}; the keys are {', '.join(_KEY_RANGES)}")
        if None in (entry.get("time_s"), entry.get("height_m")):
            raise FileError(f"laser {index}: needs a time_s and a height_m")
    lasers = np.zeros(len(laser_entries), LASER)
    for key, (low, high) in _KEY_RANGES.items():
        values = numbers(laser_entries, key)
        is_invalid = (values < low) | (values > high)
        if is_invalid.any():
            index = int(is_invalid.argmax())
            raise FileError(f"laser {index + 1}: {key} must be from {low:g} to {high:g}, not {values[index]:g}")
        lasers[key] = values
    return lasers


def write_map(levels: LevelSet, folder: Path) -> None:
    """Write levels to a folder as beams.json, one laser to a line. Raise FileError unless all are BEAMS levels."""
    if not levels.levels or not all(isinstance(level, Maze) for level in levels.levels):
        raise FileError(f"{folder}: a map needs one or more BEAMS levels")
    mazes = [Maze.expect(level) for level in levels.levels]
    document = {
        "format": "beams",
        "version": FORMAT_VERSION,
        "title": levels.title,
        "author": levels.author,
        "song": "song.ogg",
        "cover": "cover.png",
        "bpm": mazes[0].bpm,
        "levels": [_serialise_level(maze) for maze in mazes],
    }
    content = json.dumps(document).replace('{"time_s"', '\n  {"time_s"').replace(", \n", ",\n")
    write_folder(folder, {_FILE_NAME: f"{content}\n".encode("ascii")})


def _serialise_level(maze: Maze) -> Entry:
    """Return a level's JSON object."""
    lasers = [dict(zip(_KEY_RANGES, laser, strict=True)) for laser in maze.lasers.tolist()]
    return {"name": maze.id, "speed_m_s": maze.speed_m_s, "lasers": lasers}
