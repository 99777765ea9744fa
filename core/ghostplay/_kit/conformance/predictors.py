"""Checks of a Predictor, which need no game."""

import copy

import numpy as np

from ghostplay._kit.conformance.fixture import is_close, is_same, pickle_copy, require
from ghostplay._roles.predictor import Predictor
from ghostplay._types.scores import Learned, Scores

_PLAYERS, _LEVELS = np.array(["0", "1", "stranger", "2", "stranger"]), np.array(["A/0", "new/0", "A/1", "A/2", "new/1"])


def predictions_have_their_shape(predictor: Predictor) -> None:
    model = _fitted(predictor)
    are_plain = all(isinstance(one, np.ndarray) and not one.dtype.hasobject for one in model.values())
    require(are_plain, "fit must return NumPy arrays of numbers or text, as a model is saved without pickle")
    guesses = np.asarray(predictor.predict(model, _PLAYERS, _LEVELS))
    require(guesses.shape == _PLAYERS.shape, "predict must give one number for each pair")
    require(((guesses >= 0) & (guesses <= 1)).all(), "predict must give from 0 to 1, for new players and levels too")


def is_deterministic(predictor: Predictor) -> None:
    require(is_same(_fitted(predictor), _fitted(predictor)), "fit must draw only from the rng that is passed in")


def predicting_changes_nothing(predictor: Predictor) -> None:
    model = _fitted(predictor)
    before = copy.deepcopy(model)
    predictor.predict(model, _PLAYERS, _LEVELS)
    require(is_same(before, model), "predict must leave the model as it is")


def a_batch_equals_one_by_one(predictor: Predictor) -> None:
    model = _fitted(predictor)
    alone = [predictor.predict(model, _PLAYERS[[row]], _LEVELS[[row]])[0] for row in range(len(_PLAYERS))]
    require(is_close(predictor.predict(model, _PLAYERS, _LEVELS), alone), "a guess must not depend on the other pairs")


def pickles(predictor: Predictor) -> None:
    pickle_copy(predictor, "the predictor")


def _fitted(predictor: Predictor) -> Learned:
    players, levels, simulated = np.indices((4, 3, 2)).reshape(3, -1)
    accuracy = 0.7 + 0.05 * players - 0.1 * levels + 0.02 * simulated
    scores = Scores(players=players, levels=[f"A/{level}" for level in levels], accuracy=accuracy, simulated=simulated)
    return predictor.fit(scores, np.random.default_rng(0))


CHECKS = predictions_have_their_shape, is_deterministic, predicting_changes_nothing, a_batch_equals_one_by_one, pickles
