"""From the measures of many plays to a metric's value, with a cluster bootstrap for its interval."""

import math
from collections.abc import Callable, Hashable, Iterable, Sequence

import numpy as np
from attrs import frozen

from ghostplay._play.runs import rng_for
from ghostplay._roles.metric import Metric, PairedMetric, PlayPairs
from ghostplay._util.arrays import Floats, Table
from ghostplay._util.statistics import weighted_mean

RESAMPLES = 1000

_PERCENTILES = 2.5, 97.5
_DECIMALS = 6  # beyond these, the linear algebra of two machines may differ


@frozen(kw_only=True)
class Interval:
    """A value with its 95% interval. Each is None where the plays do not define it."""

    value: float | None
    low: float | None
    high: float | None


@frozen(eq=False, kw_only=True)
class Sample:
    """One metric's measures of some plays, and of the real plays that they stand in for. Each is (plays,)."""

    simulated: Sequence[Floats]
    real: Sequence[Floats]  # empty if there are none, which only a PairedMetric minds
    clusters: Sequence[Hashable]  # what is resampled, such as each play's person
    passages: Sequence[Hashable]


@frozen(eq=False)
class Bootstrap:
    """A metric's value, and its values on resamples of the clusters. One seed gives every generator the same."""

    value: float
    resampled: Floats  # (RESAMPLES,)

    def __sub__(self, other: "Bootstrap") -> "Bootstrap":
        return Bootstrap(self.value - other.value, self.resampled - other.resampled)

    def interval(self) -> Interval:
        """Return the percentile interval, over the resamples on which the metric is defined."""
        defined = self.resampled[np.isfinite(self.resampled)]
        low, high = np.percentile(defined, _PERCENTILES) if len(defined) else (math.nan, math.nan)
        return Interval(value=to_number(self.value), low=to_number(low), high=to_number(high))


def bootstrap(metric: Metric, sample: Sample, seed: int) -> Bootstrap:
    """Work out a metric, and again on clusters that are drawn with replacement. One cluster gives no interval."""
    clusters = _numbered(sample.clusters)
    if not len(clusters):
        return Bootstrap(math.nan, np.full(RESAMPLES, np.nan))
    statistic = _statistic(metric, sample, rng_for(seed, "metric"))
    weights = equal_weights(sample.clusters)
    count = clusters.max() + 1
    if count == 1:
        return Bootstrap(statistic(weights), np.full(RESAMPLES, np.nan))
    rng = rng_for(seed, "bootstrap")
    draws = (np.bincount(rng.integers(count, size=count), minlength=count) for _ in range(RESAMPLES))
    return Bootstrap(statistic(weights), np.array([statistic(weights * drawn[clusters]) for drawn in draws], float))


def point_estimate(metric: Metric, sample: Sample, rng: np.random.Generator) -> float:
    """Work out a metric with no interval."""
    return _statistic(metric, sample, rng)(equal_weights(sample.clusters))


def equal_weights(clusters: Iterable[Hashable]) -> Floats:
    """Weigh plays so that each cluster, such as a person, counts once however many plays it has."""
    numbers = _numbered(list(clusters))
    return np.asarray(1 / np.bincount(numbers)[numbers])


def to_number(value: float) -> float | None:
    """Round a figure for JSON, which has no NaN."""
    return round(float(value), _DECIMALS) + 0.0 if math.isfinite(value) else None


def _statistic(metric: Metric, sample: Sample, rng: np.random.Generator) -> Callable[[Floats], float]:
    if not isinstance(metric, PairedMetric):
        values = np.array(sample.simulated)
        return lambda weights: weighted_mean(values, weights)
    people = _numbered(sample.clusters)
    passages = _numbered(sample.passages)
    return metric.compare(
        PlayPairs(real=sample.real, simulated=sample.simulated, people=people, passages=passages), rng
    )


def _numbered(names: Sequence[Hashable]) -> Table:
    numbers = {name: number for number, name in enumerate(dict.fromkeys(names))}
    return np.array([numbers[name] for name in names], int)
