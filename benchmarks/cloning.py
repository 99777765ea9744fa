"""Whether a clone predicts its person's accuracy.

    python benchmarks/cloning.py DATA MODELS [--generator planner|ccm]... [--set KEY=VALUE]...

See plays.py for the folder. Each person is cloned from the first 30 s of a play. The clone then plays the rest of
that song and, for those whom replays.tsv gives several plays, their other songs. The score is the share of the
points, which like the paper's has no multiplier; the figures are also given with it. folds.py trains the MODELS, and a
clone uses the one that has not seen the song that it plays. The five players were not fitted to the held-out clips.
"""

import argparse
import itertools
import logging
import multiprocessing
import sys
import tempfile
from pathlib import Path

import numpy as np
from attrs import evolve

from figures import Figure, report
from folds import model_for
from ghostplay import Judgement
from ghostplay._cli.flags import parse_settings
from ghostplay._cloning.likeness import as_example, likeness_of
from ghostplay._cloning.profile import save_profile
from ghostplay._registry.options import composer_for
from ghostplay._rollout import roll_out
from ghostplay_beatsaber.replays import describe_replay
from ghostplay_beatsaber.rules import tally
from plays import rows, split, whole_level

SHOWN_S, PAPER = 30.0, 0.789
RUNS = {"planner": 4, "ccm": 1}


def accuracy(targets):
    points = tally.multiplied(targets["points"].astype(np.int64), targets["judgement"] == Judgement.GOOD)
    return points / tally.best_score(targets["max_points"])


def scored(targets):
    return np.array([targets["points"].sum() / targets["max_points"].sum(), accuracy(targets)])


def cloned(play, folder, model):
    """The registry that has the clone, and the person's accuracy in what it was shown."""
    composer = composer_for(play, {"demand": model}, game=None, registry=None, is_replay=True)
    game = composer.component("game")
    replay = game.read_replay(play, None)
    shown = evolve(replay, motion=replay.motion[: int(replay.motion.times_s.searchsorted(SHOWN_S))])
    example = as_example(shown, composer.component("simulator"), play)
    if not (folder / "registry.yaml").exists():
        plays = [(game.describe_replay(play), example)]
        save_profile(folder / "players" / "clone", "clone", plays, likeness_of([example], composer.ladder), composer)
        (folder / "registry.yaml").touch()
    return folder / "registry.yaml", scored(example.recorded.targets)


def predictions(job):
    """A row for each of the other plays: the person's accuracy, the first 30 s carried forward, each generator's."""
    play, others, models, generators, settings, kept = job
    logging.disable(logging.WARNING)
    with tempfile.TemporaryDirectory() as scratch:
        registry, carried = cloned(play, kept / play.stem if kept else Path(scratch), models[play])
        table = []
        for other in others:
            choices = [{"generator": name, "settings": settings, "demand": models[other]} for name in generators]
            composers = [composer_for(play, own, game=None, registry=registry, is_replay=True) for own in choices]
            truth = composers[0].component("game").read_replay(other, None).recorded.targets
            start_s, level = SHOWN_S if other == play else 0, whole_level(other)
            table.append([scored(truth[truth["time_s"] > start_s]), carried])
            for name, composer in zip(generators, composers, strict=True):
                runs = [roll_out(composer.rig("clone"), level, np.random.default_rng(n))[1] for n in range(RUNS[name])]
                table[-1].append(np.mean([scored(run.targets[run.targets["time_s"] > start_s]) for run in runs], 0))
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
    parser.add_argument("--set", action="append")
    parser.add_argument("--part", action="append", choices=["fitted clips", "held-out clips", "songs"])
    parser.add_argument("--keep", type=Path, help="a folder in which clones are saved, and from which they are reused")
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
    models = {play: model_for(arguments.data, arguments.models, describe_replay(play).map_hash) for play in plays}
    with multiprocessing.get_context("spawn").Pool(arguments.workers) as pool:
        for part in arguments.part or parts:
            jobs = [(*case, models, generators, parse_settings(arguments.set), arguments.keep) for case in parts[part]]
            tables[part] = np.concatenate(pool.map(predictions, jobs, 1))
    if {"fitted clips", "held-out clips"} <= tables.keys():
        tables["clips in all"] = np.concatenate([tables["fitted clips"], tables["held-out clips"]])
    names = ["carrying forward", *generators]
    return report(figure for part, table in tables.items() for figure in figures(part, table, names))


if __name__ == "__main__":
    sys.exit(main())
