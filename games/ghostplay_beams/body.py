"""The player as capsules: a tracker's body, or a simple one that is inferred from the head and hands."""

from typing import NamedTuple

import numpy as np

from ghostplay import Body, Floats, Part

# As shares of the height
_NECK_BELOW_EYES, _CHEST_BELOW_EYES, _SHOULDER_BELOW_EYES, _SHOULDER_ASIDE, _HIP_ASIDE = 0.06, 0.17, 0.12, 0.1, 0.05
_RADII = np.array([0.06, 0.03, 0.085, 0.03, 0.03, 0.03, 0.045, 0.045])  # head, neck, trunk, shoulders, arms, legs
_HIPS = 0.56  # of the eyes' height
_USUAL_RADIUS_M = 0.04


class Capsules(NamedTuple):
    starts: Floats  # (..., limbs, 3)
    ends: Floats
    radii_m: Floats  # (limbs,)


def inferred(poses: Floats, height_m: float) -> Capsules:
    """From poses, (..., 3, 7). It stands or squats straight under its head, faces ahead, and has straight arms."""
    head, left, right = (poses[..., part, :3].astype(float) for part in Part)

    def off(point: Floats, aside: float, below: float) -> Floats:
        return np.asarray(point + height_m * np.array([aside, -below, 0]))

    hips, floor = head * (1, _HIPS, 1), head * (1, 0, 1)
    shoulders = [off(head, side * _SHOULDER_ASIDE, _SHOULDER_BELOW_EYES) for side in (-1, 1)]
    neck, chest = off(head, 0, _NECK_BELOW_EYES), off(head, 0, _CHEST_BELOW_EYES)
    limbs = [(head, head), (neck, chest), (chest, hips), shoulders, (shoulders[0], left), (shoulders[1], right)]
    limbs += [(off(hips, side * _HIP_ASIDE, 0), off(floor, side * _HIP_ASIDE, 0)) for side in (-1, 1)]
    starts, ends = (np.stack(points, axis=-2) for points in zip(*limbs, strict=True))
    return Capsules(starts, ends, _RADII * height_m)


def tracked(body: Body) -> Capsules:
    places, parents = body.poses[..., :3].astype(float), np.array(body.parents).clip(min=0)
    return Capsules(
        np.ascontiguousarray(places[:, parents]), places, np.array(body.radii_m or [_USUAL_RADIUS_M] * len(parents))
    )
