"""Changing axes. Inside this package x is forward, y left and z up, and a quaternion is w, x, y, z."""

import numpy as np

from ghostplay import Floats

# The handedness changes, so a rotation's axis takes the opposite signs to a position's.
_ORDER, _SIGNS = np.array([2, 0, 1, 6, 5, 3, 4]), np.array([1, -1, 1, 1, -1, 1, -1])


def to_physics(poses: Floats) -> Floats:
    """Poses, (..., 7), from the axes of a Motion."""
    return np.asarray(poses[..., _ORDER] * _SIGNS, float)


def from_physics(poses: Floats) -> Floats:
    return np.asarray((poses * _SIGNS)[..., _ORDER.argsort()])
