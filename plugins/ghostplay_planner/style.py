"""A run's own style: its draw of a player's habits, and of their postural sway.

The sizes of sway and the differences between people were measured on human Beat Saber plays.
"""

import math

import numpy as np

from ghostplay import Table
from ghostplay_planner.kernels.sway import CHANNELS, HANDS, HEAD_PLACE, HEAD_TURN, KNOTS, SWAY

# The standard deviation between people of each habit's logarithm, and of each habit that is an angle or an offset.
_LOG_SPREADS = {"arm": 0.15, "grip_ahead": 0.12, "grip_travel": 0.08, "sway": 0.6, "largest_swing": 0.1}
_SPREADS = {"gaze_down_deg": 7.0, "grip_height": 0.025}

# A typical person's standard deviation in each channel, in metres or radians, and the fraction of its variance that is
# quick. The head's turn is yaw, pitch and roll.
_HEAD_PLACE_M, _HEAD_PLACE_QUICK = (0.016, 0.003, 0.018), (0.5, 0.5, 0.35)
_HEAD_TURN_RAD, _HEAD_TURN_QUICK = (0.042, 0.039, 0.02), (0.85, 0.55, 0.6)
_HAND_M, _HAND_QUICK = (0.045, 0.045, 0.05), (0.8, 0.8, 0.8)
_RESTLESS_LOG_SPREAD = 0.35  # some people sway more than others in every channel
_CHANNEL_LOG_SPREAD = 0.25
_SPLINE_SD = 0.69  # of a cubic B-spline through standard normal knots
_FARTHEST_DRAW = 2.0  # in standard deviations


def vary_habits(people: Table, rng: np.random.Generator) -> None:
    """Move the habits in a table of PERSON by its `style_spread`, as far as people's differ from each other."""
    spread = people["style_spread"]
    for name, log_spread in _LOG_SPREADS.items():
        people[name] *= np.exp(spread * log_spread * _bounded_normal(rng))
    for name, habit_spread in _SPREADS.items():
        people[name] += spread * habit_spread * _bounded_normal(rng)


def draw_sway(body_sway: float, style_spread: float, rng: np.random.Generator) -> Table:
    """Draw one row of SWAY. `body_sway` is its size, as a multiple of a typical person's."""
    sway = np.zeros(1, SWAY)
    if not body_sway:
        return sway
    sizes = np.empty(CHANNELS)
    quick_fractions = np.empty(CHANNELS)
    for first, size, quick_fraction in (
        (HEAD_PLACE, _HEAD_PLACE_M, _HEAD_PLACE_QUICK),
        (HEAD_TURN, _HEAD_TURN_RAD, _HEAD_TURN_QUICK),
        (HANDS, _HAND_M, _HAND_QUICK),
        (HANDS + 3, _HAND_M, _HAND_QUICK),
    ):
        sizes[first : first + 3] = size
        quick_fractions[first : first + 3] = quick_fraction
    restlessness = math.exp(style_spread * _RESTLESS_LOG_SPREAD * _bounded_normal(rng))
    sizes[:HANDS] *= restlessness * np.exp(style_spread * _CHANNEL_LOG_SPREAD * rng.standard_normal(HANDS))
    sizes *= body_sway / _SPLINE_SD
    sway["quick"] = rng.standard_normal((KNOTS, CHANNELS)) * sizes * np.sqrt(quick_fractions)
    sway["slow"] = rng.standard_normal((KNOTS, CHANNELS)) * sizes * np.sqrt(1 - quick_fractions)
    return sway


def _bounded_normal(rng: np.random.Generator) -> float:
    return min(max(rng.standard_normal(), -_FARTHEST_DRAW), _FARTHEST_DRAW)
