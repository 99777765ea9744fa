"""Conversion between Ghostplay's axes and those of the physics.

A Motion (Ghostplay's head and hand poses) has x right, y up and z forward, with quaternions as x, y, z, w. The
physics has x forward, y left and z up, with quaternions as w, x, y, z. A pose is a position and then a quaternion.
"""

import numpy as np

from ghostplay import Floats

_ORDER = np.array([2, 0, 1, 6, 5, 3, 4])
# The handedness changes, so a rotation's axis takes the opposite signs to a position's.
_SIGNS = np.array([1, -1, 1, 1, -1, 1, -1])


def to_physics(poses: Floats) -> Floats:
    """Convert poses, (..., 7), from a Motion's axes to those of the physics."""
    return np.asarray(poses[..., _ORDER] * _SIGNS, float)


def from_physics(poses: Floats) -> Floats:
    """Convert poses, (..., 7), from the axes of the physics to a Motion's."""
    return np.asarray((poses * _SIGNS)[..., _ORDER.argsort()])
