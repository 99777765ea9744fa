"""The 27-number pose: for each part, its place and two axes of its rotation (Zhou et al., 2019)."""

import numpy as np

from ghostplay import Floats

PARTS, PART_FEATURES = 3, 9
PLACE, FORWARD, UP = slice(0, 3), slice(3, 6), slice(6, 9)

PLACE_SCALE = 3.0  # places then vary about as much as axes do
_USUAL_PLACES_M = np.array([(0, 1.5, 0), (-0.25, 1.2, 0.25), (0.25, 1.2, 0.25)], np.float32)


def to_features(poses: Floats) -> Floats:
    """From (..., 3, 7) to (..., 3, 9)."""
    poses = np.asarray(poses, np.float32)
    x, y, z, w = _unit(np.moveaxis(poses[..., 3:], -1, 0))
    forward = 2 * (x * z + w * y), 2 * (y * z - w * x), 1 - 2 * (x * x + y * y)
    up = 2 * (x * y - w * z), 1 - 2 * (x * x + z * z), 2 * (y * z + w * x)
    return np.concatenate([PLACE_SCALE * (poses[..., :3] - _USUAL_PLACES_M), np.stack([*forward, *up], -1)], axis=-1)


def to_poses(features: Floats) -> Floats:
    """From (..., 3, 9) to (..., 3, 7). The axes need not be square; the forward one, along the tool, is kept."""
    columns = np.ascontiguousarray(features.reshape(-1, PART_FEATURES).T)  # long rows are much quicker to work on
    forward = _unit(columns[FORWARD])
    right = _unit(_cross(columns[UP], forward))
    poses = np.concatenate([columns[PLACE] / PLACE_SCALE, _quaternions(right, _cross(forward, right), forward)])
    poses = poses.T.reshape(*features.shape[:-1], 7)
    poses[..., :3] += _USUAL_PLACES_M
    return poses


def _quaternions(right: Floats, up: Floats, forward: Floats) -> Floats:
    """Each row below is the quaternion times one of its parts, so the largest is the surest."""
    (xx, xy, xz), (yx, yy, yz), (zx, zy, zz) = right, up, forward
    rows = np.array(
        [
            [1 + xx - yy - zz, xy + yx, xz + zx, yz - zy],
            [xy + yx, 1 - xx + yy - zz, yz + zy, zx - xz],
            [xz + zx, yz + zy, 1 - xx - yy + zz, xy - yx],
            [yz - zy, zx - xz, xy - yx, 1 + xx + yy + zz],
        ]
    )
    return _unit(rows[:, rows[range(4), range(4)].argmax(axis=0), np.arange(len(xx))])  # the table is symmetric


def _cross(a: Floats, b: Floats) -> Floats:
    return np.array([a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]])


def _unit(vectors: Floats) -> Floats:
    """Along the first axis."""
    return np.asarray(vectors / np.sqrt(np.square(vectors).sum(axis=0) + 1e-12))
