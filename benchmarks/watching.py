"""Time `ghostplay watch` from the save of a one-note edit to its answer, with the report written.

    python benchmarks/watching.py DATA

DATA has maps/. The map is the first with three or more levels, whose largest has over 800 notes in about three minutes.
"""

import json
import statistics
import subprocess
import sys
import tempfile
import time
import zipfile
from pathlib import Path

import ghostplay
from cli import make_parser
from figures import Figure, report, time_call

SAVES = 7
GHOSTPLAY = [sys.executable, "-m", "ghostplay"]


def unpack_suitable_map(maps, folder):
    """Unzip the first suitable map into a folder."""
    for path in sorted(maps.glob("*.zip")):
        try:
            levels = ghostplay.read_levels(path).levels
        except ghostplay.GhostplayError:
            continue
        largest = max(levels, key=lambda level: level.counts["notes"])
        has_enough_levels = len(levels) >= 3 and not any(level.skipped for level in levels)
        has_typical_size = 170 < largest.last_s < 200 and largest.counts["notes"] > 800
        if has_enough_levels and has_typical_size:
            with zipfile.ZipFile(path) as archive:
                archive.extractall(folder)
            print(f"{path.name}: {len(levels)} levels; {largest.id}: {dict(largest.counts)}, {largest.last_s:.0f} s")
            return
    raise SystemExit(f"{maps}: has no suitable map")


def colour_notes(beatmap):
    """Return the notes of a v2 or v3 beatmap, without its bombs."""
    return beatmap.get("colorNotes") or [note for note in beatmap.get("_notes", []) if note["_type"] < 2]


def change_note_direction(folder, fraction):
    """Change the direction of the note that is this fraction of the way through the largest level, and save it."""
    beatmaps = {file: json.loads(file.read_bytes()) for file in folder.rglob("*.dat")}
    file = max(beatmaps, key=lambda file: len(colour_notes(beatmaps[file])))
    notes = colour_notes(beatmaps[file])
    note = notes[int(fraction * len(notes))]
    key = "_cutDirection" if "_cutDirection" in note else "d"
    note[key] = 0 if note.get(key) else 1  # up becomes down, and anything else becomes up
    file.write_text(json.dumps(beatmaps[file]), encoding="utf-8")


def time_playtest(folder, out):
    """Return the wall time of a playtest with no cache, as the minimum of two."""
    command = [*GHOSTPLAY, "playtest", folder, "--no-cache", "--out", out, "--overwrite"]
    return min(time_call(lambda: subprocess.run(command, check=True, capture_output=True)) for _ in range(2))


def time_saves(folder, out):
    """Start `watch`, save several edits, and return the time that each answer took."""
    command = [*GHOSTPLAY, "watch", folder, "--json", "--out", out]
    latencies_s = []
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        try:
            process.stdout.readline()  # the first playtest
            for save in range(SAVES):
                time.sleep(0.5)
                change_note_direction(folder, (save + 1) / (SAVES + 1))
                latencies_s.append(time_call(lambda: json.loads(process.stdout.readline())["levels"]))
        finally:
            process.terminate()
    return latencies_s


def main():
    """Run the benchmark."""
    data = make_parser(__doc__).parse_args().data
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch, "map")
        unpack_suitable_map(data / "maps", folder)
        playtest_s = time_playtest(folder, Path(scratch, "cold"))
        latencies_s = time_saves(folder, Path(scratch, "warm"))
    median_s = statistics.median(latencies_s)
    return report(
        [
            Figure("seconds from a save to the answer, median", median_s, high=2.0),
            Figure("  max", max(latencies_s)),
            Figure("times faster than a new playtest", playtest_s / median_s),
        ]
    )


if __name__ == "__main__":
    sys.exit(main())
