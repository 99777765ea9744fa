"""The player's body as capsules, for collision tests.

The capsules come from a simulated skeleton (a `Body`) if there is one, and are otherwise inferred from the poses of the
head and hands.
"""

from typing import NamedTuple

import numpy as np

from ghostplay import Body, Floats, Part

# The inferred body's proportions, as fractions of the player's height.
_NECK_BELOW_EYES = 0.06
_CHEST_BELOW_EYES = 0.17
_SHOULDER_BELOW_EYES = 0.12
_SHOULDER_OFFSET = 0.1
_HIP_OFFSET = 0.05
_RADII = np.array([0.06, 0.03, 0.085, 0.03, 0.03, 0.03, 0.045, 0.045])  # head, neck, trunk, shoulders, arms, legs

_HIP_HEIGHT = 0.56  # as a fraction of the eyes' current height
_DEFAULT_RADIUS_M = 0.04  # for a skeleton that gives no radii


class Capsules(NamedTuple):
    """A body over some frames. Each limb is a line segment with a radius."""

    starts: Floats  # (..., limbs, 3)
    ends: Floats  # (..., limbs, 3)
    radii_m: Floats  # (limbs,)


def infer_capsules(poses: Floats, height_m: float) -> Capsules:
    """Infer a body from (..., 3, 7) poses: a position and a quaternion for the head and for each hand.

    The body stands or squats straight under its head, faces forward, and has straight arms.
    """
    head = poses[..., Part.HEAD, :3].astype(float)
    hips = head * (1, _HIP_HEIGHT, 1)
    floor = head * (1, 0, 1)

    def offset(point: Floats, right: float, down: float) -> Floats:
        return np.asarray(point + height_m * np.array([right, -down, 0]))

    neck = offset(head, 0, _NECK_BELOW_EYES)
    chest = offset(head, 0, _CHEST_BELOW_EYES)
    left_shoulder = offset(head, -_SHOULDER_OFFSET, _SHOULDER_BELOW_EYES)
    right_shoulder = offset(head, _SHOULDER_OFFSET, _SHOULDER_BELOW_EYES)
    limbs = [
        (head, head),
        (neck, chest),
        (chest, hips),
        (left_shoulder, right_shoulder),
        (left_shoulder, poses[..., Part.LEFT, :3].astype(float)),
        (right_shoulder, poses[..., Part.RIGHT, :3].astype(float)),
        (offset(hips, -_HIP_OFFSET, 0), offset(floor, -_HIP_OFFSET, 0)),
        (offset(hips, _HIP_OFFSET, 0), offset(floor, _HIP_OFFSET, 0)),
    ]
    starts = np.stack([start for start, _ in limbs], axis=-2)
    ends = np.stack([end for _, end in limbs], axis=-2)
    return Capsules(starts, ends, _RADII * height_m)


def capsules_from_body(body: Body) -> Capsules:
    """Convert a skeleton to capsules, one from each joint's parent to the joint."""
    positions = body.poses[..., :3].astype(float)
    parents = np.array(body.parents).clip(min=0)
    radii_m = np.array(body.radii_m or [_DEFAULT_RADIUS_M] * len(parents))
    return Capsules(np.ascontiguousarray(positions[:, parents]), positions, radii_m)
