"""Looking up players and levels in a score predictor's sorted arrays of names, and averaging by name."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]


def find_indices(names: Array, known: Array) -> Array:
    """Return each name's index in the sorted `known`, or one past the end for an unknown name."""
    return np.where(np.isin(names, known), known.searchsorted(names), len(known))


def group_means(names: Array, values: Array, prior: float, prior_weight: float = 0.0) -> tuple[Array, Array]:
    """Return the sorted distinct names, and the mean of each name's values.

    The means have one extra entry at the end, `prior`, for unknown names. Each mean is shrunk as if it had
    `prior_weight` more values that equal `prior`.
    """
    known, groups, counts = np.unique(names, return_inverse=True, return_counts=True)
    means = (np.bincount(groups, values) + prior_weight * prior) / (counts + prior_weight)
    return known, np.append(means, prior)


def pair_names(players: Array, levels: Array) -> Array:
    """Join each player's name and level's name into one key."""
    return np.strings.add(np.strings.add(players, "\n"), levels)
