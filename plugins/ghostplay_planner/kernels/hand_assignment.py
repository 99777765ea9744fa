"""Choosing a hand for each note that either hand may hit, by dynamic programming (the Viterbi algorithm).

A strike is the record of one note, whose `parts` is a bit mask of the hands that may take it. Hand 0 is the left and
hand 1 the right.
"""

import math

import numpy as np

from ghostplay import Row, Table, compiled
from ghostplay_planner.kernels.geometry import xy
from ghostplay_planner.kernels.records import LEFT, RIGHT

_COMFORTABLE_GAP_S = 0.25  # between two strikes of one hand
_MIN_GAP_S = 0.01
_TRAVEL_COST_PER_M = 1.5
_FAR_SIDE_COST_PER_M = 2.0  # beyond the body's midline
_CROSSED_ARMS_COST_PER_M = 12.0  # beyond the other hand's last strike
_CROSSED_ARMS_DECAY_S = 0.2


@compiled
def assign_hands(strikes: Table, last_strikes: Table) -> None:
    """Narrow each strike's `parts` to one hand, so that the total effort is least.

    Args:
        strikes: In order of time. They are changed in place.
        last_strikes: Each hand's last strike before these.
    """
    # State [index, hand, streak_start]: `hand` takes the strikes from `streak_start` to `index`. So the other hand's
    # last strike is the one before `streak_start`, or its entry in `last_strikes` if there is none.
    count = len(strikes)
    costs = np.full((count, 2, count), math.inf)
    backpointers = np.zeros((count, 2, count, 2), np.int64)
    for index in range(count):
        for hand in range(2):
            if not strikes[index].parts & (LEFT, RIGHT)[hand]:
                continue
            other = 1 - hand
            if index == 0:
                costs[0, hand, 0] = _effort(strikes[0], last_strikes[hand], last_strikes[other], hand)
            for streak_start in range(index):
                previous = strikes[index - 1]
                before_streak = strikes[streak_start - 1]
                # The same hand goes on.
                effort = _effort(strikes[index], previous, before_streak if streak_start else last_strikes[other], hand)
                costs[index, hand, streak_start] = costs[index - 1, hand, streak_start] + effort
                backpointers[index, hand, streak_start] = hand, streak_start
                # This hand takes over from the other.
                effort = _effort(strikes[index], before_streak if streak_start else last_strikes[hand], previous, hand)
                switch_cost = costs[index - 1, other, streak_start] + effort
                if switch_cost < costs[index, hand, index]:
                    costs[index, hand, index] = switch_cost
                    backpointers[index, hand, index] = other, streak_start
    hand, streak_start = divmod(int(np.argmin(costs[-1])), count)
    for index in range(count - 1, -1, -1):
        strikes[index].parts = (LEFT, RIGHT)[hand]
        hand, streak_start = backpointers[index, hand, streak_start]


@compiled
def _effort(strike: Row, this_hands_last: Row, other_hands_last: Row, hand: int) -> float:
    """Return the cost of taking a strike with a hand, given each hand's last strike.

    The cost rises with a short gap since this hand's last strike, the distance from it, reaching past the body's
    midline, and crossing the other arm.
    """
    side = 2 * hand - 1
    urgency = _COMFORTABLE_GAP_S / max(strike.time_s - this_hands_last.time_s, _MIN_GAP_S)
    travel_cost = _TRAVEL_COST_PER_M * abs(xy(strike.position) - xy(this_hands_last.position))
    far_side_m = max(-side * strike.position[0], 0.0)
    crossed_m = max(side * (other_hands_last.position[0] - strike.position[0]), 0.0)
    recency = math.exp((other_hands_last.time_s - strike.time_s) / _CROSSED_ARMS_DECAY_S)
    crossed_cost = _CROSSED_ARMS_COST_PER_M * crossed_m * recency
    return float(urgency * (urgency + travel_cost) + _FAR_SIDE_COST_PER_M * far_side_m + crossed_cost)
