"""Fit the learned player's errors to the planner's players, who were fitted to people.

    python benchmarks/fit_learned.py DATA DATASET [--weights FILE]

Each is cloned from their plays of a few Hard and Expert levels in DATASET's train split. It prints the settings for
plugins/ghostplay_ccm/registry.yaml. The elite has no errors beyond the network's own.
"""

import argparse
import logging
import tempfile
from pathlib import Path

import ghostplay

PLAYERS, LEVELS, UNTIL_S = ("novice", "casual", "skilled", "expert"), 4, 60


def training_levels(data, dataset):
    trained = {play.map for play in dataset.plays("train")}
    sources = (one for one in map(ghostplay.read_levels, sorted((data / "maps").iterdir())) if one.hash in trained)
    levels = [level for one in sources for level in one.levels if level.id in ("Standard/Hard", "Standard/Expert")]
    levels = [level for level in levels if not level.skipped and level.last_s > 2 * UNTIL_S]
    return levels[len(levels) // LEVELS // 2 :: len(levels) // LEVELS][:LEVELS]


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("data", type=Path)
    parser.add_argument("dataset", type=ghostplay.Dataset.open)
    parser.add_argument("--weights", type=Path)
    arguments = parser.parse_args()
    logging.disable(logging.WARNING)
    levels = training_levels(arguments.data, arguments.dataset)
    for name in PLAYERS:
        runs, player = [ghostplay.play(level, player=name) for level in levels], ghostplay.Player(name)
        motions = [run.motion[: int(run.motion.times_s.searchsorted(UNTIL_S))] for run in runs]
        replays = [
            ghostplay.Replay(level=level, player=player, motion=motion, recorded=run.result)
            for level, motion, run in zip(levels, motions, runs, strict=True)
        ]
        ccm = {"skill": ghostplay.component("generator", "planner", player=name).skill}
        settings = {"ccm": ccm | ({"weights": arguments.weights} if arguments.weights else {})}
        with tempfile.TemporaryDirectory() as scratch:
            registry = Path(scratch, "registry.yaml")
            registry.write_text("{}", encoding="utf-8")
            clone = ghostplay.clone(replays, "fitted", generator="ccm", settings=settings, registry=registry)
        print(f"{name}: {ccm | clone.settings}  # {clone.share:.3f} of the points, and {clone.cloned_share:.3f}")


if __name__ == "__main__":
    main()
