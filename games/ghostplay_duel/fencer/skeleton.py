"""The 24 joints, and the body that goes with a head and a sword."""

import numpy as np

from ghostplay import Floats

HEIGHT_M = 1.75
_SIDE = ("collar", "shoulder", "elbow", "wrist", "hand", "hip", "knee", "ankle", "toe")
JOINTS = ("hips", "spine", "chest", "neck", "head", "crown", *(f"{s}_{j}" for s in ("left", "right") for j in _SIDE))
POINTS = (*JOINTS, "hilt", "tip")  # a pose is their places: (POINTS, 3)
HIPS, SPINE, CHEST, NECK, HEAD, CROWN = range(6)
HILT, TIP = len(JOINTS), len(JOINTS) + 1
LEFT_SHOULDER, RIGHT_SHOULDER = JOINTS.index("left_shoulder"), JOINTS.index("right_shoulder")

# Each joint's parent, and the radius of the limb between them.
_TRUNK = {"spine": ("hips", 0.12), "chest": ("spine", 0.13), "neck": ("chest", 0.06), "head": ("neck", 0.04)}
_LIMBS = {
    "collar": ("chest", 0.06),
    "shoulder": ("collar", 0.055),
    "elbow": ("shoulder", 0.045),
    "wrist": ("elbow", 0.035),
    "hand": ("wrist", 0.035),
    "hip": ("hips", 0.08),
    "knee": ("hip", 0.07),
    "ankle": ("knee", 0.05),
    "toe": ("ankle", 0.035),
}
BONES = (
    *((JOINTS.index(parent), JOINTS.index(joint), radius_m) for joint, (parent, radius_m) in _TRUNK.items()),
    (HEAD, CROWN, 0.1),
    *(
        (JOINTS.index(parent if parent in JOINTS else f"{side}_{parent}"), JOINTS.index(f"{side}_{joint}"), radius_m)
        for side in ("left", "right")
        for joint, (parent, radius_m) in _LIMBS.items()
    ),
)

UPRIGHT_HEAD = np.array([0, 1.61, 0])  # with the knees a little bent
_UP, _STANDING_HIPS = np.array([0, 1.0, 0]), np.array([0, 0.92, 0])
_SPINE_M = np.array([0, 0.15, 0.35, 0.56, 0.69, 0.73])  # from the hips to each joint of the trunk
_ARM_M, _LEG_M = (0.3, 0.27), (0.43, 0.43)
_HANDS_APART_M, _WRIST_M = 0.1, 0.06
_TWIST_PER_M = 1.6  # the shoulders turn after the hands


def poses_of(heads: Floats, swords: Floats, strides_m: Floats | float = 0.0) -> Floats:
    """(frames, POINTS, 3) from (frames, 3) and (frames, 2, 3). A stride moves one foot forward and the other back."""
    hilts, blades = swords[:, 0], unit(swords[:, 1] - swords[:, 0])
    spines = unit(heads - _STANDING_HIPS - 0.4 * (heads - UPRIGHT_HEAD) * (1, 0, 1))
    trunk = heads[:, None] + spines[:, None] * (_SPINE_M - _SPINE_M[HEAD])[:, None]
    twists = np.tanh(_TWIST_PER_M * (hilts[:, :1] - heads[:, :1]))
    rights = np.hstack([np.cos(twists), np.zeros_like(twists), -np.sin(twists)])
    points = [*trunk.swapaxes(0, 1)]
    for side, hands in (-1, hilts - _HANDS_APART_M * blades), (1, hilts):
        collars = trunk[:, NECK] - 0.05 * spines + 0.04 * side * rights
        shoulders = collars + 0.15 * unit(side * rights + 0.8 * (hands - collars))  # a shoulder helps its arm to reach
        wrists = hands - _WRIST_M * unit(hands - shoulders)
        points += [collars, shoulders, _bend(shoulders, wrists, side * rights - _UP, *_ARM_M), wrists, hands]
        hips = trunk[:, HIPS] + (0.1 * side, -0.04, 0)
        ankles = np.array([0.16 * side, 0.08, 0]) + np.outer(np.full(len(heads), 0.14) + strides_m, (0, 0, side))
        knees = _bend(hips, ankles, np.array([0.3 * side, 0, 1]), *_LEG_M)
        points += [hips, knees, ankles, ankles + np.array([0.03 * side, -0.05, 0.15])]
    return np.stack([*points, hilts, swords[:, 1]], axis=1)


def _bend(starts: Floats, ends: Floats, towards: Floats, first_m: float, second_m: float) -> Floats:
    """The joint between two bones. They stretch for an end that is out of reach."""
    along, distances_m = unit(ends - starts), np.linalg.norm(ends - starts, axis=1, keepdims=True).clip(0.05)
    ahead_m = (first_m**2 - second_m**2 + distances_m**2) / (2 * distances_m)
    aside = unit(towards - along * (towards * along).sum(axis=1, keepdims=True))
    return np.asarray(starts + ahead_m * along + np.sqrt((first_m**2 - ahead_m**2).clip(0)) * aside)


def unit(vectors: Floats) -> Floats:
    return np.asarray(vectors / np.linalg.norm(vectors, axis=-1, keepdims=True).clip(1e-9))
