"""Reading a .synth file: a zip whose beatmap.meta.bin is JSON."""

import zipfile
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from ghostplay import FileError, LevelSet, Table
from ghostplay.reading import Entry, blaming, entries, number, open_bundle, section, text
from ghostplay_synthriders.track import NOTE, PIECE, WALL, Hand, Stage, Track
from ghostplay_synthriders.walls import CROUCH, SLIDES, SQUARE, TRIANGLE

INFO_NAME = "beatmap.meta.bin"

WALL_LISTS = {"Slides": None, "Crouchs": CROUCH, "Squares": SQUARE, "Triangles": TRIANGLE}
Z_PER_S, STEPS_PER_BEAT = 20, 64
_MOST_OBJECTS, _LONGEST_S, _LONGEST_RAILS_S, _FARTHEST_M, _BPM_RANGE = 100_000, 4 * 3600, 8 * 3600, 1e6, (1, 10_000)
_ENCRYPTED = 1  # a zip's flag


def recognise_map(path: Path) -> float:
    """An encrypted or a damaged file is claimed too, so that reading it can say what is wrong."""
    if path.suffix.lower() == ".synth" or path.name.casefold() == INFO_NAME or (path / INFO_NAME).is_file():
        return 1.0
    return float(any(Path(member.filename).name.casefold() == INFO_NAME for member in _members(path)))


def _members(path: Path) -> list[zipfile.ZipInfo]:
    with suppress(OSError, ValueError, NotImplementedError, zipfile.BadZipFile), zipfile.ZipFile(path) as archive:
        return archive.infolist()
    return []


def read_map(path: Path, stage: Stage) -> LevelSet:
    with blaming(path):
        if any(member.flag_bits & _ENCRYPTED for member in _members(path)):
            raise FileError("is encrypted, as some downloads are; playtest the file that the editor saved")
        with open_bundle(path, INFO_NAME) as bundle:
            document, warnings = bundle.parse(bundle.info_name), bundle.warnings
        if not (tracks := section(document, "Track")):
            raise FileError("is not a Synth Riders map: it has no Track")
        if not _BPM_RANGE[0] <= (bpm := number(document, "BPM")) <= _BPM_RANGE[1]:
            raise FileError(f"no song has a BPM of {bpm:g}")
        levels = [_track(document, name, bpm, stage, warnings) for name in tracks]
        if not (levels := [level for level in levels if len(level.notes) or len(level.walls)]):
            raise FileError("has no notes in any difficulty")
        levels.sort(key=lambda level: level.rank or np.inf)
        return LevelSet(
            path=path,
            title=text(document, "Name"),
            author=text(document, "Beatmapper"),
            hash=bundle.hash,
            levels=(*levels,),
            warnings=(*warnings,),
        )


def read_song(path: Path) -> bytes | None:
    with blaming(path), open_bundle(path, INFO_NAME) as bundle:
        document = bundle.parse(bundle.info_name)
        is_in_step = not number(document, "Offset")  # otherwise the report would play it out of step
        return bundle.read(name) if is_in_step and (name := text(document, "AudioName")) in bundle else None


def _track(document: Entry, name: str, bpm: float, stage: Stage, warnings: list[str]) -> Track:
    with blaming(name):
        notes, pieces, twins = _notes(section(section(document, "Track"), name))
        walls = _walls(document, name, bpm)
        times_s = np.r_[notes["time_s"], pieces["until_s"], walls["time_s"]]
        if (np.abs(times_s) > _LONGEST_S).any() or (pieces["until_s"] - pieces["time_s"]).sum() > _LONGEST_RAILS_S:
            raise FileError(f"an object lies more than {_LONGEST_S / 3600:g} hours from the start")
    if twins:
        warnings.append(f"{name}: notes that are listed twice count once: {twins}")
    return Track.of(name, notes, pieces, walls, bpm, stage)


def _notes(by_time: Entry) -> tuple[Table, Table, int]:
    """The notes, the pieces of their rails, and how many were listed again.

    A note's depth gives its time. Its key is in steps of a beat in newer files, and in milliseconds in older ones.
    """
    listed, count = dict[tuple[float, int, complex], list[tuple[float, complex]]](), 0
    for key in by_time:
        with blaming(f"the note at {key[:20]}"):
            for note in entries(by_time, key):
                if (hand := number(note, "Type")) not in list(Hand):
                    raise FileError(f"its Type must be from 0 to 3, not {hand:g}")
                if not isinstance(segments := note.get("Segments") or [], list):
                    raise FileError("its Segments must be a list")
                (time_s, place), nodes = _point(note.get("Position")), [_point(one) for one in segments]
                listed[time_s, int(hand), place] = nodes or listed.get((time_s, int(hand), place), [])
                count += 1
    notes, pieces = sorted(listed, key=lambda note: note[:2]), []
    for row, (time_s, kind, place) in enumerate(notes):
        for until_s, end in sorted(listed[time_s, kind, place], key=lambda node: node[0]):
            if until_s > time_s:
                pieces.append((time_s, kind, place, until_s, end, row))
                time_s, place = until_s, end
    _check_count(count + len(pieces), "notes and pieces of rail")
    return np.array(notes, NOTE), np.array(sorted(pieces, key=lambda piece: piece[0]), PIECE), count - len(notes)


def _walls(document: Entry, difficulty: str, bpm: float) -> Table:
    """Older files lack some lists, and give a wall no place, or as a bare time."""
    rows, step_s = [], 60 / bpm / STEPS_PER_BEAT if document.get("UsingBeatMeasure") else 0.001
    for name, fixed_kind in WALL_LISTS.items():
        with blaming(name):
            if not isinstance(listed := section(document, name).get(difficulty) or [], list):
                raise FileError("must be a list")
            for wall in (one if isinstance(one, dict) else {"time": one} for one in listed):
                if (kind := fixed_kind or number(wall, "slideType")) not in range(SLIDES) and not fixed_kind:
                    raise FileError(f"a slideType must be from 0 to {SLIDES - 1}, not {kind:g}")
                time_s, place = _point(wall["position"]) if wall.get("position") else (0.0, 0j)
                turn_deg = 0.0 if kind == CROUCH else number(wall, "zRotation")
                rows.append((time_s or number(wall, "time") * step_s, int(kind), place, turn_deg))
    _check_count(len(rows), "walls")
    return np.array(sorted(rows, key=lambda row: row[0]), WALL)


def _point(position: Any) -> tuple[float, complex]:
    """Its time, and its place."""
    if not isinstance(position, list) or len(position) != 3:
        raise FileError("a position must be a list of three numbers")
    x, y, z = (number({"a position": value}, "a position") for value in position)
    if max(abs(x), abs(y)) > _FARTHEST_M:
        raise FileError(f"a position lies more than {_FARTHEST_M:,.0f} m to one side")
    return z / Z_PER_S, complex(x, y)


def _check_count(count: int, what: str) -> None:
    if count > _MOST_OBJECTS:
        raise FileError(f"has more than {_MOST_OBJECTS:,} {what}")
