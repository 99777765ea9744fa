"""The metric `failure-agreement`: whether simulated players miss or badly cut the same notes as people do.

A target is a note, or anything else that earns points. A pair is a person's play (one attempt at a level) with the
simulated play that imitates it. Pairs with the same passage have the same targets.
"""

import math
from collections.abc import Callable

import numpy as np
from attrs import frozen

from ghostplay._roles.metric import PairedMetric, PlayPairs
from ghostplay._types.result import Judgement, Replay
from ghostplay._util.arrays import Floats


@frozen
class FailureAgreement(PairedMetric):
    """Cohen's kappa between the targets that a person fails and those that a simulated player fails.

    Failures are rare, so each person is compared with every simulated play of the same passage of the level. Chance
    agreement is computed within each such pair, so a simulation gains nothing by matching only the failure rate of a
    level or a person. The metric is undefined if no person fails anything.
    """

    def measure(self, play: Replay) -> Floats:
        """Return 1 for each target that was missed or badly cut, and 0 for each other."""
        assert play.recorded is not None
        return np.asarray(play.recorded.targets["judgement"] != Judgement.GOOD, float)

    def compare(self, pairs: PlayPairs, rng: np.random.Generator) -> Callable[[Floats], float]:
        """Return kappa as a function of a weight for each pair of plays."""
        passages = []
        for passage in np.unique(pairs.passages):
            rows = np.flatnonzero(pairs.passages == passage)
            real = np.array([pairs.real[row] for row in rows.tolist()])  # (pairs, targets)
            simulated = np.array([pairs.simulated[row] for row in rows.tolist()])
            passages.append((rows, real, simulated))

        def kappa(weights: Floats) -> float:
            # In counts of failed targets, kappa is (failed by both - expected) / (mean failed by each - expected).
            numerator = 0.0
            denominator = 0.0
            has_real_failures = False
            for rows, real, simulated in passages:
                total_weight = weights[rows].sum()
                if not total_weight:
                    continue
                real_rates = weights[rows] @ real / total_weight
                simulated_rates = weights[rows] @ simulated / total_weight
                has_real_failures |= bool(real_rates.any())
                expected = real_rates.sum() * simulated_rates.mean()
                numerator += total_weight * (real_rates @ simulated_rates - expected)
                denominator += total_weight * ((real_rates.sum() + simulated_rates.sum()) / 2 - expected)
            return numerator / denominator if has_real_failures and denominator > 0 else math.nan

        return kappa
