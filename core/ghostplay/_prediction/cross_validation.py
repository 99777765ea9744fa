"""Cross-validating a predictor on maps that nobody has played, as in question 4 of the Robo-Saber paper.

A predictor is a model of players' accuracy on levels. A map is one song's files, and a level is one of its
difficulties. A pair is a player and a level.
"""

import numpy as np

from ghostplay._roles.predictor import Predictor
from ghostplay._types.scores import Scores
from ghostplay._util.arrays import Floats, Table
from ghostplay._util.errors import FileError


def assign_folds(levels: Table, folds: int, rng: np.random.Generator) -> Table:
    """Return a random fold for each row, given its level as HASH/ID. All levels of one map get the same fold."""
    maps, map_indices = np.unique([level.partition("/")[0] for level in levels.tolist()], return_inverse=True)
    if len(maps) < 2:
        raise FileError("testing a prediction needs scores on at least two maps")
    return np.asarray((rng.permutation(len(maps)) % folds)[map_indices])


def cross_validate(
    predictor: Predictor, real: Scores, simulated: Scores, references: Scores, *, folds: int
) -> tuple[Floats, Floats]:
    """Hold out each fold of maps in turn, and return the predicted and the real accuracy of all test pairs.

    A fold's test pairs (the paper's N) are a random subset of its rows in which no player or level occurs twice.

    Args:
        predictor: It is fitted anew for each fold.
        real: The real scores. The predictor sees those of the other folds.
        simulated: The scores of simulated players who imitate the same people. The predictor sees only those for the
            training pairs and the test pairs.
        references: The scores of other simulated players, all of which the predictor sees.
        folds: The number of folds.
    """
    rng = np.random.default_rng(0)
    row_folds = assign_folds(real.levels, folds, rng)
    predicted = []
    actual = []
    for fold in np.unique(row_folds).tolist():
        train = real[row_folds != fold]
        test = _sample_one_to_one(real[row_folds == fold], rng)
        visible_pairs = {*_list_pairs(train), *_list_pairs(test)}
        is_visible = np.array([pair in visible_pairs for pair in _list_pairs(simulated)], bool)
        model = predictor.fit(Scores.join([train, simulated[is_visible], references]), np.random.default_rng(fold))
        predicted.append(predictor.predict(model, test.players, test.levels))
        actual.append(test.accuracy)
    return np.concatenate(predicted), np.concatenate(actual)


def _list_pairs(scores: Scores) -> list[tuple[str, str]]:
    """Return each row's player and level."""
    return list(zip(scores.players.tolist(), scores.levels.tolist(), strict=True))


def _sample_one_to_one(scores: Scores, rng: np.random.Generator) -> Scores:
    """Pick rows greedily in random order, so that no player and no level occurs twice."""
    rows = []
    players = set()
    levels = set()
    for row in rng.permutation(len(scores)).tolist():
        if scores.players[row] not in players and scores.levels[row] not in levels:
            rows.append(row)
            players.add(scores.players[row])
            levels.add(scores.levels[row])
    return scores[np.array(rows)]
