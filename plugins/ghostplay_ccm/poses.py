"""The network's pose features: 9 numbers each for the head and both hands.

They are a position, and the forward and up axes of the rotation (the 6D representation of Zhou et al., 2019).
"""

import numpy as np

from ghostplay import Floats, axes_of, poses_along

PARTS = 3
PART_FEATURES = 9
POSITION = slice(0, 3)
FORWARD = slice(3, 6)
UP = slice(6, 9)

POSITION_SCALE = 3.0  # makes positions vary about as much as axes do
_TYPICAL_POSITIONS_M = np.array([(0, 1.5, 0), (-0.25, 1.2, 0.25), (0.25, 1.2, 0.25)], np.float32)


def to_features(poses: Floats) -> Floats:
    """Convert positions and quaternions, (..., 3, 7), to features, (..., 3, 9)."""
    poses = np.array(poses, np.float32)
    poses[..., 3:] /= np.sqrt(np.square(poses[..., 3:]).sum(axis=-1, keepdims=True) + 1e-12)
    axes = axes_of(poses)
    positions = POSITION_SCALE * (poses[..., :3] - _TYPICAL_POSITIONS_M)
    return np.concatenate([positions, axes[..., 2, :], axes[..., 1, :]], axis=-1)


def to_poses(features: Floats) -> Floats:
    """Convert features, (..., 3, 9), to positions and quaternions, (..., 3, 7). The axes need not be orthonormal."""
    positions = features[..., POSITION] / POSITION_SCALE + _TYPICAL_POSITIONS_M
    return poses_along(positions, features[..., FORWARD], features[..., UP])
