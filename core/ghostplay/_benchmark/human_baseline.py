"""A metric's human baseline: its value when people are compared with other people instead of with simulated players.

A case is one person's replay, and its `ability` is the fraction of the points that they earned. Cases with the same
`passage` cover the same notes.
"""

import math
from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from ghostplay._benchmark.cases import Case
from ghostplay._benchmark.estimates import Sample, point_estimate
from ghostplay._play.runs import rng_for
from ghostplay._roles.metric import Metric, PairedMetric
from ghostplay._util.arrays import Floats

_PAIRINGS = 20  # the baseline is the mean over this many random pairings
_MIN_PAIRS = 2


def human_baseline(metric: Metric, cases: Sequence[Case], measurements: Sequence[Floats], seed: int) -> float:
    """Compute a metric's human baseline from its measurement of each case.

    A plain metric is averaged over people. A PairedMetric, which compares two sides, is averaged over random pairings
    of people, with one of each pair as the "simulated" side. The result is NaN if too few people can be paired.
    """
    rng = rng_for(seed, "people")
    if not isinstance(metric, PairedMetric):
        people = [case.person for case in cases]
        return point_estimate(metric, Sample(simulated=measurements, real=(), clusters=people, passages=()), rng)
    values = []
    for _ in range(_PAIRINGS):
        pairs = draw_pairs(cases, rng, needs_same_targets=metric.needs_same_targets)
        if len(pairs) >= _MIN_PAIRS:
            sample = Sample(
                real=[measurements[first] for first, _ in pairs],
                simulated=[measurements[second] for _, second in pairs],
                clusters=range(len(pairs)),
                passages=[cases[first].passage for first, _ in pairs],
            )
            values.append(point_estimate(metric, sample, rng))
    defined = [value for value in values if math.isfinite(value)]
    return float(np.mean(defined)) if defined else math.nan


def draw_pairs(cases: Sequence[Case], rng: np.random.Generator, *, needs_same_targets: bool) -> list[tuple[int, int]]:
    """Pair people who played the same notes and are adjacent in ability, and return the indices of their cases.

    Nobody is in two pairs, and the order within each pair is random. If an odd number of people played the same notes,
    a random one is left over. Unless the metric `needs_same_targets` (the same notes on both sides), those who are left
    over are then paired with each other, whatever they played.
    """
    shuffled = rng.permutation(len(cases)).tolist()
    indices_by_passage = defaultdict(list)
    for index in shuffled:
        indices_by_passage[cases[index].passage].append(index)
    groups = list(indices_by_passage.values())
    if not needs_same_targets:
        groups.append(shuffled)
    pairs: list[tuple[int, int]] = []
    paired_people: set[str] = set()
    for group in groups:
        index_by_person = {cases[index].person: index for index in group if cases[index].person not in paired_people}
        available = list(index_by_person.values())
        if len(available) % 2:
            del available[0]
        available.sort(key=lambda index: cases[index].ability)
        for weaker, stronger in zip(available[::2], available[1::2], strict=True):
            pairs.append((weaker, stronger) if rng.random() < 0.5 else (stronger, weaker))
        paired_people |= {cases[index].person for index in available}
    return pairs
