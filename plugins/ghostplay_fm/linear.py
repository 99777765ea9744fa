"""The factorization machine's linear part alone: ridge regression on one-hot features, by block coordinate descent.

Each row is one score, with three features: its player, its level, and its source (real or simulated).
"""

import itertools

import numpy as np

from ghostplay_fm.lookup import Array

_ITERATIONS = 25
_PLAYER_PENALTIES = (0.1, 0.3, 1, 3)  # L2 penalties to try; a penalty of n acts like n extra rows whose target is zero
_LEVEL_PENALTIES = (0.1, 0.3, 1, 3, 10, 30)
_SOURCE_PENALTIES = (1e-6,)


def fit_ridge(features: Array, targets: Array, feature_count: int, penalties: tuple[float, ...]) -> Array:
    """Return a weight for each feature, so that the weights of a row's features add up to about its target.

    Args:
        features: (rows, columns), the indices of each row's features. No index occurs in two columns.
        targets: (rows,).
        feature_count: The number of weights.
        penalties: The L2 penalty for each column.
    """
    weights = np.zeros(feature_count)
    residuals = targets.copy()
    counts = np.bincount(features.ravel(), minlength=feature_count)
    for _ in range(_ITERATIONS):
        for column, penalty in zip(features.T, penalties, strict=True):
            residuals += weights[column]
            weights[column] = (np.bincount(column, residuals, feature_count) / (counts + penalty))[column]
            residuals -= weights[column]
    return weights


def select_penalties(features: Array, targets: Array, feature_count: int, folds: list[Array]) -> tuple[float, ...]:
    """Return the (player, level, source) penalties with the least cross-validation error. `folds` holds row indices."""

    def cross_validation_error(penalties: tuple[float, ...]) -> float:
        total = 0.0
        for fold in folds:
            weights = fit_ridge(np.delete(features, fold, axis=0), np.delete(targets, fold), feature_count, penalties)
            total += np.square(weights[features[fold]].sum(axis=1) - targets[fold]).sum()
        return total

    return min(itertools.product(_PLAYER_PENALTIES, _LEVEL_PENALTIES, _SOURCE_PENALTIES), key=cross_validation_error)
