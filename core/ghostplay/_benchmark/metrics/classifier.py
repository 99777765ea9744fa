"""The metric `classifier-auc`."""

import math
from collections.abc import Callable

import numpy as np
from attrs import frozen

from ghostplay._benchmark.estimates import equal_weights
from ghostplay._benchmark.metrics.motion_features import gather_windows, window_features
from ghostplay._roles.metric import PairedMetric, PlayPairs
from ghostplay._types.result import Replay
from ghostplay._util.arrays import Floats, Table
from ghostplay._util.statistics import area_under_curve

_FOLDS = 5
_LEAST_DEVIATION = 0.05
_FARTHEST_Z = 5.0  # so that a fault in tracking does not outweigh all else
_L2_PENALTY = 1.0  # against a loss in which each play counts once, however many windows it has
_MOST_NEWTON_STEPS = 50
_CONVERGED = 1e-6


@frozen
class ClassifierAuc(PairedMetric):
    """The AUC with which a classifier tells a simulated window of motion from a real one, on people it has not seen.

    It is a logistic regression on the features and their squares, so that too little variety shows too. A person and
    their stand-ins share a fold. Each resample of the bootstrap refits it too, as the choice of people to learn from
    is much of the uncertainty.
    """

    needs_same_targets = False

    def measure(self, play: Replay) -> Floats:
        return window_features(play)

    def compare(self, pairs: PlayPairs, rng: np.random.Generator) -> Callable[[Floats], float]:
        sides = gather_windows(pairs, rng)
        if sides is None:
            return lambda weights: math.nan
        features = _standardised(np.vstack([side.features for side in sides]))
        rows = np.concatenate([side.pairs for side in sides])
        window_weights = np.concatenate([side.weights for side in sides])
        is_simulated = np.arange(len(rows)) >= len(sides[0].pairs)
        inputs = np.hstack([np.ones((len(rows), 1)), features, (np.square(features) - 1) / 2])

        usual_weights = equal_weights(pairs.people)
        people, person_of = np.unique(pairs.people[rows], return_inverse=True)
        folds = rng.permutation(len(people))[person_of] % _FOLDS
        models = []
        for fold in np.unique(folds):
            is_tested = folds == fold
            model = fit_logistic(inputs, is_simulated, usual_weights[rows] * window_weights * ~is_tested)
            models.append((is_tested, inputs[is_tested], model))

        def auc(weights: Floats) -> float:
            counts = weights[rows] * window_weights
            if not counts.any():
                return math.nan
            scores = np.zeros(len(rows))
            for is_tested, tested, model in models:
                scores[is_tested] = tested @ model.refitted(counts * ~is_tested)
            return area_under_curve(scores, counts * is_simulated, counts * ~is_simulated)

        return auc


def _standardised(features: Floats) -> Floats:
    """Scale real and simulated windows together, so that the scaling says nothing of which is which."""
    deviations = features.std(axis=0).clip(min=_LEAST_DEVIATION)
    return np.asarray(((features - features.mean(axis=0)) / deviations).clip(-_FARTHEST_Z, _FARTHEST_Z))


@frozen(eq=False)
class Logistic:
    """A fitted logistic regression."""

    coefficients: Floats  # (inputs,)
    weights: Floats  # (rows,): those that it was fitted with
    influences: Floats  # (inputs, rows): the derivative of the coefficients by each row's weight

    def refitted(self, weights: Floats) -> Floats:
        """Return the coefficients for other weights of the rows, to first order (the infinitesimal jackknife)."""
        return np.asarray(self.coefficients + self.influences @ (weights - self.weights))


def fit_logistic(inputs: Floats, labels: Table, weights: Floats) -> Logistic:
    """Fit a weighted logistic regression with an L2 penalty, by Newton's method."""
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
    return Logistic(coefficients, weights, np.linalg.solve(hessian, inputs.T * (labels - probabilities)))
