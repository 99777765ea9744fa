"""The metric `classifier-auc`: a classifier two-sample test between real and simulated motion.

A play is one attempt at a level, and a pair is a person's play with the simulated play that imitates it. Each play is
cut into windows of two seconds, whose features describe the posture and speed of the head and hands.
"""

import math
from collections.abc import Callable

import numpy as np
from attrs import frozen

from ghostplay._benchmark.estimates import equal_weights
from ghostplay._benchmark.metrics.motion_features import gather_windows, window_features
from ghostplay._roles.metric import PairedMetric, PlayPairs
from ghostplay._types.result import Replay
from ghostplay._util.arrays import Floats, Table
from ghostplay._util.statistics import roc_auc

_FOLDS = 5
_MIN_STD = 0.05
_MAX_Z_SCORE = 5.0  # so that a tracking glitch does not outweigh everything else
_L2_PENALTY = 1.0  # against a loss in which each play counts once, however many windows it has
_MAX_NEWTON_STEPS = 50
_TOLERANCE = 1e-6


@frozen
class ClassifierAuc(PairedMetric):
    """The cross-validated ROC AUC of a classifier that separates short windows of simulated motion from real ones.

    It is a logistic regression on the features and their squares, so that it also detects too little variance. A
    person's plays and the simulated plays that imitate them share a fold. The classifier is approximately refitted for
    each bootstrap resample, since the choice of people to train on accounts for much of the uncertainty.
    """

    needs_same_targets = False

    def measure(self, play: Replay) -> Floats:
        """Return the features of each window of the play's motion, as (windows, features)."""
        return window_features(play)

    def compare(self, pairs: PlayPairs, rng: np.random.Generator) -> Callable[[Floats], float]:
        """Fit a classifier for each fold, and return a function that computes the AUC from a weight for each pair.

        The caller bootstraps a confidence interval by calling that function with the weights of each resample. The
        function returns NaN if fewer than two people have windows, or if every window has a weight of zero.
        """
        windows = gather_windows(pairs, rng)
        if windows is None:
            return lambda weights: math.nan
        real, simulated = windows
        features = _standardise(np.vstack([real.features, simulated.features]))
        pair_indices = np.concatenate([real.pair_indices, simulated.pair_indices])
        window_weights = np.concatenate([real.weights, simulated.weights])
        is_simulated = np.arange(len(features)) >= len(real.features)
        # An intercept, the z-scores, and their squares shifted to a mean of about zero
        inputs = np.hstack([np.ones((len(features), 1)), features, (np.square(features) - 1) / 2])

        fit_weights = equal_weights(pairs.people)[pair_indices] * window_weights
        people, person_indices = np.unique(pairs.people[pair_indices], return_inverse=True)
        folds = rng.permutation(len(people))[person_indices] % _FOLDS
        fitted_folds = []
        for fold in np.unique(folds):
            is_test = folds == fold
            model = fit_logistic(inputs, is_simulated, fit_weights * ~is_test)
            fitted_folds.append((is_test, inputs[is_test], model))

        def auc(pair_weights: Floats) -> float:
            weights = pair_weights[pair_indices] * window_weights
            if not weights.any():
                return math.nan
            scores = np.zeros(len(features))
            for is_test, test_inputs, model in fitted_folds:
                scores[is_test] = test_inputs @ model.approximate_refit(weights * ~is_test)
            return roc_auc(scores, weights * is_simulated, weights * ~is_simulated)

        return auc


def _standardise(features: Floats) -> Floats:
    """Convert each column to clipped z-scores. Both classes are scaled together, so that no label leaks."""
    std = features.std(axis=0).clip(min=_MIN_STD)
    return np.asarray(((features - features.mean(axis=0)) / std).clip(-_MAX_Z_SCORE, _MAX_Z_SCORE))


@frozen(eq=False)
class LogisticFit:
    """A fitted logistic regression.

    Attributes:
        coefficients: (inputs,).
        sample_weights: (samples,). Those that it was fitted with.
        influences: (inputs, samples). The derivative of the coefficients with respect to each sample's weight.
    """

    coefficients: Floats
    sample_weights: Floats
    influences: Floats

    def approximate_refit(self, sample_weights: Floats) -> Floats:
        """Return the coefficients for other sample weights, to first order (the infinitesimal jackknife)."""
        return np.asarray(self.coefficients + self.influences @ (sample_weights - self.sample_weights))


def fit_logistic(inputs: Floats, labels: Table, sample_weights: Floats) -> LogisticFit:
    """Fit a weighted logistic regression with an L2 penalty, by Newton's method."""
    coefficients = np.zeros(inputs.shape[1])
    for _ in range(_MAX_NEWTON_STEPS):
        probabilities = (1 + np.tanh(inputs @ coefficients / 2)) / 2  # the sigmoid, without overflow
        gradient = inputs.T @ (sample_weights * (probabilities - labels)) + _L2_PENALTY * coefficients
        curvatures = sample_weights * probabilities * (1 - probabilities)
        hessian = (inputs.T * curvatures) @ inputs + _L2_PENALTY * np.eye(len(coefficients))
        step = np.linalg.solve(hessian, gradient)
        coefficients -= step
        if np.abs(step).max() < _TOLERANCE:
            break
    influences = np.linalg.solve(hessian, inputs.T * (labels - probabilities))
    return LogisticFit(coefficients, sample_weights, influences)
