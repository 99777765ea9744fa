"""beams.json, a format of our own. docs/games.md describes it."""

import json
import re
from pathlib import Path

import numpy as np

from ghostplay import FileError, LevelSet, Table, write_folder
from ghostplay.reading import Entry, blaming, check_format, entries, number, numbers, open_bundle, peek, text
from ghostplay_beams.maze import LASER, RANGES, USUAL_SPEED_M_S, Corridor, Maze

FORMAT_VERSION = 1

_FILE_NAME, _MARK = "beams.json", re.compile(r'"format"\s*:\s*"beams"', re.IGNORECASE)
_RANGES = {"time_s": (0.0, 4 * 3600.0), **RANGES}
_MOST_LEVELS, _MOST_LASERS = 200, 20_000
_SPEEDS_M_S = 0.5, 50


def recognise_map(path: Path) -> float:
    """A damaged beams.json is still faintly claimed, so that reading it can say what is wrong."""
    content, is_named = peek(path, _FILE_NAME), path.suffix.lower() != ".json" or path.name.casefold() == _FILE_NAME
    return 1.0 if _MARK.search(content) else 0.3 * (bool(content) and is_named)


def read_map(path: Path, corridor: Corridor) -> LevelSet:
    with blaming(path), open_bundle(path, _FILE_NAME) as bundle:
        document = bundle.parse(bundle.info_name)
        if text(document, "format").casefold() != "beams":
            raise FileError('is not a BEAMS map: it must say "format": "beams"')
        check_format(number(document, "version"), FORMAT_VERSION)
        if not 0 < len(listed := entries(document, "levels")) <= _MOST_LEVELS:
            raise FileError(f"has {len(listed)} levels; a map has from 1 to {_MOST_LEVELS}")
        bpm = max(number(document, "bpm"), 0)
        levels = tuple(_maze(entry, rank, bpm, corridor) for rank, entry in enumerate(listed, 1))
        if len({level.id.casefold() for level in levels}) < len(levels):
            raise FileError("has two levels of one name")
        title, author, warnings = text(document, "title"), text(document, "author"), (*bundle.warnings,)
        return LevelSet(path=path, title=title, author=author, hash=bundle.hash, levels=levels, warnings=warnings)


def _maze(entry: Entry, rank: int, bpm: float, corridor: Corridor) -> Maze:
    name = text(entry, "name") or f"Level {rank}"
    with blaming(name):
        speed_m_s = number(entry, "speed_m_s") or USUAL_SPEED_M_S
        if not _SPEEDS_M_S[0] <= speed_m_s <= _SPEEDS_M_S[1]:
            raise FileError(f"speed_m_s must be from {_SPEEDS_M_S[0]} to {_SPEEDS_M_S[1]}, not {speed_m_s:g}")
        return Maze.of(name, _lasers(entries(entry, "lasers")), corridor, rank=rank, bpm=bpm, speed_m_s=speed_m_s)


def _lasers(listed: list[Entry]) -> Table:
    """People type this format, so a misspelt key is an error and not a zero."""
    if len(listed) > _MOST_LASERS:
        raise FileError(f"has more than {_MOST_LASERS:,} lasers")
    for index, entry in enumerate(listed, 1):
        if strange := entry.keys() - _RANGES:
            raise FileError(f"laser {index}: has the key {min(strange)!r}; the keys are {', '.join(_RANGES)}")
        if None in (entry.get("time_s"), entry.get("height_m")):
            raise FileError(f"laser {index}: needs a time_s and a height_m")
    lasers = np.zeros(len(listed), LASER)
    for key, (low, high) in _RANGES.items():
        lasers[key] = values = numbers(listed, key)
        for index in np.flatnonzero((values < low) | (values > high)).tolist():
            raise FileError(f"laser {index + 1}: {key} must be from {low:g} to {high:g}, not {values[index]:g}")
    return lasers


def write_map(levels: LevelSet, folder: Path) -> None:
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
        "levels": [{"name": maze.id, "speed_m_s": maze.speed_m_s, "lasers": _entries(maze)} for maze in mazes],
    }
    one_a_line = json.dumps(document).replace('{"time_s"', '\n  {"time_s"').replace(", \n", ",\n")
    write_folder(folder, {_FILE_NAME: f"{one_a_line}\n".encode("ascii")})


def _entries(maze: Maze) -> list[Entry]:
    return [dict(zip(_RANGES, laser, strict=True)) for laser in maze.lasers.tolist()]
