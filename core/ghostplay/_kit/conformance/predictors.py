"""Conformance checks for a Predictor, which learns from past scores to predict a player's accuracy on a level.

Its `fit` returns a model, which is a dictionary of arrays. Its `predict` takes that model and (player, level) pairs. A
check raises an error if it fails.
"""

import copy

import numpy as np

from ghostplay._kit.conformance.fixture import copy_by_pickle, is_close, is_same, require
from ghostplay._roles.predictor import Predictor
from ghostplay._types.scores import Learned, Scores

# The pairs to predict. The player "stranger" and the levels "new/..." are not in the training data.
_PLAYERS = np.array(["0", "1", "stranger", "2", "stranger"])
_LEVELS = np.array(["A/0", "new/0", "A/1", "A/2", "new/1"])


def predictions_have_their_shape(predictor: Predictor) -> None:
    """Check that the model is plain arrays, and that each pair gets one prediction from 0 to 1."""
    model = _fit(predictor)
    are_plain = all(isinstance(value, np.ndarray) and not value.dtype.hasobject for value in model.values())
    require(are_plain, "fit must return NumPy arrays of numbers or text, as a model is saved without pickle")
    predictions = np.asarray(predictor.predict(model, _PLAYERS, _LEVELS))
    require(predictions.shape == _PLAYERS.shape, "predict must give one number for each pair")
    is_in_range = (predictions >= 0) & (predictions <= 1)
    require(is_in_range.all(), "predict must give from 0 to 1, for new players and levels too")


def is_deterministic(predictor: Predictor) -> None:
    """Check that one seed gives the same model."""
    require(is_same(_fit(predictor), _fit(predictor)), "fit must draw only from the rng that is passed in")


def predicting_changes_nothing(predictor: Predictor) -> None:
    """Check that `predict` leaves the model unchanged."""
    model = _fit(predictor)
    before = copy.deepcopy(model)
    predictor.predict(model, _PLAYERS, _LEVELS)
    require(is_same(before, model), "predict must leave the model as it is")


def a_batch_equals_one_by_one(predictor: Predictor) -> None:
    """Check that a pair gets the same prediction alone as in a batch."""
    model = _fit(predictor)
    alone = [predictor.predict(model, _PLAYERS[[row]], _LEVELS[[row]])[0] for row in range(len(_PLAYERS))]
    together = predictor.predict(model, _PLAYERS, _LEVELS)
    require(is_close(together, alone), "a prediction must not depend on the other pairs")


def pickles(predictor: Predictor) -> None:
    """Check that the predictor can be sent to a worker process."""
    copy_by_pickle(predictor, "the predictor")


def _fit(predictor: Predictor) -> Learned:
    """Fit the predictor to a small synthetic table of real and simulated scores."""
    players, levels, simulated = np.indices((4, 3, 2)).reshape(3, -1)
    accuracy = 0.7 + 0.05 * players - 0.1 * levels + 0.02 * simulated
    scores = Scores(players=players, levels=[f"A/{level}" for level in levels], accuracy=accuracy, simulated=simulated)
    return predictor.fit(scores, np.random.default_rng(0))


CHECKS = predictions_have_their_shape, is_deterministic, predicting_changes_nothing, a_batch_equals_one_by_one, pickles
