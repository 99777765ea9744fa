"""Testing a predictor on maps that nobody has played (Q4 of the Robo-Saber paper)."""

import numpy as np

from ghostplay._roles.predictor import Predictor
from ghostplay._types.scores import Scores
from ghostplay._util.arrays import Floats, Table
from ghostplay._util.errors import FileError


def map_folds(levels: Table, folds: int, rng: np.random.Generator) -> Table:
    """Each row's fold. A level's name starts with its map's hash, and a map's levels stay together."""
    maps, rows = np.unique([level.partition("/")[0] for level in levels.tolist()], return_inverse=True)
    if len(maps) < 2:
        raise FileError("testing a prediction needs scores on at least two maps")
    return np.asarray((rng.permutation(len(maps)) % folds)[rows])


def on_unplayed_maps(
    predictor: Predictor, real: Scores, simulated: Scores, references: Scores, *, folds: int
) -> tuple[Floats, Floats]:
    """Guesses and the truth. In each fold, each new level is matched with one player of its own: the paper's N.

    The predictor learns the other maps' rows, real and simulated, the simulated rows of N, and all `references`.
    """
    rng, guesses, truth = np.random.default_rng(0), [], []
    own_fold = map_folds(real.levels, folds, rng)
    for fold in np.unique(own_fold).tolist():
        known, new = real[own_fold != fold], _one_to_one(real[own_fold == fold], rng)
        wanted = {*zip(known.players, known.levels, strict=True), *zip(new.players, new.levels, strict=True)}
        added = simulated[
            np.array([pair in wanted for pair in zip(simulated.players, simulated.levels, strict=True)], bool)
        ]
        model = predictor.fit(Scores.join([known, added, references]), np.random.default_rng(fold))
        guesses.append(predictor.predict(model, new.players, new.levels))
        truth.append(new.accuracy)
    return np.concatenate(guesses), np.concatenate(truth)


def _one_to_one(scores: Scores, rng: np.random.Generator) -> Scores:
    rows, players, levels = [], set(), set()
    for row in rng.permutation(len(scores)).tolist():
        if scores.players[row] not in players and scores.levels[row] not in levels:
            rows.append(row)
            players.add(scores.players[row])
            levels.add(scores.levels[row])
    return scores[np.array(rows)]
