"""Paths through time, at the controller's rate."""

import numpy as np
from attrs import frozen
from scipy.linalg import solve_banded
from scipy.ndimage import gaussian_filter1d
from scipy.signal import butter, sosfiltfilt
from scipy.spatial.transform import Rotation

from ghostplay import Floats

TICK_HZ = 120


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
    return np.asarray(np.gradient(values, 1 / TICK_HZ, axis=0))


def blurred(values: Floats, spread_s: float) -> Floats:
    return np.asarray(gaussian_filter1d(values, spread_s * TICK_HZ, axis=0, mode="nearest"))


def foreseen(values: Floats, cutoff_hz: float) -> Floats:
    """Smoothed without lag, so that a body starts on a sharp move before it is due."""
    return np.asarray(sosfiltfilt(butter(2, cutoff_hz, fs=TICK_HZ, output="sos"), values, axis=0, padtype="constant"))


def pendulum(pressures: Floats, frequencies: Floats) -> Floats:
    """The path c of a mass over these centres of pressure p, at rest at both ends: c - c'' / frequency^2 = p."""
    links = (TICK_HZ / frequencies) ** 2
    bands = np.array([np.r_[0, -links[:-1]], 1 + 2 * links, np.r_[-links[1:], 0]])
    bands[1, [0, -1]] -= links[[0, -1]]
    return np.asarray(solve_banded((1, 1), bands, pressures))
