"""Paths through time, at the controller's rate."""

import functools

import numpy as np
from attrs import frozen
from scipy.linalg import solve_banded
from scipy.ndimage import correlate1d, gaussian_filter1d
from scipy.signal import butter, filtfilt
from scipy.spatial.transform import Rotation

from ghostplay import Floats
from ghostplay_phc.body.mjcf import STEP_HZ

TICK_HZ = 60
STEPS = STEP_HZ // TICK_HZ  # of the physics, in one tick
# A torque holds for a whole tick, so it is chosen for the middle of those steps. Paths are sampled there too.
MIDDLE_S = (STEPS - 1) / STEP_HZ / 2
# An engine's velocities are those of the step before, so they are half a step older than its positions.
SPEED_LAG_S = MIDDLE_S + 1 / STEP_HZ / 2

_FIVE_POINTS = np.array([1, -8, 0, 8, -1]) * TICK_HZ / 12  # three would flatten a quick swing


@frozen(eq=False)
class Paths:
    """Where some sites should be at each tick."""

    places: Floats  # (ticks, sites, 3)
    axes: Floats  # (ticks, sites, 3, 3), as columns
    twists: Floats  # (ticks, sites, 6)
    accelerations: Floats  # (ticks, sites, 6)

    @staticmethod
    def through(poses: Floats) -> "Paths":
        """From (ticks, sites, 7)."""
        places, shape = poses[..., :3], poses.shape[:2]
        axes = Rotation.from_quat(poses[..., [4, 5, 6, 3]].reshape(-1, 4)).as_matrix().reshape(*shape, 3, 3)
        spins = np.cross(axes, rate_of(axes), axis=-2).sum(axis=-1) / 2
        twists = np.concatenate([rate_of(places), spins], axis=-1)
        return Paths(places, axes, twists, rate_of(twists))


def rate_of(values: Floats) -> Floats:
    return np.asarray(correlate1d(values, _FIVE_POINTS, axis=0, mode="nearest"))


def blurred(values: Floats, spread_s: float) -> Floats:
    return np.asarray(gaussian_filter1d(values, spread_s * TICK_HZ, axis=0, mode="nearest"))


def foreseen(values: Floats, cutoff_hz: float) -> Floats:
    """Smoothed without lag, so that a body starts on a sharp move before it is due."""
    return np.asarray(filtfilt(*_low_pass(cutoff_hz), values, axis=0, padtype="constant"))


@functools.cache
def _low_pass(cutoff_hz: float) -> tuple[Floats, Floats]:
    numerator, denominator = butter(3, cutoff_hz, fs=TICK_HZ)
    return numerator, denominator


def pendulum(pressures: Floats, frequencies: Floats) -> Floats:
    """The path c of a mass over these centres of pressure p, at rest at both ends: c - c'' / frequency^2 = p."""
    links = (TICK_HZ / frequencies) ** 2
    bands = np.array([np.r_[0, -links[:-1]], 1 + 2 * links, np.r_[-links[1:], 0]])
    bands[1, [0, -1]] -= links[[0, -1]]
    return np.asarray(solve_banded((1, 1), bands, pressures))
