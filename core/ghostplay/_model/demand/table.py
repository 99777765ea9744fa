"""How hard a strike is for a person."""

import numpy as np

from ghostplay._base.arrays import Table

DEMAND = np.dtype(
    [
        ("risk", "f8"),  # the chance of missing it or striking it badly
        ("aim", "f8"),  # the spread of aim, as a multiple of the same person's on a usual strike
        ("size", "f8"),  # the size of the swing, likewise
    ]
)
"""What one strike asks of a person of some skill."""

_USUAL_RISK = 0.01


def usual_demand(strikes: Table, skill: float) -> Table:
    """The demand where no model has seen the level: every strike is a usual one."""
    return np.array([(_USUAL_RISK, 1, 1)], DEMAND).repeat(len(strikes))
