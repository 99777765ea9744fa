"""How well the learned player plays whole songs on maps that it never trained on.

    python benchmarks/learned.py DATA DATASET [--out DIR]

DATA has maps/, and DATASET is what training_data.py made of it. This runs the paper's Q2 with the built-in elite's
exemplars, which are synthetic, and its Q1 with those of the held-out person with the best accuracy.
"""

import argparse
import os
import sys
from pathlib import Path

import ghostplay
from figures import Figure, report

PAPER = Path(__file__).parents[1] / "examples" / "paper"
TARGETS = {"Standard/Normal": 0.9, "Standard/Hard": 0.9, "Standard/Expert": 0.8}


def variants(name, arguments, **exemplars):
    changes = {
        "maps": [arguments.data / "maps"],
        "held_out_of": arguments.dataset.folder,
        "settings": {"ccm": exemplars},
    }
    results = ghostplay.run_experiment(
        PAPER / f"{name}.yaml", arguments.out / name, changes=changes, workers=os.cpu_count()
    )
    return results.summary["variants"]


def scores(label, variant, targets):
    for level, found in sorted(variant["by_level"].items()):
        yield Figure(f"{label}, {found['count']} of {level}", found["mean"], low=targets.get(level, float("-inf")))


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("data", type=Path)
    parser.add_argument("dataset", type=ghostplay.Dataset.open)
    parser.add_argument("--out", type=Path, default=Path("out"))
    arguments = parser.parse_args()
    best = max((play for play in arguments.dataset.plays("held-out") if not play.synthetic), key=lambda p: p.accuracy)
    likeliest, chosen = variants("q2", arguments)
    (human,) = variants("q1", arguments, plays=arguments.dataset.folder, style=best.player)
    return report(
        [
            *scores("synthetic exemplars, best of 32", chosen, TARGETS),
            *scores("human exemplars, best of 32", human, TARGETS),
            *scores("synthetic exemplars, argmax", likeliest, {}),
            Figure("gain of best of 32 over argmax", chosen["change"]["mean"], low=0),
            Figure("Wilcoxon's p", chosen["change"]["p"], high=0.005),
        ]
    )


if __name__ == "__main__":
    sys.exit(main())
