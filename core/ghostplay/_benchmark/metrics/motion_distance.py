"""The metric `motion-distance`: the energy distance between the distributions of real and simulated motion.

A play is one attempt at a level, and a pair is a person's play with the simulated play that imitates it. Each play is
cut into windows of two seconds, whose features describe the posture and speed of the head and hands.
"""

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

    Only windows of different people are compared. That makes the estimate unbiased for any number of people, unlike the
    Fréchet distance. It also means that the estimate can be slightly negative.
    """

    needs_same_targets = False

    def measure(self, play: Replay) -> Floats:
        """Return the features of each short window of the play's motion, as (windows, features)."""
        return window_features(play)

    def compare(self, pairs: PlayPairs, rng: np.random.Generator) -> Callable[[Floats], float]:
        """Return the distance as a function of a weight for each pair of a real and a simulated play."""
        windows = gather_windows(pairs, rng)
        if windows is None:
            return lambda weights: math.nan
        real, simulated = windows
        used_pairs = np.unique(real.pair_indices)
        are_different_people = (pairs.people[used_pairs, None] != pairs.people[used_pairs]).astype(float)
        between = _mean_distances(real, simulated)
        terms = between + between.T - _mean_distances(real, real) - _mean_distances(simulated, simulated)
        terms *= are_different_people

        def distance(pair_weights: Floats) -> float:
            weights = pair_weights[used_pairs]
            total_weight = weights @ are_different_people @ weights
            return float(weights @ terms @ weights / total_weight) if total_weight else math.nan

        return distance


def _mean_distances(first: Windows, second: Windows) -> Floats:
    """Return the mean distance between the windows of each play in `first` and each in `second`, as (plays, plays).

    The distance between two windows is the root mean square of the differences in their features.
    """
    squared = np.square(first.features).sum(axis=1)[:, None] + np.square(second.features).sum(axis=1)
    squared -= 2 * first.features @ second.features.T
    distances = np.sqrt(squared.clip(min=0) / first.features.shape[1]) * first.weights[:, None] * second.weights
    for axis, windows in enumerate((first, second)):
        _, play_starts = np.unique(windows.pair_indices, return_index=True)
        distances = np.add.reduceat(distances, play_starts, axis=axis)
    return np.asarray(distances)
