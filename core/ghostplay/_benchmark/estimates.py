"""Computing a metric over many plays, with a confidence interval from a percentile cluster bootstrap.

A play is one attempt at one level. A cluster is a group of plays that are not independent, such as those of one person.
Whole clusters are resampled. A plain Metric is a mean over plays; a PairedMetric compares each simulated play with the
human play that it imitates.
"""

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
    """A value with its 95% confidence interval. Each field is None where the data do not define it."""

    value: float | None
    low: float | None
    high: float | None


@frozen(eq=False, kw_only=True)
class Sample:
    """The input to a bootstrap: what one metric measured in each play. Each field has one entry per simulated play.

    Attributes:
        simulated: The metric's measurement of the simulated play.
        real: Its measurement of the human play that this one imitates. Only a PairedMetric needs these.
        clusters: The play's cluster, such as its person.
        passages: A key that is equal for plays of the same notes. Only a PairedMetric needs these.
    """

    simulated: Sequence[Floats]
    real: Sequence[Floats]
    clusters: Sequence[Hashable]
    passages: Sequence[Hashable]


@frozen(eq=False)
class Bootstrap:
    """A metric's value, and its value on each resample.

    Bootstraps with the same seed and clusters use the same resamples, so subtracting them gives a paired difference.
    """

    value: float
    resampled: Floats  # (RESAMPLES,)

    def __sub__(self, other: "Bootstrap") -> "Bootstrap":
        return Bootstrap(self.value - other.value, self.resampled - other.resampled)

    def interval(self) -> Interval:
        """Return the percentile interval, over the resamples on which the metric is defined."""
        defined = self.resampled[np.isfinite(self.resampled)]
        low, high = np.percentile(defined, _PERCENTILES) if len(defined) else (math.nan, math.nan)
        return Interval(value=to_json_number(self.value), low=to_json_number(low), high=to_json_number(high))


def bootstrap(metric: Metric, sample: Sample, seed: int) -> Bootstrap:
    """Compute a metric on a sample, and on resamples of its clusters. Every cluster has the same total weight.

    With a single cluster the resampled values are NaN, and with an empty sample the value is NaN too.
    """
    cluster_ids = _factorize(sample.clusters)
    if not len(cluster_ids):
        return Bootstrap(math.nan, np.full(RESAMPLES, np.nan))
    statistic = _make_statistic(metric, sample, rng_for(seed, "metric"))
    weights = equal_weights(sample.clusters)
    value = statistic(weights)
    cluster_count = cluster_ids.max() + 1
    if cluster_count == 1:
        return Bootstrap(value, np.full(RESAMPLES, np.nan))
    rng = rng_for(seed, "bootstrap")
    resampled = []
    for _ in range(RESAMPLES):
        times_drawn = np.bincount(rng.integers(cluster_count, size=cluster_count), minlength=cluster_count)
        resampled.append(statistic(weights * times_drawn[cluster_ids]))
    return Bootstrap(value, np.array(resampled, float))


def point_estimate(metric: Metric, sample: Sample, rng: np.random.Generator) -> float:
    """Compute a metric on a sample, with no interval."""
    return _make_statistic(metric, sample, rng)(equal_weights(sample.clusters))


def equal_weights(clusters: Iterable[Hashable]) -> Floats:
    """Return a weight for each play, given its cluster, such that each cluster's weights sum to 1."""
    cluster_ids = _factorize(list(clusters))
    return np.asarray(1 / np.bincount(cluster_ids)[cluster_ids])


def to_json_number(value: float) -> float | None:
    """Round a number for JSON. NaN and infinity become None, and -0 becomes 0."""
    return round(float(value), _DECIMALS) + 0.0 if math.isfinite(value) else None


def _make_statistic(metric: Metric, sample: Sample, rng: np.random.Generator) -> Callable[[Floats], float]:
    """Return a function that computes the metric from a weight for each play."""
    if not isinstance(metric, PairedMetric):
        values = np.array(sample.simulated)
        return lambda weights: weighted_mean(values, weights)
    people = _factorize(sample.clusters)
    passages = _factorize(sample.passages)
    pairs = PlayPairs(real=sample.real, simulated=sample.simulated, people=people, passages=passages)
    return metric.compare(pairs, rng)


def _factorize(labels: Sequence[Hashable]) -> Table:
    """Replace each label with an integer, counting from 0 in order of first appearance."""
    ids = {label: index for index, label in enumerate(dict.fromkeys(labels))}
    return np.array([ids[label] for label in labels], int)
