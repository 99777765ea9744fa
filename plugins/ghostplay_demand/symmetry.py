"""Computing features so that a level and its mirror image get exactly the same rating. A strike is a note to hit."""

import numpy as np

from ghostplay import Floats, Table
from ghostplay_demand.features import compute_features
from ghostplay_demand.swings import LEFT_BIT, RIGHT_BIT

_DECIMALS = 6


def features_with_mirror(strikes: Table) -> tuple[Floats, Floats]:
    """Return the features of a level's strikes, and those of their mirror image. Both are in order of time."""
    features, _ = compute_features(_canonicalise(strikes))
    mirrored_features, _ = compute_features(_canonicalise(_mirror(strikes)))
    return features, mirrored_features


def _mirror(strikes: Table) -> Table:
    """Return a copy of the strikes with left and right swapped, both in space and between the hands."""
    strikes = strikes.copy()
    for name in "position", "direction":
        strikes[name][:, 0] *= -1
    hands = strikes["parts"]
    strikes["parts"] = np.where(hands & LEFT_BIT, RIGHT_BIT, 0) | np.where(hands & RIGHT_BIT, LEFT_BIT, 0)
    return strikes


def _canonicalise(strikes: Table) -> Table:
    """Round and sort strikes, to remove two differences that mirroring a map in an editor leaves.

    The sines of mirrored angles differ in their last bits, which can decide whether two arrows share a swing. An editor
    may also save simultaneous strikes in another order, so they are sorted in the order that a swing meets them.
    """
    strikes = strikes.copy()
    for name in "position", "direction":
        strikes[name] = strikes[name].round(_DECIMALS) + 0.0  # adding 0 turns -0 into 0
    along_swing_m = (strikes["position"] * strikes["direction"]).sum(axis=1)
    tie_breakers = *strikes["direction"].T, *strikes["position"].T, strikes["parts"]
    return strikes[np.lexsort((*tie_breakers, along_swing_m, -strikes["wind_up_deg"], strikes["time_s"]))]
