"""The metric `classifier-auc`."""

import math
from collections.abc import Callable

import numpy as np
from attrs import frozen

from ghostplay._apps.benchmark.metrics.motion_features import standardised_windows, window_features
from ghostplay._base.arrays import Floats
from ghostplay._base.statistics import area_under_curve
from ghostplay._model.metric import PairedMetric, PlayPairs
from ghostplay._model.result import Replay

_FOLDS = 5
_L2_PENALTY = 1.0  # against a loss in which each play counts once, however many windows it has
_MOST_NEWTON_STEPS = 50
_CONVERGED = 1e-6


@frozen
class ClassifierAuc(PairedMetric):
    """The AUC with which a classifier tells a simulated window of motion from a real one, on people it has not seen.

    It is a logistic regression on the features and their squares, so that too little variety shows too. A person and
    their stand-ins share a fold. The bootstrap resamples the out-of-fold scores, and does not train again.
    """

    needs_same_targets = False

    def measure(self, play: Replay) -> Floats:
        return window_features(play)

    def compare(self, pairs: PlayPairs, rng: np.random.Generator) -> Callable[[Floats], float]:
        sides = standardised_windows(pairs, rng)
        if sides is None:
            return lambda weights: math.nan
        features = np.vstack([side.features for side in sides])
        rows = np.concatenate([side.pairs for side in sides])
        window_weights = np.concatenate([side.weights for side in sides])
        is_simulated = np.arange(len(rows)) >= len(sides[0].pairs)
        inputs = np.hstack([np.ones((len(rows), 1)), features, (np.square(features) - 1) / 2])

        people, person_of = np.unique(pairs.people[rows], return_inverse=True)
        folds = rng.permutation(len(people))[person_of] % _FOLDS
        # Each person counts once in training, however many plays and runs they have.
        training_weights = window_weights * 2 / np.bincount(person_of, window_weights)[person_of]
        scores = np.zeros(len(rows))
        for fold in np.unique(folds):
            is_seen = folds != fold
            coefficients = fit_logistic(inputs[is_seen], is_simulated[is_seen], training_weights[is_seen])
            scores[~is_seen] = inputs[~is_seen] @ coefficients

        def auc(weights: Floats) -> float:
            counts = weights[rows] * window_weights
            return area_under_curve(scores, counts * is_simulated, counts * ~is_simulated) if counts.any() else math.nan

        return auc


def fit_logistic(inputs: Floats, labels: Floats, weights: Floats) -> Floats:
    """Return the coefficients of a weighted logistic regression with an L2 penalty, by Newton's method."""
    coefficients = np.zeros(inputs.shape[1])
    for _ in range(_MOST_NEWTON_STEPS):
        probabilities = (1 + np.tanh(inputs @ coefficients / 2)) / 2
        gradient = inputs.T @ (weights * (probabilities - labels)) + _L2_PENALTY * coefficients
        curvatures = weights * probabilities * (1 - probabilities)
        hessian = (inputs.T * curvatures) @ inputs + _L2_PENALTY * np.eye(len(coefficients))
        step = np.linalg.solve(hessian, gradient)
        coefficients -= step
        if np.abs(step).max() < _CONVERGED:
            break
    return coefficients
