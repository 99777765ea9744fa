"""The metric `motion-distance`."""

import math
from collections.abc import Callable

import numpy as np
from attrs import frozen

from ghostplay._benchmark.metrics.motion_features import Windows, gather_windows, window_features
from ghostplay._roles.metric import PairedMetric, PlayPairs
from ghostplay._types.result import Replay
from ghostplay._util.arrays import Floats


@frozen
class MotionDistance(PairedMetric):
    """The energy distance between real and simulated windows of motion: 2 E|X - Y| - E|X - X'| - E|Y - Y'|.

    Only windows of different people are compared. That makes the estimate unbiased at any number of people, as the
    Fréchet distance is not; it also lets it fall a little below 0.
    """

    needs_same_targets = False

    def measure(self, play: Replay) -> Floats:
        return window_features(play)

    def compare(self, pairs: PlayPairs, rng: np.random.Generator) -> Callable[[Floats], float]:
        sides = gather_windows(pairs, rng)
        if sides is None:
            return lambda weights: math.nan
        real, simulated = sides
        rows = np.unique(real.pairs)
        are_strangers = (pairs.people[rows, None] != pairs.people[rows]).astype(float)
        across = _mean_distances(real, simulated)
        terms = across + across.T - _mean_distances(real, real) - _mean_distances(simulated, simulated)
        terms *= are_strangers

        def distance(weights: Floats) -> float:
            weights = weights[rows]
            total = weights @ are_strangers @ weights
            return float(weights @ terms @ weights / total) if total else math.nan

        return distance


def _mean_distances(first: Windows, second: Windows) -> Floats:
    """(pairs, pairs): the mean distance between two pairs' windows, as a root mean square over the features."""
    squares = np.square(first.features).sum(axis=1)[:, None] + np.square(second.features).sum(axis=1)
    squares -= 2 * first.features @ second.features.T
    distances = np.sqrt(squares.clip(min=0) / first.features.shape[1]) * first.weights[:, None] * second.weights
    for axis, side in enumerate((first, second)):
        distances = np.add.reduceat(distances, np.unique(side.pairs, return_index=True)[1], axis=axis)
    return np.asarray(distances)
