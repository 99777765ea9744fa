"""Builders of Synth Riders maps for the tests. At their 60 BPM, a beat is a second."""

import io
import json
import zipfile

RIGHT, LEFT, EITHER, BOTH = range(4)
CELL_M = 0.1365


def orb(time_s, x=0.3, y=0.0, hand=RIGHT, rail=()):
    """Build a note. `rail` has a time, an x and a y for each node of its rail."""
    return {"Position": [x, y, 20 * time_s], "Type": hand, "Segments": [[x, y, 20 * t] for t, x, y in rail] or None}


def wall(time_s, x=0.0, y=0.0, **fields):
    """Build a wall."""
    return {"time": 64 * time_s, "position": [x, y, 20 * time_s], **fields}


def beatmap(notes, difficulty="Hard", **walls):
    """Build a map's JSON. Each keyword names one of its lists of walls, such as Slides."""
    by_time = {}
    for note in notes:
        by_time.setdefault(f"{note['Position'][2] / 20 * 64:g}", []).append(note)
    lists = {name: {difficulty: entries} for name, entries in walls.items()}
    return {"Name": "Ride", "BPM": 60, "UsingBeatMeasure": True, "Track": {"Easy": {}, difficulty: by_time}, **lists}


def zipped(document):
    """Return the bytes of a .synth file."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        archive.writestr("beatmap.meta.bin", json.dumps(document).encode("utf-8-sig"))
    return buffer.getvalue()


def write(path, document):
    """Write a .synth file, and return its path."""
    path.write_bytes(zipped(document))
    return path
