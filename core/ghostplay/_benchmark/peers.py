"""What people score against people: half of them stand in for the other half, under the same metric."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence

import numpy as np

from ghostplay._benchmark.cases import Case
from ghostplay._benchmark.estimates import Sample, point_estimate
from ghostplay._play.runs import rng_for
from ghostplay._roles.metric import Metric, PairedMetric
from ghostplay._util.arrays import Floats

_DRAWS = 20  # of the pairs
_FEWEST_PAIRS = 2


def people_score(metric: Metric, cases: Sequence[Case], measures: Sequence[Floats], seed: int) -> float:
    """Return the metric for people, or NaN if too few of them can be paired. `measures` has each case's."""
    rng = rng_for(seed, "people")
    if not isinstance(metric, PairedMetric):
        people = [case.person for case in cases]
        return point_estimate(metric, Sample(simulated=measures, real=(), clusters=people, passages=()), rng)
    values = []
    for _ in range(_DRAWS):
        pairs = draw_pairs(cases, rng, needs_same_targets=metric.needs_same_targets)
        if len(pairs) >= _FEWEST_PAIRS:
            sample = Sample(
                real=[measures[first] for first, _ in pairs],
                simulated=[measures[second] for _, second in pairs],
                clusters=range(len(pairs)),
                passages=[cases[first].passage for first, _ in pairs],
            )
            values.append(point_estimate(metric, sample, rng))
    defined = [value for value in values if math.isfinite(value)]
    return float(np.mean(defined)) if defined else math.nan


def draw_pairs(cases: Sequence[Case], rng: np.random.Generator, *, needs_same_targets: bool) -> list[tuple[int, int]]:
    """Pair people who played the same passage and are next to each other in ability, as indices of cases.

    Nobody is in two pairs, so the two sides are separate groups of people. Unless the same targets are needed, those
    who are left over are paired across passages.
    """
    shuffled = rng.permutation(len(cases)).tolist()
    passages = defaultdict(list)
    for index in shuffled:
        passages[cases[index].passage].append(index)
    groups: list[Iterable[int]] = [*passages.values()] if needs_same_targets else [*passages.values(), shuffled]
    pairs: list[tuple[int, int]] = []
    paired: set[str] = set()
    for group in groups:
        free = list({cases[index].person: index for index in group if cases[index].person not in paired}.values())
        free = sorted(free[len(free) % 2 :], key=lambda index: cases[index].ability)
        for weaker, stronger in zip(free[::2], free[1::2], strict=True):
            pairs.append((weaker, stronger) if rng.random() < 0.5 else (stronger, weaker))
        paired |= {cases[index].person for index in free}
    return pairs
