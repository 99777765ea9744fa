"""Plant faults at random in real levels, mend them, and judge each mended copy by a playtest of its own.

    python benchmarks/mending.py DATA [--levels 12] [--seed 0]

DATA has maps/. A level takes part if it has no warning to begin with. Each gets one fault of each kind below.
"""

import argparse
import json
import multiprocessing
import sys
import tempfile
from collections import Counter
from pathlib import Path

import numpy as np

import ghostplay
from figures import Figure, report

OPPOSITES = [1, 0, 3, 2, 7, 6, 5, 4]
STEPS = [(0, 1), (0, -1), (-1, 0), (1, 0), (-1, 1), (1, 1), (-1, -1), (1, -1)]
NEAR_S, APART_S = 2.0, 10.0


def turned(level, note, rng):
    note["d"] = OPPOSITES[note["d"]]


def recoloured(level, note, rng):
    note["c"] = 1 - note["c"]


def doubled(level, note, rng):
    level["colorNotes"].append(note | {"b": note["b"] + 0.25})


def moved(level, note, rng):
    note["x"], note["y"] = int(rng.integers(4)), int(rng.integers(3))


def beside(note, rng):
    """A cell in the note's wind-up or follow-through, or its own if neither is on the grid."""
    cells = [(note["x"] + sign * STEPS[note["d"]][0], note["y"] + sign * STEPS[note["d"]][1]) for sign in (1, -1)]
    cells = [(x, y) for x, y in cells if 0 <= x < 4 and 0 <= y < 3] or [(note["x"], note["y"])]
    return dict(zip("xy", cells[rng.integers(len(cells))], strict=True))


def bombed(level, note, rng):
    level["bombNotes"].append({"b": note["b"], **beside(note, rng)})


def obstructed(level, note, rng):
    level["colorNotes"].append(note | beside(note, rng) | {"c": 1 - note["c"]})


def walled(level, note, rng):
    width = int(rng.integers(1, 4))
    column = min(note["x"], 4 - width)
    level["obstacles"].append({"b": note["b"] - 0.25, "d": 0.5, "x": column, "y": 0, "w": width, "h": 5})


PLANTERS = turned, recoloured, doubled, moved, bombed, obstructed, walled


def warnings(path, **options):
    return [one for one in ghostplay.playtest(path, **options).levels[0].findings if one.severity]


def fault_places(path):
    (level,) = ghostplay.read_levels(path).levels
    named = (one for one in ghostplay.component("game", "beatsaber").suspects(level) if one.at_least is not None)
    return Counter((one.kind, round(one.start_s, 2)) for one in named if not one.situational)


def plant(folder, rng):
    """Change the map's one level, and return each fault's time and planter. A try that makes no warning is undone."""
    game, file = ghostplay.component("game", "beatsaber"), next(folder.glob("*Standard.dat"))
    planted = {}
    for planter in PLANTERS:
        for _ in range(30):
            before = file.read_bytes()
            level, (read,) = json.loads(before), ghostplay.read_levels(folder).levels
            note = level["colorNotes"][index := rng.integers(len(read.notes))]
            time_s = float(read.tempo.seconds_at(level["colorNotes"][index]["b"]))
            if note["d"] == 8 or any(abs(time_s - other_s) < APART_S for other_s in planted):
                continue
            planter(level, note, rng)
            file.write_text(json.dumps(level), encoding="utf-8")
            suspects = game.suspects(ghostplay.read_levels(folder).levels[0])
            if any(one.at_least and abs(one.start_s - time_s) < 1 for one in suspects):
                planted[time_s] = planter.__name__
                break
            file.write_bytes(before)
    return planted


def write(level, folder):
    levels = ghostplay.LevelSet(path=Path(), title="", hash="", levels=(level,))
    ghostplay.component("game", "beatsaber").write(levels, folder)


def is_writable(level):
    with tempfile.TemporaryDirectory() as scratch:
        try:
            write(level, Path(scratch))
        except ghostplay.GhostplayError:
            return False
    return True


def trial(job):
    """By planter, whether its fault went; the count of edits, of those confirmed, and what they brought in."""
    path, id, seed = job
    with tempfile.TemporaryDirectory() as scratch:
        folder, out = Path(scratch, "planted"), Path(scratch, "out")
        write(ghostplay.read_levels(path).level(id), folder)
        if warnings(folder):
            return None
        planted = plant(folder, np.random.default_rng(seed))
        ghostplay.save(result := ghostplay.mend(folder), out)
        before, after = warnings(folder, seed=1), warnings(out / "map", seed=1)
        new = [kind for kind, _ in fault_places(out / "map") - fault_places(folder)]
    edited_s = [fix.finding.start_s for fix in result.fixes]
    for one in (one for one in after if any(abs(one.start_s - at_s) < NEAR_S for at_s in edited_s)):
        if not any(other.kind == one.kind and abs(other.start_s - one.start_s) < NEAR_S for other in before):
            new.append(f"{one.start_s:.2f} s: {one.message}")
    gone = {name: all(abs(one.start_s - at_s) > NEAR_S for one in after) for at_s, name in planted.items()}
    print(f"{path.name} {id}: {sum(gone.values())} of {len(gone)} removed; brought in {new}", flush=True)
    return gone, [(fix.is_confirmed, fix.edit.words.startswith("remove")) for fix in result.fixes], new


def candidates(folder, rng):
    game = ghostplay.component("game", "beatsaber")
    for path in rng.permutation(sorted(folder.iterdir())):
        try:
            levels = ghostplay.read_levels(path).levels
        except ghostplay.GhostplayError:
            continue
        for level in levels[-1:]:
            fits = level.series == "Standard" and level.counts["notes"] > 300 and is_writable(level)
            if fits and not any(one.at_least for one in game.suspects(level)):
                yield path, level.id, int(rng.integers(2**32))


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("data", type=Path)
    parser.add_argument("--levels", type=int, default=12)
    parser.add_argument("--seed", type=int, default=0)
    arguments, trials = parser.parse_args(), []
    with multiprocessing.get_context("spawn").Pool() as pool:
        for found in filter(
            None, pool.imap(trial, candidates(arguments.data / "maps", np.random.default_rng(arguments.seed)))
        ):
            trials.append(found)
            if len(trials) == arguments.levels:
                break
    for name in (planter.__name__ for planter in PLANTERS):
        own = [gone[name] for gone, _, _ in trials if name in gone]
        print(f"{name}: {sum(own)} of {len(own)}")
    removed = [is_gone for gone, _, _ in trials for is_gone in gone.values()]
    confirmed, removals = np.mean([fix for _, fixes, _ in trials for fix in fixes], axis=0)
    return report(
        [
            Figure(f"share removed of {len(removed)} faults in {len(trials)} levels", np.mean(removed), low=0.8),
            Figure("faults and warnings brought in", sum(len(new) for _, _, new in trials), high=0),
            Figure("edits for each fault", sum(len(fixes) for _, fixes, _ in trials) / len(removed)),
            Figure("share of edits with a gain beyond noise", confirmed),
            Figure("share of edits that remove an object", removals),
        ]
    )


if __name__ == "__main__":
    sys.exit(main())
