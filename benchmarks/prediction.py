"""The five-fold squared error of each predictor on a table of real scores.

    python benchmarks/prediction.py DATA

DATA has tables/scores.csv. Nothing is simulated, and rows are held out at random.
"""

import argparse
import sys
from pathlib import Path

import numpy as np

import ghostplay
from figures import Figure, report

FOLDS, TARGET = 5, 0.0047


def squared_error(name, scores, **settings):
    predictor = ghostplay.component("predictor", name, settings={name: settings})
    folds, total = np.random.default_rng(0).permutation(len(scores)) % FOLDS, 0
    for fold in range(FOLDS):
        model, unseen = predictor.fit(scores[folds != fold], np.random.default_rng(fold)), scores[folds == fold]
        total += np.square(predictor.predict(model, unseen.players, unseen.levels) - unseen.accuracy).sum()
    return total / len(scores)


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("data", type=Path)
    scores = ghostplay.fit_scores(parser.parse_args().data / "tables" / "scores.csv", predictor="mean").scores
    shrunken = squared_error("mean", scores)
    return report(
        [
            Figure("everyone's mean", squared_error("mean", scores, shrinkage=1e9)),
            Figure("each player's shrunken mean", shrunken),
            Figure("fm from zero, as in the paper", squared_error("fm", scores, warm_start=False)),
            Figure("fm", squared_error("fm", scores), high=min(shrunken, TARGET)),
        ]
    )


if __name__ == "__main__":
    sys.exit(main())
