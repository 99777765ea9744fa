"""A fitted score model, whose error and prediction intervals come from cross-validation over maps."""

from collections.abc import Callable, Mapping
from typing import Any

import attrs
import numpy as np
from attrs import frozen

from ghostplay._prediction.cross_validation import assign_folds
from ghostplay._prediction.names import find_name, hash_name
from ghostplay._prediction.simulating import RATING_PLAYER
from ghostplay._roles.predictor import Predictor
from ghostplay._types.scores import Learned, Scores
from ghostplay._types.setup import Setup
from ghostplay._util.arrays import Floats, Table

COVERAGE = 0.8  # of the prediction intervals

_FOLDS = 5
_MIN_ROWS_FOR_QUANTILES = 30
_LOSS_OFFSET = 0.01  # added to every loss, 1 - accuracy, so that a perfect score's is not zero


@frozen(kw_only=True)
class ScoreModel:
    """What `fit_scores` learned, for `predict_scores`.

    Attributes:
        game: The game's name.
        predictor: The predictor's name.
        choices: The components and settings that it was fitted with.
        scores: The rows that it learned from, real and simulated.
        learned: The predictor's parameters.
        squared_error: The mean squared error of accuracy, from 0 to 1, in cross-validation over maps.
        factors: There, 80% of the real losses (1 - accuracy) were between these multiples of the predicted loss.
        stranger_factors: The same for people with no other score.
        counts: The table's numbers of `scores`, `players`, `levels`, `simulated_levels` and `unmatched_rows`. A model
            from a file has none.
        setup: The software and settings that it was fitted with. A file of format 1 has none.
    """

    game: str
    predictor: str
    choices: Mapping[str, Any]
    scores: Scores
    learned: Learned
    squared_error: float
    factors: tuple[float, float]
    stranger_factors: tuple[float, float]
    counts: Mapping[str, int] = attrs.field(factory=dict)
    setup: Setup | None = None
    _salt: str = ""  # in a model from a file, the players' names are hashed with this


def stored_name(model: ScoreModel, player: str) -> str:
    """Return the name under which a model has a player's rows, or would have them."""
    if model._salt:
        return hash_name(player, model._salt)
    return find_name(player, dict.fromkeys(model.scores.players.tolist())) or player


def rename_players(scores: Scores, rename: Callable[[str], str]) -> Scores:
    """Change the name of every player, except the one whose rows stand for ratings."""
    players = scores.players.tolist()
    new_names = {player: player if player == RATING_PLAYER else rename(player) for player in set(players)}
    return attrs.evolve(scores, players=[new_names[player] for player in players])


def predict_intervals(model: ScoreModel, expected: Floats, *, is_new_player: bool = False) -> Floats:
    """Return the low and the high accuracy around each expected one, (rows, 2).

    An interval's width is proportional to the expected loss, as good players vary less.
    """
    low_factor, high_factor = model.stranger_factors if is_new_player else model.factors
    losses = (1 + _LOSS_OFFSET - expected)[:, None] * (high_factor, low_factor)
    return np.asarray(1 + _LOSS_OFFSET - losses).clip(0, 1)


def fit_model(predictor: Predictor, scores: Scores, /, **fields: Any) -> ScoreModel:
    """Cross-validate a predictor over maps, and then fit it to all rows. `fields` are the model's other fields."""
    real = scores[~scores.simulated]
    simulated = scores[scores.simulated]
    folds = assign_folds(real.levels, _FOLDS, np.random.default_rng(0))
    predicted = np.zeros(len(real))
    predicted_anonymously = np.zeros(len(real))  # as for an unknown player
    is_new_player = np.zeros(len(real), bool)
    for fold in np.unique(folds).tolist():
        is_test = folds == fold
        train = real[~is_test]
        test = real[is_test]
        learned = predictor.fit(Scores.join([train, simulated]), np.random.default_rng(fold))
        predicted[is_test] = predictor.predict(learned, test.players, test.levels)
        predicted_anonymously[is_test] = predictor.predict(learned, np.full(len(test), ""), test.levels)
        is_new_player[is_test] = ~np.isin(test.players, train.players)
    return ScoreModel(
        **fields,
        scores=scores,
        learned=predictor.fit(scores, np.random.default_rng(0)),
        squared_error=float(np.square(predicted - real.accuracy).mean()),
        factors=_loss_ratio_quantiles(real.accuracy, predicted, ~is_new_player),
        stranger_factors=_loss_ratio_quantiles(real.accuracy, predicted_anonymously, is_new_player),
    )


def _loss_ratio_quantiles(actual: Floats, predicted: Floats, mask: Table) -> tuple[float, float]:
    """Return the central interval of real over predicted loss, in the masked rows, or in all if those are too few."""
    ratios = (1 + _LOSS_OFFSET - actual) / (1 + _LOSS_OFFSET - predicted)
    if mask.sum() >= _MIN_ROWS_FOR_QUANTILES:
        ratios = ratios[mask]
    low, high = np.quantile(ratios, [(1 - COVERAGE) / 2, (1 + COVERAGE) / 2]).tolist()
    return min(low, 1), max(high, 1)
