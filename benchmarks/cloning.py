"""Whether a clone predicts its person's accuracy.

    python benchmarks/cloning.py DATA MODELS [--generator planner|ccm]... [--settings YAML]

See plays.py for the folder. Each person is cloned from the first 30 s of a play. The clone then plays the rest of
that song and, for those whom replays.tsv gives several plays, their other songs. The score is the share of the
points, which like the paper's has no multiplier; the figures are also given with it. folds.py trains the MODELS, and a
clone uses the one that has not seen the song that it plays. The five players were not fitted to the held-out clips.
"""

import argparse
import itertools
import json
import logging
import multiprocessing
import sys
import tempfile
from pathlib import Path

import numpy as np
import yaml
from attrs import evolve

import ghostplay
from figures import Figure, report
from folds import model_for
from plays import beat_saber, multiplied, read_play, rows, split

SHOWN_S, PAPER = 30.0, 0.789
RUNS = {"planner": 4, "ccm": 1}


def scored(targets, start_s=0):
    targets = targets[targets["time_s"] > start_s]
    return np.array([targets["points"].sum() / targets["max_points"].sum(), multiplied(targets)])


def predictions(play, others, models, generators, settings):
    """A row for each of the other plays: the person's accuracy, the first 30 s carried forward, each generator's."""
    logging.disable(logging.WARNING)
    replay, table = read_play(play), []
    shown = evolve(replay, motion=replay.motion[: int(replay.motion.times_s.searchsorted(SHOWN_S))])
    carried = scored(replay.recorded.targets[replay.recorded.targets["time_s"] <= shown.motion.times_s[-1]])
    with tempfile.TemporaryDirectory() as scratch:
        registry = Path(scratch, "registry.yaml")
        registry.write_text(json.dumps({"defaults": {"demand": str(models[play].resolve())}}), encoding="utf-8")
        ghostplay.clone(shown, "clone", registry=registry)
        for other in others:
            truth, start_s = read_play(other), SHOWN_S if other == play else 0
            options = {
                "player": evolve(truth.player, name="clone"),
                "settings": settings,
                "demand": models[other],
                "registry": registry,
            }
            table.append([scored(truth.recorded.targets, start_s), carried])
            for name in generators:
                runs = [ghostplay.play(truth.level, generator=name, seed=n, **options) for n in range(RUNS[name])]
                table[-1].append(np.mean([scored(run.result.targets, start_s) for run in runs], 0))
    return table


def figures(part, table, names):
    """`table` is (plays, the truth and each guess, without and with the multiplier)."""
    truth, *guesses = table.transpose(1, 2, 0)
    where = f"across {len(table)} pairs of songs" if part == "songs" else f"on {len(table)} {part}"
    for name, guess in zip(names, guesses, strict=True):
        target = {"low": PAPER} if name == "planner" and part != "songs" else {}
        yield Figure(f"r {where}, {name}", np.corrcoef(truth[0], guess[0])[0, 1], **target)
        if name == "planner":
            lead = np.corrcoef(truth[0], guess[0])[0, 1] - np.corrcoef(truth[0], guesses[0][0])[0, 1]
            yield Figure("  its lead over carrying forward", lead, low=0.01)
        yield Figure("  its mean size of error", np.abs(guess[0] - truth[0]).mean())
        yield Figure("  r with the multiplier", np.corrcoef(truth[1], guess[1])[0, 1])


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("data", type=Path)
    parser.add_argument("models", type=Path)
    parser.add_argument("--generator", action="append", choices=list(RUNS))
    parser.add_argument("--settings", type=yaml.safe_load, help="as in {ccm: {candidates: 1}}")
    parser.add_argument("--part", action="append", choices=["fitted clips", "held-out clips", "songs"])
    parser.add_argument("--workers", type=int)
    arguments = parser.parse_args()
    generators, by_person = arguments.generator or list(RUNS), {}
    for row in rows(arguments.data / "replays.tsv"):
        by_person.setdefault(row["player"], []).append(arguments.data / "replays" / row["replay"])
    fitted, held_out = (
        [(play, [play]) for play in itertools.chain(*part.values()) if play.parent.name == "clips"]
        for part in split(arguments.data)
    )
    across = [(play, [one for one in own if one != play]) for own in by_person.values() for play in own if own[1:]]
    parts = {"fitted clips": fitted, "held-out clips": held_out, "songs": across}
    tables, plays = {}, [play for cases in parts.values() for play, _ in cases]
    models = {
        play: model_for(arguments.data, arguments.models, beat_saber().describe_replay(play).map_hash) for play in plays
    }
    with multiprocessing.get_context("spawn").Pool(arguments.workers) as pool:
        for part in arguments.part or parts:
            jobs = [(*case, models, generators, arguments.settings) for case in parts[part]]
            tables[part] = np.concatenate(pool.starmap(predictions, jobs, 1))
    if {"fitted clips", "held-out clips"} <= tables.keys():
        tables["clips in all"] = np.concatenate([tables["fitted clips"], tables["held-out clips"]])
    names = ["carrying forward", *generators]
    return report(figure for part, table in tables.items() for figure in figures(part, table, names))


if __name__ == "__main__":
    sys.exit(main())
