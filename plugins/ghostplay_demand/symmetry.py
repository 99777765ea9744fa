"""Reading a level so that its mirror image gets exactly the same rating."""

import numpy as np

from ghostplay import Floats, Part, Table
from ghostplay_demand.features import features_of

_DECIMALS = 6
_LEFT, _RIGHT = 1 << Part.LEFT, 1 << Part.RIGHT


def features_both_ways(strikes: Table) -> tuple[Floats, Floats]:
    """Compute the features of some strikes, and those of their mirror image. Both are in order of time."""
    return features_of(_normalised(strikes))[0], features_of(_normalised(_mirrored(strikes)))[0]


def _mirrored(strikes: Table) -> Table:
    strikes = strikes.copy()
    for name in "position", "direction":
        strikes[name][:, 0] *= -1
    strikes["parts"] = np.where(strikes["parts"] & _LEFT, _RIGHT, 0) | np.where(strikes["parts"] & _RIGHT, _LEFT, 0)
    return strikes


def _normalised(strikes: Table) -> Table:
    """Remove two differences that mirroring a map's file leaves.

    The sines of mirrored angles differ in their last bits, which can decide whether two arrows share a swing. An editor
    may also save simultaneous strikes in another order, so they are sorted in the order that a swing meets them.
    """
    strikes = strikes.copy()
    for name in "position", "direction":
        strikes[name] = strikes[name].round(_DECIMALS) + 0.0  # the sum makes -0 into 0
    along_m = (strikes["position"] * strikes["direction"]).sum(axis=1)
    tie_breakers = *strikes["direction"].T, *strikes["position"].T, strikes["parts"]
    return strikes[np.lexsort((*tie_breakers, along_m, -strikes["wind_up_deg"], strikes["time_s"]))]
