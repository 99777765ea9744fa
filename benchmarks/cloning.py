"""Whether a clone predicts its person's accuracy.

    python benchmarks/cloning.py DATA MODELS [--way NAME]... [--part NAME]... [--every N] [--weights FILE]

See plays.py for the folder. Each person is cloned from the first 30 s of a play. The clone then plays the rest of
that song and, for those whom replays.tsv gives several plays, their other songs. The score is the share of the
points, which like the paper's has no multiplier; the figures are also given with it. folds.py trains the MODELS, and a
clone uses the one that has not seen the song that it plays. Neither the five players nor the learned player's
weights have seen the held-out clips. The ways of playing are the planner, the learned player as it is cloned, and that
player with no added errors and some other means to a person's skill.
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
from attrs import evolve

import ghostplay
from figures import Figure, report
from folds import model_for
from plays import beat_saber, multiplied, read_play, rows, split

SHOWN_S, PAPER = 30.0, 0.789
PLANNER_RUNS = 4
NO_ERRORS = {"aim_spread_m": 0, "swing_size": 1, "lapses": 0}
WAYS = {
    "planner": None,
    "ccm": {},
    "exemplars": NO_ERRORS | {"outcomes": False},
    "outcomes": NO_ERRORS,
    "near-score": NO_ERRORS,
}


def scored(targets, start_s=0):
    targets = targets[targets["time_s"] > start_s]
    return np.array([targets["points"].sum() / targets["max_points"].sum(), multiplied(targets)])


def played(way, truth, shown_share, ccm, **options):
    """The results of a clone's plays of a level."""
    options |= {"player": evolve(truth.player, name="clone", plays=options["registry"].parent / "players/clone/plays")}
    if way == "planner":
        return [ghostplay.play(truth.level, seed=seed, **options).result for seed in range(PLANNER_RUNS)]
    settings = {"ccm": ccm | WAYS[way], "near-score": {"score": float(shown_share)}}
    selector = "near-score" if way == "near-score" else None
    return [ghostplay.play(truth.level, generator="ccm", selector=selector, settings=settings, **options).result]


def predictions(play, others, models, ways, ccm):
    """A row for each of the other plays: the person's accuracy, the first 30 s carried forward, and each way's."""
    logging.disable(logging.WARNING)
    replay, table = read_play(play), []
    shown = evolve(replay, motion=replay.motion[: int(replay.motion.times_s.searchsorted(SHOWN_S))])
    carried = scored(replay.recorded.targets[replay.recorded.targets["time_s"] <= shown.motion.times_s[-1]])
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        registry = Path(scratch, "registry.yaml")
        registry.write_text(json.dumps({"defaults": {"demand": str(models[play].resolve())}}), encoding="utf-8")
        generator = "ccm" if "ccm" in ways else None
        ghostplay.clone(shown, "clone", generator=generator, settings={"ccm": ccm}, registry=registry)
        for other in others:
            truth, start_s = read_play(other), SHOWN_S if other == play else 0
            table.append([scored(truth.recorded.targets, start_s), carried])
            for way in ways:
                results = played(way, truth, carried[0], ccm, demand=models[other], registry=registry)
                table[-1].append(np.mean([scored(result.targets, start_s) for result in results], 0))
    return table


def figures(part, table, names):
    """`table` is (plays, the truth and each guess, without and with the multiplier)."""
    truth, *guesses = table.transpose(1, 2, 0)
    where = f"across {len(table)} pairs of songs" if part == "songs" else f"on {len(table)} {part}"
    for name, guess in zip(names, guesses, strict=True):
        target = {"low": PAPER} if name in ("planner", "ccm") and part != "songs" else {}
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
    parser.add_argument("--way", action="append", choices=list(WAYS))
    parser.add_argument("--weights", type=Path)
    parser.add_argument("--every", type=int, default=1, help="take only every so many plays")
    parser.add_argument("--part", action="append", choices=["fitted clips", "held-out clips", "songs"])
    parser.add_argument("--workers", type=int)
    arguments = parser.parse_args()
    ways, by_person = arguments.way or list(WAYS), {}
    ccm = {"weights": arguments.weights} if arguments.weights else {}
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
            jobs = [(*case, models, ways, ccm) for case in parts[part][:: arguments.every]]
            tables[part] = np.concatenate(pool.starmap(predictions, jobs, 1))
    if {"fitted clips", "held-out clips"} <= tables.keys():
        tables["clips in all"] = np.concatenate([tables["fitted clips"], tables["held-out clips"]])
    names = ["carrying forward", *ways]
    return report(figure for part, table in tables.items() for figure in figures(part, table, names))


if __name__ == "__main__":
    sys.exit(main())
