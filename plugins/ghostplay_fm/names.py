"""Finding players and levels among those that a model knows."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]


def rows_of(names: Array, known: Array) -> Array:
    """Each name's index in the sorted `known`; one past the end for a stranger."""
    rows = known.searchsorted(names)
    return np.where(np.isin(names, known), rows, len(known))


def means_by(names: Array, values: Array, prior: float, weight: float = 0.0) -> tuple[Array, Array]:
    """The sorted names and their means, with `weight` more values at the prior. The prior itself comes last."""
    known, groups, counts = np.unique(names, return_inverse=True, return_counts=True)
    return known, np.append((np.bincount(groups, values) + weight * prior) / (counts + weight), prior)


def pairs_of(players: Array, levels: Array) -> Array:
    """One name for each player and level."""
    return np.strings.add(np.strings.add(players, "\n"), levels)
