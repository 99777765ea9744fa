"""How hard a strike is for a person."""

from collections.abc import Mapping
from typing import Protocol, TypeAlias

import numpy as np
from attrs import field, frozen

from ghostplay._util.arrays import Table

DEMAND = np.dtype(
    [
        ("risk", "f8"),  # the chance of missing it or striking it badly
        ("aim", "f8"),  # the spread of aim, as a multiple of the same person's on a usual strike
        ("size", "f8"),  # the size of the swing, likewise
    ]
)
"""What one strike asks of a person of some skill."""

CauseWeights: TypeAlias = tuple[tuple[str, float], ...]


def _nonzero(weights: Mapping[str, float] | CauseWeights) -> CauseWeights:
    return tuple(sorted((cause, weight) for cause, weight in dict(weights).items() if weight))


@frozen(kw_only=True)
class Sensitivity:
    """How strongly one player's aim and swing size follow the difficulty model. The default is as people's do.

    Attributes:
        overall: Multiplies the logarithms of a strike's `aim` and `size`.
        aim: By a cause's name, how many more times its effect on aim counts. With -1, that cause has none.
        size: The same, for the size of the swing.
    """

    overall: float = 1.0
    aim: CauseWeights = field(default=(), converter=_nonzero)
    size: CauseWeights = field(default=(), converter=_nonzero)


class DemandLookup(Protocol):
    """Gives a row of DEMAND for each of some of a level's strikes or touches, at a skill from 0 to 1."""

    def __call__(self, strikes: Table, skill: float, sensitivity: Sensitivity | None = None, /) -> Table: ...


def usual_demand(strikes: Table, skill: float, sensitivity: Sensitivity | None = None) -> Table:
    """Return the demand where no model has seen the strikes: no known risk, and the usual aim and size."""
    return np.array([(0, 1, 1)], DEMAND).repeat(len(strikes))
