"""Confidence intervals, a weighted mean, and the area under the ROC curve."""

import math
from collections.abc import Sequence
from statistics import NormalDist

import numpy as np

from ghostplay._util.arrays import Floats


def welch_mean_difference(samples: Sequence[tuple[Floats, Floats]], alpha: float) -> tuple[float, float]:
    """Return the mean difference between samples, and its margin of error by Welch's t-test.

    Args:
        samples: Pairs of independent samples, each as (old, new). The difference, new minus old, is averaged over them.
        alpha: The two-sided significance level.
    """
    change = float(np.mean([new.mean() - old.mean() for old, new in samples]))
    groups = [group for pair in samples for group in pair]
    variances = np.array([group.var(ddof=1) / len(group) for group in groups])
    if not variances.sum() > 1e-18:
        return change, 0.0
    # The Welch-Satterthwaite equation.
    degrees_of_freedom = variances.sum() ** 2 / (variances**2 / [len(group) - 1 for group in groups]).sum()
    return change, critical_t(alpha, degrees_of_freedom) * math.sqrt(variances.sum()) / len(samples)


def critical_t(alpha: float, degrees_of_freedom: float) -> float:
    """Return the two-sided critical value of Student's t."""
    from scipy.special import stdtrit  # slow to import, and most commands do not need it

    return float(stdtrit(degrees_of_freedom, 1 - alpha / 2))


def wilson_interval(successes: int, trials: int) -> tuple[float, float]:
    """Return the Wilson score interval, at 95%, for the probability of a success."""
    z = NormalDist().inv_cdf(0.975)
    centre = (successes + z**2 / 2) / (trials + z**2)
    margin = z * math.sqrt(successes * (trials - successes) / trials + z**2 / 4) / (trials + z**2)
    low = centre - margin if successes else 0.0
    high = centre + margin if successes < trials else 1.0
    return low, high


def weighted_mean(values: Floats, weights: Floats) -> float:
    """Return the weighted mean of the values that are not NaN, or NaN if those have no weight."""
    is_known = ~np.isnan(values) & (weights > 0)
    return float(np.average(values[is_known], weights=weights[is_known])) if is_known.any() else math.nan


def roc_auc(scores: Floats, positives: Floats, negatives: Floats) -> float:
    """Return the area under the ROC curve: the probability that a positive case outscores a negative one.

    `positives` and `negatives` count the cases that have each score. A tie counts as half.
    """
    _, ranks = np.unique(scores, return_inverse=True)
    positive_counts = np.bincount(ranks, positives)
    negative_counts = np.bincount(ranks, negatives)
    negatives_below = negative_counts.cumsum() - negative_counts / 2
    return float(positive_counts @ negatives_below / (positive_counts.sum() * negative_counts.sum()))
