"""The five-fold squared error of each predictor on a table of real scores.

    python benchmarks/prediction.py DATA

DATA has tables/scores.csv. Nothing is simulated, and rows are held out at random.
"""

import argparse
import sys
from pathlib import Path

import numpy as np

from figures import Figure, report
from ghostplay import Scores
from ghostplay._prediction.tables import read_scores
from ghostplay_fm.baselines import Mean
from ghostplay_fm.fm import Fm

FOLDS, TARGET = 5, 0.0047


def squared_error(predictor, scores):
    folds, total = np.random.default_rng(0).permutation(len(scores)) % FOLDS, 0
    for fold in range(FOLDS):
        model, unseen = predictor.fit(scores[folds != fold], np.random.default_rng(fold)), scores[folds == fold]
        total += np.square(predictor.predict(model, unseen.players, unseen.levels) - unseen.accuracy).sum()
    return total / len(scores)


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("data", type=Path)
    entries = read_scores(parser.parse_args().data / "tables" / "scores.csv")
    scores = Scores(
        players=[one.player for one in entries],
        levels=[f"{one.hash}/{one.level or one.max_score}" for one in entries],
        accuracy=[one.accuracy for one in entries],
        simulated=[one.simulated for one in entries],
    )
    shrunken = squared_error(Mean(), scores)
    return report(
        [
            Figure("everyone's mean", squared_error(Mean(shrinkage=1e9), scores)),
            Figure("each player's shrunken mean", shrunken),
            Figure("fm from zero, as in the paper", squared_error(Fm(warm_start=False), scores)),
            Figure("fm", squared_error(Fm(), scores), high=min(shrunken, TARGET)),
        ]
    )


if __name__ == "__main__":
    sys.exit(main())
