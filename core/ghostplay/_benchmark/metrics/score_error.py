"""The metric `score-error`: how far a simulated player's score is from that of the person whom it imitates.

A play is one attempt at a level. Its targets are its notes, or anything else that earns points.
"""

from collections.abc import Callable

import numpy as np
from attrs import frozen

from ghostplay._roles.metric import PairedMetric, PlayPairs
from ghostplay._types.result import Replay
from ghostplay._util.arrays import Floats
from ghostplay._util.statistics import weighted_mean


@frozen
class ScoreError(PairedMetric):
    """The mean absolute error in the fraction of the points that a person earns, before any multiplier."""

    def measure(self, play: Replay) -> float:
        """Return the fraction of the points that the play earned."""
        assert play.recorded is not None
        targets = play.recorded.targets
        return float(targets["points"].sum() / targets["max_points"].sum())

    def compare(self, pairs: PlayPairs, rng: np.random.Generator) -> Callable[[Floats], float]:
        """Return the mean absolute error as a function of a weight for each pair of a real and a simulated play."""
        errors = np.abs(np.array(pairs.simulated) - np.array(pairs.real))
        return lambda weights: weighted_mean(errors, weights)
