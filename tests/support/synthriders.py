"""Synth Riders maps that the tests make for themselves. At 60 BPM beats are seconds."""

import io
import json
import zipfile

RIGHT, LEFT, EITHER, BOTH = range(4)
CELL_M = 0.1365


def orb(time_s, x=0.3, y=0.0, hand=RIGHT, rail=()):
    """`rail` has a time, an x and a y for each later point."""
    return {"Position": [x, y, 20 * time_s], "Type": hand, "Segments": [[x, y, 20 * t] for t, x, y in rail] or None}


def wall(time_s, x=0.0, y=0.0, **more):
    return {"time": 64 * time_s, "position": [x, y, 20 * time_s], **more}


def beatmap(notes, difficulty="Hard", **walls):
    by_time = {}
    for note in notes:
        by_time.setdefault(f"{note['Position'][2] / 20 * 64:g}", []).append(note)
    lists = {name: {difficulty: listed} for name, listed in walls.items()}
    return {"Name": "Ride", "BPM": 60, "UsingBeatMeasure": True, "Track": {"Easy": {}, difficulty: by_time}, **lists}


def zipped(document):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        archive.writestr("beatmap.meta.bin", json.dumps(document).encode("utf-8-sig"))
    return packed.getvalue()


def write(path, document):
    path.write_bytes(zipped(document))
    return path
