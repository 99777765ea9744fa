"""The metric `failure-agreement`."""

import math
from collections.abc import Callable

import numpy as np
from attrs import frozen

from ghostplay._roles.metric import PairedMetric, PlayPairs
from ghostplay._types.result import Judgement, Replay
from ghostplay._util.arrays import Floats


@frozen
class FailureAgreement(PairedMetric):
    """Cohen's kappa between the targets that a person fails and those that a stand-in fails.

    Failures are rare, so each person is compared with every stand-in on the same passage. Chance is worked out for
    each such pair, so it earns nothing to fail more often on hard levels, or as often as the person does. It is
    undefined if no person fails anything.
    """

    def measure(self, play: Replay) -> Floats:
        assert play.recorded is not None
        return np.asarray(play.recorded.targets["judgement"] != Judgement.GOOD, float)

    def compare(self, pairs: PlayPairs, rng: np.random.Generator) -> Callable[[Floats], float]:
        passages = []
        for passage in np.unique(pairs.passages):
            rows = np.flatnonzero(pairs.passages == passage)
            real = np.array([pairs.real[row] for row in rows.tolist()])  # (pairs, targets)
            simulated = np.array([pairs.simulated[row] for row in rows.tolist()])
            passages.append((rows, real, simulated))

        def kappa(weights: Floats) -> float:
            # Kappa is (both - chance) / (mean failures - chance), in counts of failed targets.
            agreed = 0.0
            possible = 0.0
            has_real_failures = False
            for rows, real, simulated in passages:
                if not (total := weights[rows].sum()):
                    continue
                real_rates = weights[rows] @ real / total
                simulated_rates = weights[rows] @ simulated / total
                has_real_failures |= bool(real_rates.any())
                chance = real_rates.sum() * simulated_rates.mean()
                agreed += total * (real_rates @ simulated_rates - chance)
                possible += total * ((real_rates.sum() + simulated_rates.sum()) / 2 - chance)
            return agreed / possible if has_real_failures and possible > 0 else math.nan

        return kappa
