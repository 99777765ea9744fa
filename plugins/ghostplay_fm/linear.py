"""The factorization machine's linear part alone, by ridge regression."""

import itertools

import numpy as np

from ghostplay_fm.names import Array

_SWEEPS = 25
_PENALTIES = (0.1, 0.3, 1, 3, 10, 30)  # each as so many more rows at zero


def ridge(rows: Array, truth: Array, count: int, penalties: tuple[float, ...]) -> Array:
    """A weight for each of `count` features, fitted a column of `rows` at a time."""
    weights, left = np.zeros(count), truth.copy()
    sizes = np.bincount(rows.ravel(), minlength=count)
    for _ in range(_SWEEPS):
        for column, penalty in zip(rows.T, penalties, strict=True):
            left += weights[column]
            weights[column] = (np.bincount(column, left, count) / (sizes + penalty))[column]
            left -= weights[column]
    return weights


def best_penalties(rows: Array, truth: Array, count: int, folds: list[Array]) -> tuple[float, ...]:
    """For players, levels and sources: those that best predict each fold from the other rows."""

    def error(penalties: tuple[float, ...]) -> float:
        total = 0.0
        for fold in folds:
            weights = ridge(np.delete(rows, fold, axis=0), np.delete(truth, fold), count, penalties)
            total += np.square(weights[rows[fold]].sum(axis=1) - truth[fold]).sum()
        return total

    return min(itertools.product(_PENALTIES[:4], _PENALTIES, [1e-6]), key=error)
