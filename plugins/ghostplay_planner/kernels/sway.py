"""Postural sway: the slow, smooth wandering of a standing person's head and idle hands.

Each channel is value noise: random knots joined by a cubic B-spline, at a quick and a slow spacing. It is a function
of time alone, so a plan and its performance agree.
"""

import math

import numpy as np

from ghostplay import Floats, Row, Table, compiled
from ghostplay.vectors import Vector
from ghostplay_planner.kernels.plane import clamp, put

KNOTS = 256  # the noise repeats after so many
QUICK_SPACING_S = 0.25
SLOW_SPACING_S = 1.4
# The first channel of each group of three.
HEAD_PLACE, HEAD_TURN, HANDS = 0, 3, 6
CHANNELS = 12
SWAY = np.dtype([("quick", "f8", (KNOTS, CHANNELS)), ("slow", "f8", (KNOTS, CHANNELS))])

_FADE_S = 0.2  # a hand's drift fades out this long before a target, and fades in after it
_CLEARANCE_S = 0.8  # and this much sooner and later, about a swing that nears the other arm
_SIDEWAYS_COSINE = 0.9
_SETTLE_S = 0.6  # an idle hand comes to rest with this time constant
_RESTING_DRIFT = 0.3  # as a fraction of a busy hand's


@compiled
def sway_at(sway: Row, first_channel: int, time_s: float) -> Vector:
    """Return three neighbouring channels at a time."""
    quick = _spline_at(sway.quick, first_channel, time_s / QUICK_SPACING_S)
    slow = _spline_at(sway.slow, first_channel, time_s / SLOW_SPACING_S)
    return (quick[0] + slow[0], quick[1] + slow[1], quick[2] + slow[2])


@compiled
def _spline_at(knots: Floats, channel: int, position: float) -> Vector:
    first = math.floor(position)
    u = position - first
    weights = ((1 - u) ** 3, 4 - 3 * u * u * (2 - u), 4 - 3 * (1 - u) ** 2 * (1 + u), u**3)
    x = y = z = 0.0
    for offset in range(4):
        row = (first + offset) % KNOTS
        weight = weights[offset] / 6
        x += weight * knots[row, channel]
        y += weight * knots[row, channel + 1]
        z += weight * knots[row, channel + 2]
    return (x, y, z)


@compiled
def hand_drift(scripts: tuple[Table, ...], sway: Row, hand: int, times_s: Floats, drift_m: Floats) -> None:
    """Write how far a hand strays from its script at each time into `drift_m`, (frames, 3).

    It does not stray while it passes a target or keeps clear of a hazard, nor while the arms must clear each other.
    """
    for frame in range(len(times_s)):
        idle_s = math.inf
        for owner in range(2):
            for move in scripts[owner]:
                apart_s = max(move.start_s - times_s[frame], times_s[frame] - move.end_s, 0.0)
                if apart_s < idle_s + _CLEARANCE_S and _nears_other_arm(move, owner):
                    idle_s = max(apart_s - _CLEARANCE_S, 0.0)
                elif owner == hand and not move.is_rest:
                    idle_s = min(idle_s, apart_s)
        fade = clamp(idle_s / _FADE_S, 0.0, 1.0)
        weight = fade * fade * (3 - 2 * fade) * max(1 / (1 + (idle_s / _SETTLE_S) ** 2), _RESTING_DRIFT)
        x, y, z = sway_at(sway, HANDS + 3 * hand, times_s[frame])
        put(drift_m[frame], (weight * x, weight * y, weight * z))


@compiled
def _nears_other_arm(move: Row, hand: int) -> bool:
    """Say whether a move is a swing on the other hand's side, or straight towards it."""
    side = 2 * hand - 1
    return bool(move.is_swing and (side * move.point[0] < 0 or -side * math.cos(move.heading) > _SIDEWAYS_COSINE))
