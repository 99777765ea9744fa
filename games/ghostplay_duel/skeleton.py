"""The fencer's skeleton of 24 joints, and the inverse kinematics that fit it to a head and a sword."""

import numpy as np

from ghostplay import Floats

HEIGHT_M = 1.75
UP = np.array([0, 1.0, 0])
UPRIGHT_HEAD = np.array([0, 1.61, 0])  # with the knees slightly bent
HANDS_APART_M = 0.1  # along the hilt
STANCE_M = 0.14  # at rest the right foot is this far forward, and the left this far back

_TRUNK_JOINTS = "hips", "spine", "chest", "neck", "head", "crown"
_LIMB_JOINTS = "collar", "shoulder", "elbow", "wrist", "hand", "hip", "knee", "ankle", "toe"
JOINTS = (*_TRUNK_JOINTS, *(f"{side}_{joint}" for side in ("left", "right") for joint in _LIMB_JOINTS))
POINTS = (*JOINTS, "hilt", "tip")  # a pose is the positions of these: (POINTS, 3)

# Indices into POINTS
HIPS, SPINE, CHEST, NECK, HEAD, CROWN = range(len(_TRUNK_JOINTS))
LEFT_SHOULDER = POINTS.index("left_shoulder")
RIGHT_SHOULDER = POINTS.index("right_shoulder")
HILT = POINTS.index("hilt")
TIP = POINTS.index("tip")

# Each bone's parent joint, child joint and radius in metres. A side's name goes in place of {}.
_TRUNK_BONES = (
    ("hips", "spine", 0.12),
    ("spine", "chest", 0.13),
    ("chest", "neck", 0.06),
    ("neck", "head", 0.04),
    ("head", "crown", 0.1),
)
_LIMB_BONES = (
    ("chest", "{}_collar", 0.06),
    ("{}_collar", "{}_shoulder", 0.055),
    ("{}_shoulder", "{}_elbow", 0.045),
    ("{}_elbow", "{}_wrist", 0.035),
    ("{}_wrist", "{}_hand", 0.035),
    ("hips", "{}_hip", 0.08),
    ("{}_hip", "{}_knee", 0.07),
    ("{}_knee", "{}_ankle", 0.05),
    ("{}_ankle", "{}_toe", 0.035),
)
BONES = tuple(  # the same, with the joints as indices
    (JOINTS.index(parent.format(side)), JOINTS.index(child.format(side)), radius_m)
    for side, bones in (("", _TRUNK_BONES), ("left", _LIMB_BONES), ("right", _LIMB_BONES))
    for parent, child, radius_m in bones
)

_UPRIGHT_HIPS = np.array([0, 0.92, 0])
_TRUNK_HEIGHTS_M = np.array([0, 0.15, 0.35, 0.56, 0.69, 0.73])  # of each of the trunk's joints above the hips
_UPPER_ARM_M = 0.3
_FOREARM_M = 0.27
_HAND_M = 0.06
_THIGH_M = 0.43
_SHIN_M = 0.43
_TWIST_PER_M = 1.6  # in radians: the shoulders turn to follow the hands


def solve_poses(heads: Floats, swords: Floats, strides_m: Floats | float = 0.0) -> Floats:
    """Fit the whole body to a head and a sword that is held in both hands.

    The trunk is straight, and the hips follow a leaning head part of the way. The right hand is at the hilt and the
    left hand just behind it. The elbows and knees come from two-bone inverse kinematics. The unnamed numbers are body
    proportions, in metres, and weights for directions.

    Args:
        heads: (frames, 3).
        swords: (frames, 2, 3): the hilt and the tip.
        strides_m: Moves the right foot forward and the left foot back.

    Returns:
        (frames, POINTS, 3).
    """
    hilts = swords[:, 0]
    blades = normalise(swords[:, 1] - hilts)
    spine_axes = normalise(heads - _UPRIGHT_HIPS - 0.4 * (heads - UPRIGHT_HEAD) * (1, 0, 1))
    trunk = heads[:, None] + spine_axes[:, None] * (_TRUNK_HEIGHTS_M - _TRUNK_HEIGHTS_M[HEAD])[:, None]
    twists = np.tanh(_TWIST_PER_M * (hilts[:, :1] - heads[:, :1]))
    right_axes = np.hstack([np.cos(twists), np.zeros_like(twists), -np.sin(twists)])
    points = list(trunk.swapaxes(0, 1))
    for side, hands in (-1, hilts - HANDS_APART_M * blades), (1, hilts):
        collars = trunk[:, NECK] - 0.05 * spine_axes + 0.04 * side * right_axes
        shoulders = collars + 0.15 * normalise(side * right_axes + 0.8 * (hands - collars))  # drawn towards the hands
        wrists = hands - _HAND_M * normalise(hands - shoulders)
        elbows = _two_bone_ik(shoulders, wrists, side * right_axes - UP, _UPPER_ARM_M, _FOREARM_M)
        hips = trunk[:, HIPS] + (0.1 * side, -0.04, 0)
        feet_forward_m = np.full(len(heads), STANCE_M) + strides_m
        ankles = np.array([0.16 * side, 0.08, 0]) + np.outer(feet_forward_m, (0, 0, side))
        knees = _two_bone_ik(hips, ankles, np.array([0.3 * side, 0, 1]), _THIGH_M, _SHIN_M)
        toes = ankles + np.array([0.03 * side, -0.05, 0.15])
        points += [collars, shoulders, elbows, wrists, hands, hips, knees, ankles, toes]
    return np.stack([*points, hilts, swords[:, 1]], axis=1)


def _two_bone_ik(starts: Floats, ends: Floats, poles: Floats, first_m: float, second_m: float) -> Floats:
    """Return the joint between two bones, bent towards a pole vector. The bones stretch if the end is out of reach."""
    axes = normalise(ends - starts)
    distances_m = np.linalg.norm(ends - starts, axis=1, keepdims=True).clip(0.05)
    along_m = (first_m**2 - second_m**2 + distances_m**2) / (2 * distances_m)
    bend_directions = normalise(poles - axes * (poles * axes).sum(axis=1, keepdims=True))
    return np.asarray(starts + along_m * axes + np.sqrt((first_m**2 - along_m**2).clip(0)) * bend_directions)


def normalise(vectors: Floats) -> Floats:
    """Scale vectors along the last axis to length 1. A zero vector stays zero."""
    return np.asarray(vectors / np.linalg.norm(vectors, axis=-1, keepdims=True).clip(1e-9))
