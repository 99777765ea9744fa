"""Choosing which hand takes each target, where either may."""

import math

import numpy as np

from ghostplay import Row, Table, compiled
from ghostplay_planner.kernels.plane import flat
from ghostplay_planner.kernels.reading import LEFT, RIGHT

_EASY_S, _SOONEST_S = 0.25, 0.01
_TRAVEL_PER_M, _ACROSS_PER_M, _CROSSED_PER_M = 1.5, 2.0, 12.0
_TANGLE_S = 0.2


@compiled
def share_out(strikes: Table, held: Table) -> None:
    """Narrow each strike's `parts` to one hand, for the least effort in all. `held` has each hand's last strike.

    A state is the hand that took the latest strike, and the other hand's last one, counting `held` as strike -1.
    """
    count = len(strikes)
    efforts, came_from = np.full((count, 2, count), math.inf), np.zeros((count, 2, count, 2), np.int64)
    for index in range(count):
        for hand in range(2):
            if not strikes[index].parts & (LEFT, RIGHT)[hand]:
                continue
            if index == 0:
                efforts[0, hand, 0] = _effort(strikes[0], held[hand], held[1 - hand], hand)
            for earlier in range(index):
                last, before = strikes[index - 1], strikes[earlier - 1]
                again = _effort(strikes[index], last, before if earlier else held[1 - hand], hand)
                efforts[index, hand, earlier] = efforts[index - 1, hand, earlier] + again
                came_from[index, hand, earlier] = hand, earlier
                in_turn = _effort(strikes[index], before if earlier else held[hand], last, hand)
                if efforts[index - 1, 1 - hand, earlier] + in_turn < efforts[index, hand, index]:
                    efforts[index, hand, index] = efforts[index - 1, 1 - hand, earlier] + in_turn
                    came_from[index, hand, index] = 1 - hand, earlier
    hand, earlier = divmod(int(np.argmin(efforts[-1])), count)
    for index in range(count - 1, -1, -1):
        strikes[index].parts = (LEFT, RIGHT)[hand]
        hand, earlier = came_from[index, hand, earlier]


@compiled
def _effort(strike: Row, own: Row, other: Row, hand: int) -> float:
    """`own` and `other` are the last strikes of this hand and of the other."""
    side, haste = 2 * hand - 1, _EASY_S / max(strike.time_s - own.time_s, _SOONEST_S)
    travel = _TRAVEL_PER_M * abs(flat(strike.position) - flat(own.position))
    across_m, crossed_m = (
        max(-side * strike.position[0], 0.0),
        max(side * (other.position[0] - strike.position[0]), 0.0),
    )
    tangle = _CROSSED_PER_M * crossed_m * math.exp((other.time_s - strike.time_s) / _TANGLE_S)
    return float(haste * (haste + travel) + _ACROSS_PER_M * across_m + tangle)
