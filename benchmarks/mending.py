"""Plant random faults in real levels, run `mend`, and check each mended copy with an independent playtest.

    python benchmarks/mending.py DATA [--levels 12] [--seed 0]

DATA has maps/. Only levels with no warning are used. Each gets at most one fault of each of seven kinds.
"""

import json
import sys
import tempfile
from collections import Counter
from pathlib import Path
from typing import NamedTuple

import numpy as np

import ghostplay
from cli import add_workers_flag, make_parser, make_pool
from figures import Figure, report
from ghostplay import Severity
from plays import beat_saber

# Both are indexed by Beat Saber's cut direction.
OPPOSITE_DIRECTIONS = [1, 0, 3, 2, 7, 6, 5, 4]
GRID_STEPS = [(0, 1), (0, -1), (-1, 0), (1, 0), (-1, 1), (1, 1), (-1, -1), (1, -1)]
DOT = 8
NEAR_S = 2.0  # a warning this close to a fault or an edit is attributed to it
MIN_FAULT_GAP_S = 10.0
MAX_ATTEMPTS = 30  # to plant one fault
MIN_NOTES = 300


class Trial(NamedTuple):
    """The outcome of mending one level."""

    is_removed: dict[str, bool]  # by kind of planted fault
    edits: list[tuple[bool, bool]]  # whether its gain is significant, and whether it removes an object
    new_faults: list[str]


def cell_in_swing_path(note, rng):
    """Pick a cell in the note's pre-swing or follow-through, or the note's own if neither is on the grid."""
    step_x, step_y = GRID_STEPS[note["d"]]
    cells = [(note["x"] + sign * step_x, note["y"] + sign * step_y) for sign in (1, -1)]
    cells = [(x, y) for x, y in cells if 0 <= x < 4 and 0 <= y < 3] or [(note["x"], note["y"])]
    x, y = cells[rng.integers(len(cells))]
    return {"x": x, "y": y}


# Each of these plants one fault at a note of a v3 beatmap, in place.


def reverse_note(beatmap, note, rng):
    """Reverse the note's direction."""
    note["d"] = OPPOSITE_DIRECTIONS[note["d"]]


def swap_colour(beatmap, note, rng):
    """Give the note to the other hand."""
    note["c"] = 1 - note["c"]


def repeat_note(beatmap, note, rng):
    """Repeat the note a quarter of a beat later."""
    beatmap["colorNotes"].append(note | {"b": note["b"] + 0.25})


def move_note(beatmap, note, rng):
    """Move the note to a random cell."""
    note["x"] = int(rng.integers(4))
    note["y"] = int(rng.integers(3))


def add_bomb(beatmap, note, rng):
    """Put a bomb in the path of the swing."""
    beatmap["bombNotes"].append({"b": note["b"], **cell_in_swing_path(note, rng)})


def add_blocking_note(beatmap, note, rng):
    """Put a note of the other colour in the path of the swing."""
    beatmap["colorNotes"].append(note | cell_in_swing_path(note, rng) | {"c": 1 - note["c"]})


def add_wall(beatmap, note, rng):
    """Put a full-height wall around the note."""
    width = int(rng.integers(1, 4))
    column = min(note["x"], 4 - width)
    beatmap["obstacles"].append({"b": note["b"] - 0.25, "d": 0.5, "x": column, "y": 0, "w": width, "h": 5})


FAULTS = reverse_note, swap_colour, repeat_note, move_note, add_bomb, add_blocking_note, add_wall


def playtest_warnings(path, **options):
    """Playtest a map of one level, and return each occurrence of its warnings and errors."""
    level = ghostplay.playtest(path, **options).levels[0]
    return [part for finding in level.findings if finding.severity > Severity.INFO for part in finding.split()]


def count_static_faults(path):
    """Count, by (kind, time), the faults that the static checks report whoever plays."""
    (level,) = ghostplay.read_levels(path).levels
    return Counter(
        (suspect.kind, round(suspect.start_s, 2))
        for suspect in beat_saber().suspects(level)
        if suspect.at_least is not None and not suspect.situational
    )


def plant_faults(folder, rng):
    """Plant faults in a map's only level, and return their kinds by time. An edit that causes no warning is undone."""
    file = next(folder.glob("*Standard.dat"))
    planted = {}
    for plant_fault in FAULTS:
        for _ in range(MAX_ATTEMPTS):
            original = file.read_bytes()
            beatmap = json.loads(original)
            (level,) = ghostplay.read_levels(folder).levels
            note = beatmap["colorNotes"][rng.integers(len(level.notes))]
            time_s = float(level.tempo.seconds_at(note["b"]))
            if note["d"] == DOT or any(abs(time_s - other_s) < MIN_FAULT_GAP_S for other_s in planted):
                continue
            plant_fault(beatmap, note, rng)
            file.write_text(json.dumps(beatmap), encoding="utf-8")
            suspects = beat_saber().suspects(ghostplay.read_levels(folder).levels[0])
            if any(suspect.at_least and abs(suspect.start_s - time_s) < 1 for suspect in suspects):
                planted[time_s] = plant_fault.__name__
                break
            file.write_bytes(original)
    return planted


def write_level(level, folder):
    """Write a level as a map of its own."""
    beat_saber().write(ghostplay.LevelSet(path=Path(), title="", hash="", levels=(level,)), folder)


def is_writable(level):
    """Return whether Ghostplay can write this level as a map."""
    with tempfile.TemporaryDirectory() as scratch:
        try:
            write_level(level, Path(scratch))
        except ghostplay.GhostplayError:
            return False
    return True


def new_warnings(before, after, edited_s):
    """Describe the warnings that appeared near an edit."""
    descriptions = []
    for warning in after:
        is_near_edit = any(abs(warning.start_s - time_s) < NEAR_S for time_s in edited_s)
        existed = any(old.kind == warning.kind and abs(old.start_s - warning.start_s) < NEAR_S for old in before)
        if is_near_edit and not existed:
            descriptions.append(f"{warning.start_s:.2f} s: {warning.message}")
    return descriptions


def run_trial(job):
    """Plant faults in one level and mend them. Return `None` if the level has a warning to begin with."""
    path, level_id, seed = job
    with tempfile.TemporaryDirectory() as scratch:
        faulty = Path(scratch, "planted")
        out = Path(scratch, "out")
        write_level(ghostplay.read_levels(path).level(level_id), faulty)
        if playtest_warnings(faulty):
            return None
        planted = plant_faults(faulty, np.random.default_rng(seed))
        result = ghostplay.mend(faulty)
        ghostplay.save(result, out)
        before = playtest_warnings(faulty, seed=1)
        after = playtest_warnings(out / "map", seed=1)
        new_faults = [kind for kind, _ in count_static_faults(out / "map") - count_static_faults(faulty)]
    new_faults += new_warnings(before, after, [fix.finding.start_s for fix in result.fixes])
    is_removed = {
        kind: all(abs(warning.start_s - time_s) > NEAR_S for warning in after) for time_s, kind in planted.items()
    }
    print(
        f"{path.name} {level_id}: {sum(is_removed.values())} of {len(planted)} removed; new: {new_faults}", flush=True
    )
    edits = [(fix.is_confirmed, fix.edit.words.startswith("remove")) for fix in result.fixes]
    return Trial(is_removed, edits, new_faults)


def candidate_levels(folder, rng):
    """Yield (map, level id, seed) for each map's last level that passes the static checks, in random order."""
    for path in rng.permutation(sorted(folder.iterdir())):
        try:
            levels = ghostplay.read_levels(path).levels
        except ghostplay.GhostplayError:
            continue
        for level in levels[-1:]:
            is_usable = level.series == "Standard" and level.counts["notes"] > MIN_NOTES and is_writable(level)
            if is_usable and not any(suspect.at_least for suspect in beat_saber().suspects(level)):
                yield path, level.id, int(rng.integers(2**32))


def main():
    """Run the benchmark."""
    parser = make_parser(__doc__)
    parser.add_argument("--levels", type=int, default=12, help="the number of levels to mend")
    parser.add_argument("--seed", type=int, default=0, help="the random seed that picks the levels and the faults")
    add_workers_flag(parser)
    args = parser.parse_args()
    jobs = candidate_levels(args.data / "maps", np.random.default_rng(args.seed))
    trials = []
    with make_pool(args.workers) as pool:
        for trial in pool.imap(run_trial, jobs):
            if trial is not None:
                trials.append(trial)
            if len(trials) == args.levels:
                break
    for fault in FAULTS:
        outcomes = [trial.is_removed[fault.__name__] for trial in trials if fault.__name__ in trial.is_removed]
        print(f"{fault.__name__}: {sum(outcomes)} of {len(outcomes)}")
    are_removed = [is_removed for trial in trials for is_removed in trial.is_removed.values()]
    edits = [edit for trial in trials for edit in trial.edits]
    significant, removals = np.mean(edits, axis=0)
    return report(
        [
            Figure(f"fraction removed of {len(are_removed)} faults in {len(trials)} levels", np.mean(are_removed), 0.8),
            Figure("new faults and warnings", sum(len(trial.new_faults) for trial in trials), high=0),
            Figure("edits per fault", len(edits) / len(are_removed)),
            Figure("fraction of edits with a significant gain", significant),
            Figure("fraction of edits that remove an object", removals),
        ]
    )


if __name__ == "__main__":
    sys.exit(main())
