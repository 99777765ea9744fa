"""The input features of a model that predicts how hard each strike (a note to hit) of a VR rhythm game level is.

This file computes the features of a strike alone, and adds those of the swings around it. Each feature is labelled with
the cause of difficulty that it measures, such as "reach". Trained weights depend on the order of the features.

Positions and directions are complex numbers x + iy in the plane that faces the player, in metres. They are mirrored for
the left hand, so +x is always away from the body. Dividing by a swing's direction rotates a vector, so that its real
part lies along the swing and its imaginary part across it.
"""

from collections.abc import Sequence

import numpy as np

from ghostplay import Floats, Table
from ghostplay_demand.sequence_features import PREVIOUS_GAP_INDEX, FeatureColumns, sequence_features
from ghostplay_demand.swings import Hand, find_chain_heads, split_by_hand

_CHEST_HEIGHT_M = 1.3
_MAX_COORDINATE_M = 2.5
_MAX_STACK_SIZE = 4
_MAX_STACK_DURATION_S = 0.2


def compute_features(strikes: Table) -> tuple[Floats, tuple[str, ...]]:
    """Compute the features of a level's strikes.

    A chain is a note (its head) followed by small links, which are cut in the same swing. Features are computed without
    the links, and each link then gets a copy of its head's.

    Args:
        strikes: A structured array with each strike's time, hand, position and direction, in order of time.

    Returns:
        The features as (strikes, features), and the name of each feature's cause.
    """
    head_rows, head_indices = np.unique(find_chain_heads(strikes), return_inverse=True)
    strikes = strikes[head_rows]
    strikes["position"] = strikes["position"].clip(-_MAX_COORDINATE_M, _MAX_COORDINATE_M)
    # `with_tip` marks notes that are hit as with a hammer, and not cut. A hammer rebounds, so two hits in the same
    # direction are not awkward, and their direction is ignored.
    strikes["direction"][strikes["with_tip"]] = 0
    left, right = split_by_hand(strikes)
    left_columns = list(_hand_features(strikes, left, right))
    right_columns = list(_hand_features(strikes, right, left))
    features = np.empty((len(strikes), len(left_columns)), np.float32)
    features[left.rows] = np.column_stack([values for _, values in left_columns])
    features[right.rows] = np.column_stack([values for _, values in right_columns])
    return features[head_indices], tuple(cause for cause, _ in left_columns)


def cause_mask(cause: str, deviations: Floats, causes: Sequence[str]) -> Table:
    """Return a mask of the features that belong to a cause, which broadcasts to (strikes, features).

    Two causes share the features that measure the time between swings. These count as "haste" for a swing that follows
    the previous one sooner than average, and otherwise as "cold" (starting after a pause).

    Args:
        cause: The cause's name.
        deviations: (strikes, features). Each feature minus its mean.
        causes: Each feature's cause, from `compute_features`.
    """
    if cause not in ("haste", "cold"):
        return np.asarray(np.array(causes) == cause)
    is_pace_feature = np.array(causes) == "haste"
    # This feature measures the gap just before the swing, and is higher when the gap is shorter.
    is_fast = deviations[:, is_pace_feature][:, PREVIOUS_GAP_INDEX] > 0
    return np.outer(is_fast if cause == "haste" else ~is_fast, is_pace_feature)


def _hand_features(strikes: Table, hand: Hand, other_hand: Hand) -> FeatureColumns:
    """Yield (cause, values) for every feature, with a value for each of one hand's strikes."""
    other_swings = other_hand.swings.copy()
    for name in "first", "last", "direction":  # a swing's first and last strike positions, and its direction
        other_swings[name] = -other_swings[name].conj()  # mirror x, into this hand's coordinates
    yield from _strike_features(strikes[hand.rows], hand)
    for cause, values in sequence_features(hand.swings, other_swings):
        yield cause, values[hand.swing_indices]


def _strike_features(strikes: Table, hand: Hand) -> FeatureColumns:
    """Yield (cause, values) for the features of each of one hand's strikes that do not depend on other swings.

    They describe the strike's position relative to the chest, the direction of its swing, and ("stack") the size and
    shape of the group of strikes that the same swing hits.
    """
    swings = hand.swings[hand.swing_indices]  # the swing that hits each strike
    direction = swings["direction"]
    from_chest = hand.positions - 1j * _CHEST_HEIGHT_M
    rotated = from_chest / direction
    yield "weak_hand", np.full(len(from_chest), float(hand.side < 0))  # 1 for the left hand
    yield "crossing", (-from_chest.real).clip(min=0)
    yield "reach", from_chest.real.clip(min=0)
    yield "reach", np.abs(rotated.imag)
    yield "height", from_chest.imag
    yield "height", from_chest.imag.clip(min=0)
    yield "cramp", rotated.real  # the room for a backswing

    yield "twist", direction.real
    yield "twist", np.abs(direction.real)
    yield "twist", direction.real * direction.imag
    yield "twist", direction.imag * np.where(swings["is_backhand"], 1, -1)
    yield "backhand", swings["is_backhand"] * 1.0
    yield "bend", swings["is_free"] * 1.0  # no arrow sets the swing's direction
    yield "bend", (np.abs(strikes["direction"]).sum(axis=1) == 0) * 1.0  # this strike itself has no arrow

    yield "stack", np.log(swings["strike_count"].clip(max=_MAX_STACK_SIZE))
    yield "stack", (swings["end_s"] - swings["start_s"]).clip(max=_MAX_STACK_DURATION_S)
    from_first = (hand.positions - swings["first"]) / direction
    first_to_last = (swings["last"] - swings["first"]) / direction
    for offset in from_first, first_to_last:
        yield "stack", offset.real
        yield "stack", np.abs(offset.imag)
