"""Measure the check of a level's timing against its song: what it finds, and how long it takes.

    python benchmarks/timing.py DATA [--part held-out] [--part development] [--part speed]

DATA/mapped-songs has Beat Saber maps with their songs. DATA/mapped-songs.tsv lists them, with `tempo_changes` and with
the shift (`onset_lag_ms`) and height (`onset_peak`) at which an independent onset measure best meets the notes. Every
third map is held out: the check's thresholds were chosen on the others. Faults are injected into the well-timed maps.

The speed is measured on the songs in DATA/songs, which have their full quality, and is scaled to three minutes.
It is in CPU seconds, which other work on the machine does not inflate.
"""

import csv
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from pathlib import Path

import numpy as np

import ghostplay
from cli import add_part_flag, make_parser, silence_warnings
from figures import Figure, report
from ghostplay._play.cache import RunCache
from ghostplay._playtest.timing.accents import find_soundless_notes, find_unmapped_accents
from ghostplay._playtest.timing.alignment import TOLERANCE_S, align, is_on_time
from ghostplay._playtest.timing.features import FRAME_S
from ghostplay._playtest.timing.findings import distinct_times_s, find_timing
from ghostplay._playtest.timing.loading import load_features
from ghostplay_beatsaber.maps.read import read_song

REMOVED_NOTES = 8
BASELINE_REACH_FRAMES = 30
IMPORT_SCRIPT = """
import time, ghostplay._playtest.spec
start_s = time.process_time()
import ghostplay._playtest.timing.findings
print(time.process_time() - start_s)
"""


def note_times_s(level):
    """Return the distinct times of a level's notes."""
    return distinct_times_s(level.notes["time_s"])


def is_well_timed(row):
    """Return whether the independent measure finds a map's notes clearly on its sounds."""
    return row["tempo_changes"] == "0" and -10 <= int(row["onset_lag_ms"]) <= 20 and float(row["onset_peak"]) >= 1.6


def inject_faults(times_s):
    """Return the note times with each kind of fault, by its name."""
    stretch_start_s = times_s[0] + 0.4 * np.ptp(times_s)
    in_stretch = (times_s > stretch_start_s) & (times_s < stretch_start_s + 20)
    return {
        "60 ms late": times_s + 0.06,
        "60 ms early": times_s - 0.06,
        "200 ms late": times_s + 0.2,
        "BPM 0.1% low": times_s * 1.001,
        "BPM 1% high": times_s * 0.99,
        "20 s are 60 ms late": times_s + 0.06 * in_stretch,
    }


def correct(song, times_s):
    """Return whether the check warns of some notes, and their times after the corrections that it gives."""
    alignment = align(song, times_s)
    if alignment.line is not None and not is_on_time(alignment.line, times_s):
        return True, times_s + alignment.line.shifts_s(times_s)
    corrected_s = times_s.copy()
    for stretch in alignment.stretches:
        corrected_s[(times_s >= stretch.start_s) & (times_s <= stretch.end_s)] += stretch.shifts_s
    return bool(alignment.stretches), corrected_s


def baseline_warns(song, times_s):
    """Return whether the best single shift within 150 ms is beyond the tolerance."""
    best_frame = song.onsets_around(times_s, BASELINE_REACH_FRAMES).mean(axis=0).argmax()
    return abs(best_frame - BASELINE_REACH_FRAMES) * FRAME_S > TOLERANCE_S + FRAME_S / 2


def measure_well_timed(song, times_s, rng):
    """Yield (figure's name, value) for a well-timed level, as it is and with faults injected."""
    yield "well timed: warned", correct(song, times_s)[0]
    yield "well timed: warned by the baseline", baseline_warns(song, times_s)
    for name, faulty_s in inject_faults(times_s).items():
        is_warned, corrected_s = correct(song, faulty_s)
        errors_s = np.abs(corrected_s - times_s)[faulty_s != times_s]
        yield f"{name}: warned", is_warned
        yield f"{name}: warned by the baseline", baseline_warns(song, faulty_s)
        yield f"{name}: corrected to 35 ms", is_warned and np.percentile(errors_s, 80) <= 0.035

    random_s = rng.uniform(times_s[0], times_s[-1], 500)
    between_notes_s = random_s[np.abs(random_s[:, None] - times_s).min(axis=1) > 0.1]
    yield "no sound: fraction of the mapper's notes", find_soundless_notes(song, times_s).mean()
    yield "no sound: fraction of random times between notes", find_soundless_notes(song, between_notes_s).mean()
    yield "unmapped accents per level", len(find_unmapped_accents(song, times_s))
    accented = np.flatnonzero(song.onsets_around(times_s, 12).max(axis=1) > 2.5)
    removed = rng.permutation(accented)[:REMOVED_NOTES]
    found_s = np.array([time_s for time_s, _ in find_unmapped_accents(song, np.delete(times_s, removed))])
    for time_s in times_s[removed]:
        yield "notes removed from accents: named", np.any(np.abs(found_s - time_s) < 0.07)


def measure_accuracy(data, is_held_out):
    """Yield the mean of each measurement over the held-out maps, or over the others. Each map gives one level."""
    with (data / "mapped-songs.tsv").open(encoding="utf-8", newline="") as file:
        rows = [row for i, row in enumerate(csv.DictReader(file, delimiter="\t")) if (i % 3 == 2) == is_held_out]
    rng = np.random.default_rng(0)
    values = defaultdict(list)
    for row in rows:
        path = data / "mapped-songs" / row["map"]
        levels = {level.id: level for level in ghostplay.read_levels(path).levels if not level.skipped}
        if not levels:
            continue
        times_s = note_times_s(levels.get("Standard/Expert") or levels.get("Standard/Hard") or [*levels.values()][-1])
        song = load_features(read_song(path), None)
        is_warned, _ = correct(song, times_s)
        values["all maps: warned"].append(is_warned)
        if abs(int(row["onset_lag_ms"]) - 5) > 25:
            values["over 25 ms off by the independent measure: warned"].append(is_warned)
        if is_well_timed(row):
            for name, value in measure_well_timed(song, times_s, rng):
                values[name].append(value)
    for name, measured in values.items():
        yield Figure(f"{name} (mean of {len(measured)})", np.mean(measured))


def time_song(path):
    """Return the seconds that checking all of a map's levels takes for three minutes of song: first, and cached."""
    levels = ghostplay.read_levels(path).levels
    with tempfile.TemporaryDirectory() as folder:
        cache = RunCache(Path(folder), 10**9)

        def time_check():
            load_features.cache_clear()  # as in a new process
            start_s = time.process_time()
            song = load_features(read_song(path), cache)
            for level in levels:
                list(find_timing(level, note_times_s(level), song))
            return time.process_time() - start_s

        seconds = np.array([time_check(), time_check()])
        return seconds * 180 / load_features(read_song(path), cache).length_s


def measure_speed(data):
    """Yield the time that the check adds to a playtest, with its imports, for the slowest map."""
    import_s = float(subprocess.run([sys.executable, "-c", IMPORT_SCRIPT], check=True, capture_output=True).stdout)
    folders = sorted(path.parent for path in data.glob("songs/*/[Ii]nfo.dat"))
    first_s, cached_s = np.max([time_song(folder) for folder in folders], axis=0)
    yield Figure("seconds added for a three-minute song", import_s + first_s, high=1)
    yield Figure("  from the cache", import_s + cached_s)
    yield Figure("  of which imports", import_s)


def main():
    """Run the benchmark."""
    parts = {
        "held-out": lambda data: measure_accuracy(data, is_held_out=True),
        "development": lambda data: measure_accuracy(data, is_held_out=False),
        "speed": measure_speed,
    }
    parser = make_parser(__doc__)
    add_part_flag(parser, parts)
    args = parser.parse_args()
    silence_warnings()
    return report(figure for name in args.part or ("held-out", "speed") for figure in parts[name](args.data))


if __name__ == "__main__":
    sys.exit(main())
