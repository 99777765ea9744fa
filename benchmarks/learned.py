"""How well the learned player plays whole songs on maps that it never trained on.

    python benchmarks/learned.py DATA DATASET [--levels N] [--set KEY=VALUE]...

DATA has maps/, and DATASET is what training_data.py made of it. The scores are TorchSaber's, as in the paper. The
exemplars are the built-in elite's, which are synthetic, or those of the held-out person with the best accuracy.
"""

import argparse
import multiprocessing
import sys
from pathlib import Path

import numpy as np
from scipy.stats import wilcoxon

import ghostplay
from figures import Figure, report
from ghostplay._cli.flags import parse_settings
from ghostplay._dataset.shelf import CACHE_NAME, shelved
from ghostplay._registry.options import composer_for
from ghostplay._rollout import roll_out, score_motion

TARGETS = {"Normal": 0.9, "Hard": 0.9, "Expert": 0.8, "ExpertPlus": -np.inf}


def held_out_maps(data, dataset):
    game = composer_for(data, {}, game=dataset.game, registry=None).component("game")
    hashes = {play.map for play in dataset.plays("held-out")}
    with shelved([data / "maps"], game, dataset.folder / CACHE_NAME, 1) as shelf:
        return {map.hash: map for map in shelf if map.hash in hashes}


def scores(job):
    """TorchSaber's score, and the accuracy of the same motion by the game's rules."""
    path, id, settings = job
    composer = composer_for(path, {"settings": {"ccm": settings}}, game=None, registry=None, preset="robo-saber")
    rig, level = composer.rig("elite"), ghostplay.read_levels(path).level(id)
    motion, result = roll_out(rig, level, np.random.default_rng(0))
    return result.accuracy, score_motion(composer.usual.component("simulator"), level, rig.player, motion).accuracy


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("data", type=Path)
    parser.add_argument("dataset", type=ghostplay.Dataset.open)
    parser.add_argument("--levels", type=int, default=8, help="of each difficulty")
    parser.add_argument("--set", action="append")
    parser.add_argument("--workers", type=int)
    arguments = parser.parse_args()
    maps, given = held_out_maps(arguments.data, arguments.dataset), parse_settings(arguments.set).get("ccm", {})
    levels = [
        level
        for name in TARGETS
        for level in [(map.path, id) for map in maps.values() for id in map.levels if id == f"Standard/{name}"][
            : arguments.levels
        ]
    ]
    best = max((play for play in arguments.dataset.plays("held-out") if not play.synthetic), key=lambda p: p.accuracy)
    variants = {
        "synthetic exemplars, best of 32": {},
        "human exemplars, best of 32": {"plays": arguments.dataset.folder, "style": best.player},
        "synthetic exemplars, argmax": {"candidates": 1},
    }
    figures, found = [], {}
    with multiprocessing.get_context("spawn").Pool(arguments.workers) as pool:
        for variant, settings in variants.items():
            found[variant] = np.array(pool.map(scores, [(*level, given | settings) for level in levels], 1))
            for name, least in TARGETS.items():
                own = found[variant][[id == f"Standard/{name}" for _, id in levels]]
                low = -np.inf if "candidates" in settings else least
                figures.append(Figure(f"{variant}, {len(own)} {name} levels", own[:, 0].mean(), low=low))
                figures.append(Figure("  by the game's rules", own[:, 1].mean()))
    chosen, _, likeliest = (table[:, 0] for table in found.values())
    p = wilcoxon(chosen, likeliest, alternative="greater").pvalue
    return report([*figures, Figure("Wilcoxon's p, that best of 32 beats argmax", p, high=0.005)])


if __name__ == "__main__":
    sys.exit(main())
