"""Telling a difference from noise."""

import math
from collections.abc import Sequence
from statistics import NormalDist

import numpy as np

from ghostplay._util.arrays import Floats


def mean_change(samples: Sequence[tuple[Floats, Floats]], alpha: float) -> tuple[float, float]:
    """Return the mean change over pairs of samples, and its margin of error at this level, by Welch's t."""
    change = float(np.mean([new.mean() - old.mean() for old, new in samples]))
    sides = [side for pair in samples for side in pair]
    variances = np.array([side.var(ddof=1) / len(side) for side in sides])
    if not variances.sum() > 1e-18:
        return change, 0.0
    degrees_of_freedom = variances.sum() ** 2 / (variances**2 / [len(side) - 1 for side in sides]).sum()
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
    return centre - margin if successes else 0.0, centre + margin if successes < trials else 1.0


def weighted_mean(values: Floats, weights: Floats) -> float:
    """Return the weighted mean of the values that are not NaN, or NaN if those have no weight."""
    is_known = ~np.isnan(values) & (weights > 0)
    return float(np.average(values[is_known], weights=weights[is_known])) if is_known.any() else math.nan


def area_under_curve(scores: Floats, positives: Floats, negatives: Floats) -> float:
    """The chance that a positive case outscores a negative one; a tie is half. Each score has a count of both."""
    groups = np.unique(scores, return_inverse=True)[1]
    hits, misses = np.bincount(groups, positives), np.bincount(groups, negatives)
    return float(hits @ (misses.cumsum() - misses / 2) / (hits.sum() * misses.sum()))
