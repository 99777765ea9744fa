"""Demand: how hard a strike (a note to swing at) is for a person, and how it affects their aim and swing size.

A difficulty model estimates it from named causes of difficulty, each of which has an effect on aim and on size.
"""

from collections.abc import Mapping
from typing import Protocol, TypeAlias

import numpy as np
from attrs import field, frozen

from ghostplay._util.arrays import Table

DEMAND = np.dtype([("risk", "f8"), ("aim", "f8"), ("size", "f8")])
"""The dtype of one strike's difficulty, for a person of a given skill.

- `risk`: The probability of a miss or a bad cut.
- `aim`: The standard deviation of the aim error, as a multiple of the same person's on an ordinary strike.
- `size`: The size of the swing, as a multiple of the same person's on an ordinary strike.
"""

CauseWeights: TypeAlias = tuple[tuple[str, float], ...]  # (name of a cause, weight) pairs


def _sorted_nonzero(weights: Mapping[str, float] | CauseWeights) -> CauseWeights:
    """Convert weights to sorted, hashable pairs, and drop those that are 0."""
    return tuple(sorted((cause, weight) for cause, weight in dict(weights).items() if weight))


@frozen(kw_only=True)
class Sensitivity:
    """How strongly one player's aim and swing size respond to difficulty. The default is the average person's.

    Attributes:
        overall: A factor on the logarithms of each strike's `aim` and `size`.
        aim: An extra weight on the effect that each cause of difficulty has on aim, by the cause's name. 0 leaves the
            effect as it is, 1 doubles it, and -1 removes it.
        size: The same, for the size of the swing.
    """

    overall: float = 1.0
    aim: CauseWeights = field(default=(), converter=_sorted_nonzero)
    size: CauseWeights = field(default=(), converter=_sorted_nonzero)


class DemandLookup(Protocol):
    """A function that looks up the demand of some of a level's strikes, or of notes that a bare hand touches."""

    def __call__(self, strikes: Table, skill: float, sensitivity: Sensitivity | None = None, /) -> Table:
        """Return a row of `DEMAND` for each strike, at a skill from 0 to 1."""


def default_demand(strikes: Table, skill: float, sensitivity: Sensitivity | None = None) -> Table:
    """Return the demand to assume without a difficulty model: no risk, and ordinary aim and swing size."""
    return np.array([(0, 1, 1)], DEMAND).repeat(len(strikes))
