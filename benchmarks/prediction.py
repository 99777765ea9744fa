"""How well each predictor foresees real scores: the Robo-Saber paper's Q4, on people.

    python benchmarks/prediction.py DATA MODELS

DATA has leaderboards-scores.csv and tables/scores.csv; folds.py trains the MODELS and writes the leaderboards' maps.
Each level is played and rated with the demand model that has not seen its song, and those rows are kept in MODELS. In
turn, one fold's songs are unplayed, and all of their scores are predicted. tables/scores.csv has no maps, so nothing is
simulated for it, and its rows are held out at random.
"""

import argparse
import csv
import logging
import multiprocessing
import sys
from pathlib import Path

import numpy as np
from scipy import stats

import ghostplay
from demand_data import LEVEL, write_table
from figures import Figure, report
from folds import FOLDS, fold_of, model_for
from ghostplay import Scores

PLAYERS = ["novice", "casual", "skilled", "expert", "elite"]
RATER, DEFAULT = "(rating)", "panel"
# By label: a predictor, and whose simulated rows it gets.
TRIALS = {
    "the player's mean": ("mean", []),
    "note density": ("panel", ["density"]),
    "the demand model's rating": ("panel", [RATER]),
    "direct simulation, by the elite": ("simulation", ["elite"]),
    "fm, no simulated rows": ("fm", []),
    "fm": ("fm", PLAYERS),
    "panel, no simulated rows": ("panel", []),
    "panel, the five players alone": ("panel", PLAYERS),
    "panel": ("panel", [*PLAYERS, RATER]),
}
GAINS = [("fm", "fm, no simulated rows"), ("panel, the five players alone", "panel, no simulated rows")]
GAINS += [("panel", "note density"), ("panel", "the demand model's rating"), ("panel", "fm")]


def simulated_rows(data, models, name):
    """The five players' accuracy. The density and the rating pass as two more, who lose points in step with them."""
    logging.disable(logging.WARNING)
    demand = model_for(data, models, name)
    (level,) = ghostplay.playtest(models / "maps" / name, players=PLAYERS, runs=1, demand=demand).levels
    targets_s = level.players[0].runs[0].result.targets["time_s"]
    found = {one.name: one.accuracy for one in level.players}
    found |= {"density": 1 - len(targets_s) / np.ptp(targets_s) / 100, RATER: 1 - np.exp(level.rating / 8) / 100}
    return [(player, name, accuracy) for player, accuracy in found.items()]


def read_scores(table, sources, simulated):
    """Rows whose levels are named as `fit_scores` names them, and each one's leaderboard."""
    with table.open(encoding="utf-8", newline="") as file:
        players, boards, accuracy = zip(*list(csv.reader(file))[1:], strict=True)
    levels = [f"{sources[board].hash}/{LEVEL}" for board in boards]
    return Scores(players=players, levels=levels, accuracy=accuracy, simulated=[simulated] * len(levels)), boards


def predicted(name, known, unseen, **settings):
    predictor = ghostplay.component("predictor", name, settings={name: settings})
    return predictor.predict(predictor.fit(known, np.random.default_rng(0)), unseen.players, unseen.levels)


def errors_on_unplayed(real, folds, simulated):
    errors = {}
    for label, (name, players) in TRIALS.items():
        guesses, added = np.zeros(len(real)), simulated[np.isin(simulated.players, players)]
        for fold in range(FOLDS):
            guesses[folds == fold] = predicted(name, Scores.join([real[folds != fold], added]), real[folds == fold])
        errors[label] = np.square(guesses - real.accuracy)
        yield Figure(f"{label}: root mean squared error, points", 100 * errors[label].mean() ** 0.5)
        yield Figure("  r", np.corrcoef(guesses, real.accuracy)[0, 1])
    levels = np.unique(real.levels, return_inverse=True)[1]  # a level's scores are alike, so it is the unit
    for better, worse in GAINS:
        gains = np.bincount(levels, errors[worse] - errors[better]) / np.bincount(levels)
        yield Figure(f"{better} against {worse}: share of the squared error saved", gains.mean() / errors[worse].mean())
        yield Figure("  Wilcoxon's p", stats.wilcoxon(gains).pvalue)
    yield Figure(
        "the default's error, over the least", errors[DEFAULT].mean() / min(map(np.mean, errors.values())), high=1
    )


def coverage(real, folds, simulated, sources):
    """How often `predict`'s range holds the real score, on songs that neither the fit nor its ranges have seen."""
    by_level, rows = {f"{one.hash}/{LEVEL}": one for one in sources.values()}, []
    for fold in range(FOLDS):
        known, unseen = real[folds != fold], real[folds == fold]
        model = ghostplay.fit_scores(Scores.join([known, simulated[simulated.players != "density"]]))
        for player in np.unique(unseen.players).tolist():
            own = unseen[unseen.players == player]
            truth = dict(zip(own.levels.tolist(), own.accuracy, strict=True))
            for one in ghostplay.predict_scores(model, [by_level[level] for level in truth], player).rows():
                is_held = one["low"] <= truth[f"{one['hash']}/{LEVEL}"] <= one["high"]
                rows.append((is_held, one["high"] - one["low"], player in known.players))
    are_held, widths, are_known = np.array(rows).T
    yield Figure("share of scores within the 80% range", are_held.mean(), 0.75, 0.85)
    yield Figure("  for players in the table", are_held[are_known > 0].mean(), 0.75, 0.85)
    yield Figure("  for strangers", are_held[are_known == 0].mean(), 0.7, 0.9)
    yield Figure("  the range's mean width, points", 100 * widths.mean())


def errors_without_maps(table):
    scores = ghostplay.fit_scores(table, predictor="mean").scores
    folds = np.random.default_rng(0).permutation(len(scores)) % FOLDS
    trials = {"everyone's mean": ("mean", {"shrinkage": 1e9}), "the player's mean": ("mean", {})}
    trials |= {"fm from zero": ("fm", {"warm_start": False}), "fm": ("fm", {}), "panel": ("panel", {})}
    for label, (name, settings) in trials.items():
        parts = ((scores[folds != fold], scores[folds == fold]) for fold in range(FOLDS))
        gaps = [predicted(name, known, unseen, **settings) - unseen.accuracy for known, unseen in parts]
        yield Figure(f"{table.name}, {label}: squared error", np.square(np.concatenate(gaps)).mean())


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("data", type=Path)
    parser.add_argument("models", type=Path)
    parser.add_argument("--workers", type=int)
    arguments = parser.parse_args()
    data, models, kept = arguments.data, arguments.models, arguments.models / "simulated.csv"
    sources = {path.name: ghostplay.read_levels(path) for path in sorted((models / "maps").iterdir())}
    if not kept.exists():
        with multiprocessing.get_context("spawn").Pool(arguments.workers) as pool:
            found = pool.starmap(simulated_rows, [(data, models, name) for name in sources], 1)
        write_table(kept, ("player", "level", "accuracy"), [row for rows in found for row in rows])
    logging.disable(logging.WARNING)
    real, boards = read_scores(data / "leaderboards-scores.csv", sources, False)
    simulated, folds = read_scores(kept, sources, True)[0], np.array([fold_of(data, board) for board in boards])
    return report(
        [
            *errors_on_unplayed(real, folds, simulated),
            *coverage(real, folds, simulated, sources),
            *errors_without_maps(data / "tables" / "scores.csv"),
        ]
    )


if __name__ == "__main__":
    sys.exit(main())
