"""Measure how well each predictor predicts real scores. This is the Robo-Saber paper's Q4.

    python benchmarks/prediction.py DATA MODELS

DATA has leaderboards-scores.csv and tables/scores.csv; folds.py trains the MODELS and writes the leaderboards' maps.
Each level is played and rated with the demand model that has not seen its song, and the results are cached in
MODELS/simulated.csv. Each fold's songs in turn are treated as unplayed, and all of their scores are predicted.
tables/scores.csv has no maps, so nothing is simulated for it, and its rows are held out at random.
"""

import csv
import sys

import numpy as np
from scipy import stats

import ghostplay
from cli import add_workers_flag, make_parser, make_pool, silence_warnings
from demand_data import LEVEL, write_csv
from figures import Figure, report
from folds import FOLDS, add_models_argument, fold_of, held_out_model
from ghostplay import Scores
from plays import PLAYERS

# The rating and the note density enter the table of scores as pseudo-players with these names.
RATING = "(rating)"
DENSITY = "density"
DEFAULT_VARIANT = "panel"
# By label: the predictor, and the simulated players whose scores it is given.
VARIANTS = {
    "the player's mean": ("mean", []),
    "note density": ("panel", [DENSITY]),
    "the demand model's rating": ("panel", [RATING]),
    "direct simulation, by the elite": ("simulation", ["elite"]),
    "fm, no simulated rows": ("fm", []),
    "fm": ("fm", PLAYERS),
    "panel, no simulated rows": ("panel", []),
    "panel, the five players alone": ("panel", PLAYERS),
    "panel": ("panel", [*PLAYERS, RATING]),
}
COMPARISONS = [  # a variant and its baseline
    ("fm", "fm, no simulated rows"),
    ("panel, the five players alone", "panel, no simulated rows"),
    ("panel", "note density"),
    ("panel", "the demand model's rating"),
    ("panel", "fm"),
]
# By label: the predictor and its settings.
VARIANTS_WITHOUT_MAPS = {
    "everyone's mean": ("mean", {"shrinkage": 1e9}),
    "the player's mean": ("mean", {}),
    "fm from zero": ("fm", {"warm_start": False}),
    "fm": ("fm", {}),
    "panel": ("panel", {}),
}


def simulate_scores(data, models, leaderboard):
    """Return rows of (player, leaderboard, accuracy) for the five players and the two pseudo-players."""
    model = held_out_model(data, models, leaderboard)
    (level,) = ghostplay.playtest(models / "maps" / leaderboard, players=PLAYERS, runs=1, demand=model).levels
    times_s = level.players[0].runs[0].result.targets["time_s"]
    accuracies = {player.name: player.accuracy for player in level.players}
    accuracies[DENSITY] = 1 - len(times_s) / np.ptp(times_s) / 100
    accuracies[RATING] = 1 - np.exp(level.rating / 8) / 100
    return [(player, leaderboard, accuracy) for player, accuracy in accuracies.items()]


def read_scores(path, maps, *, simulated):
    """Read a table of scores, naming its levels as `fit_scores` does. Also return each row's leaderboard."""
    with path.open(encoding="utf-8", newline="") as file:
        _header, *rows = csv.reader(file)
    players, leaderboards, accuracy = zip(*rows, strict=True)
    levels = [f"{maps[leaderboard].hash}/{LEVEL}" for leaderboard in leaderboards]
    return Scores(players=players, levels=levels, accuracy=accuracy, simulated=[simulated] * len(levels)), leaderboards


def fit_and_predict(name, train, test, **settings):
    """Fit the named predictor to `train`, and predict the accuracy of each row of `test`."""
    predictor = ghostplay.component("predictor", name, settings={name: settings})
    model = predictor.fit(train, np.random.default_rng(0))
    return predictor.predict(model, test.players, test.levels)


def measure_unplayed_songs(real, folds, simulated):
    """Cross-validate each variant by song, and test the differences between them."""
    squared_errors = {}
    for label, (name, players) in VARIANTS.items():
        predictions = np.zeros(len(real))
        added = simulated[np.isin(simulated.players, players)]
        for fold in range(FOLDS):
            is_test = folds == fold
            predictions[is_test] = fit_and_predict(name, Scores.join([real[~is_test], added]), real[is_test])
        squared_errors[label] = np.square(predictions - real.accuracy)
        yield Figure(f"{label}: root mean squared error, points", 100 * squared_errors[label].mean() ** 0.5)
        yield Figure("  r", np.corrcoef(predictions, real.accuracy)[0, 1])

    # The scores of one level are correlated, so the test counts levels and not scores.
    _, level_of_score = np.unique(real.levels, return_inverse=True)
    for label, baseline in COMPARISONS:
        differences = squared_errors[baseline] - squared_errors[label]
        gains = np.bincount(level_of_score, differences) / np.bincount(level_of_score)
        fraction_saved = gains.mean() / squared_errors[baseline].mean()
        yield Figure(f"{label} against {baseline}: fraction of the squared error saved", fraction_saved)
        yield Figure("  Wilcoxon's p", stats.wilcoxon(gains).pvalue)
    best_error = min(errors.mean() for errors in squared_errors.values())
    yield Figure(
        "the default's error relative to the best", squared_errors[DEFAULT_VARIANT].mean() / best_error, high=1
    )


def measure_coverage(real, folds, simulated, maps):
    """Measure how often the prediction interval contains the real score, on songs that the model has not seen."""
    map_by_level = {f"{source.hash}/{LEVEL}": source for source in maps.values()}
    rows = []
    for fold in range(FOLDS):
        train = real[folds != fold]
        test = real[folds == fold]
        model = ghostplay.fit_scores(Scores.join([train, simulated[simulated.players != DENSITY]]))
        for player in np.unique(test.players).tolist():
            scores = test[test.players == player]
            truth = dict(zip(scores.levels.tolist(), scores.accuracy, strict=True))
            for row in ghostplay.predict_scores(model, [map_by_level[level] for level in truth], player).rows():
                is_covered = row["low"] <= truth[f"{row['hash']}/{LEVEL}"] <= row["high"]
                rows.append((is_covered, row["high"] - row["low"], player in train.players))
    are_covered, widths, are_known = np.array(rows).T
    yield Figure("fraction of scores within the 80% interval", are_covered.mean(), low=0.75, high=0.85)
    yield Figure("  for players in the table", are_covered[are_known > 0].mean(), low=0.75, high=0.85)
    yield Figure("  for new players", are_covered[are_known == 0].mean(), low=0.7, high=0.9)
    yield Figure("  the interval's mean width, points", 100 * widths.mean())


def measure_without_maps(path):
    """Cross-validate the predictors on a table of scores alone, with random folds."""
    scores = ghostplay.fit_scores(path, predictor="mean").scores
    folds = np.random.default_rng(0).permutation(len(scores)) % FOLDS
    for label, (name, settings) in VARIANTS_WITHOUT_MAPS.items():
        errors = []
        for fold in range(FOLDS):
            test = scores[folds == fold]
            errors.append(fit_and_predict(name, scores[folds != fold], test, **settings) - test.accuracy)
        yield Figure(f"{path.name}, {label}: mean squared error", np.square(np.concatenate(errors)).mean())


def main():
    """Run the benchmark."""
    parser = make_parser(__doc__)
    add_models_argument(parser)
    add_workers_flag(parser)
    args = parser.parse_args()
    maps = {path.name: ghostplay.read_levels(path) for path in sorted((args.models / "maps").iterdir())}
    cache = args.models / "simulated.csv"
    if not cache.exists():
        with make_pool(args.workers) as pool:
            results = pool.starmap(simulate_scores, [(args.data, args.models, name) for name in maps], chunksize=1)
        write_csv(cache, ("player", "level", "accuracy"), [row for rows in results for row in rows])
    silence_warnings()
    real, leaderboards = read_scores(args.data / "leaderboards-scores.csv", maps, simulated=False)
    simulated, _ = read_scores(cache, maps, simulated=True)
    folds = np.array([fold_of(args.data, leaderboard) for leaderboard in leaderboards])
    return report(
        [
            *measure_unplayed_songs(real, folds, simulated),
            *measure_coverage(real, folds, simulated, maps),
            *measure_without_maps(args.data / "tables" / "scores.csv"),
        ]
    )


if __name__ == "__main__":
    sys.exit(main())
