"""Fits a stick figure to the poses of a head and two hands, by simple inverse kinematics. It is only for drawing.

A pose is a position and a quaternion, with y up. An actor is the player or an opponent, and a tool is a held object,
such as a saber.
"""

from collections.abc import Mapping

import numpy as np

from ghostplay import Actor, Floats, Motion, Narrator, Part, axes_of, poses_along

EYE_HEIGHT_M = 1.65  # at a scale of 1
JOINTS = (
    "head",
    "neck",
    "pelvis",
    *(f"{side} {name}" for side in ("left", "right") for name in ("shoulder", "elbow", "hand", "hip", "knee", "foot")),
)
# Each bone's first joint, second joint and radius in metres.
BONES = (
    ("head", "neck", 0.105),
    ("neck", "pelvis", 0.15),
    *(
        (f"{side} {start}", f"{side} {end}", radius_m)
        for side in ("left", "right")
        for start, end, radius_m in (
            ("shoulder", "elbow", 0.055),
            ("elbow", "hand", 0.045),
            ("hip", "knee", 0.08),
            ("knee", "foot", 0.06),
        )
    ),
)
BONE_JOINTS = np.array([[JOINTS.index(start), JOINTS.index(end)] for start, end, _ in BONES])  # (bones, 2)

# Bone lengths at a scale of 1.
_NECK_M = 0.26
_SPINE_M = 0.45
_ARM_BONE_M = 0.31
_LEG_BONE_M = 0.45
_ANKLE_HEIGHT_M = 0.06
# Sideways distances from the body's midline.
_SHOULDER_OFFSET_M = 0.2
_HIP_OFFSET_M = 0.09
_FOOT_OFFSET_M = 0.17
_UP = np.array([0, 1.0, 0])
_HORIZONTAL = 1 - _UP  # multiplying by this drops a vector's height
_TOOL_COLOUR = (235, 238, 245)
_TOOL_RADIUS_M = 0.014


def solve_joints(poses: Floats, scale: float = 1.0) -> Floats:
    """Return the joints' positions, (frames, joints, 3), for head and hand poses, (frames, 3, 7).

    Every bone keeps its length, so a hand that is out of reach pulls its shoulder along. `scale` is the body's size
    relative to a figure whose eyes are at EYE_HEIGHT_M.

    The trunk hangs from the head and leans forward as the head drops. The feet rest on the floor under the pelvis, if
    the legs reach it. The unnamed numbers only make the posture look natural.
    """
    positions = poses[..., :3].astype(float) / scale
    forward = facing_direction(poses)
    right = np.cross(_UP, forward)
    head = positions[:, Part.HEAD]
    neck = head - _NECK_M * _normalise(_UP + 0.25 * forward)
    forward_lean = np.clip(1.5 * (EYE_HEIGHT_M - head[:, 1:2]), 0.05, 1.0)
    pelvis = neck - _SPINE_M * _normalise(_UP + forward_lean * forward)
    joints = [head, neck, pelvis]
    for side, part in (-1, Part.LEFT), (1, Part.RIGHT):
        hand = positions[:, part]
        shoulder = neck + side * _SHOULDER_OFFSET_M * right
        shoulder = hand + _clamp_length(shoulder - hand, 2 * _ARM_BONE_M)
        elbow = _solve_two_bone_ik(shoulder, hand, _ARM_BONE_M, 0.6 * side * right - _UP - 0.4 * forward)
        hip = pelvis + side * _HIP_OFFSET_M * right
        foot_target = (pelvis + side * _FOOT_OFFSET_M * right) * _HORIZONTAL + _ANKLE_HEIGHT_M * _UP
        foot = hip + _clamp_length(foot_target - hip, 2 * _LEG_BONE_M)
        knee = _solve_two_bone_ik(hip, foot, _LEG_BONE_M, forward)
        joints += [shoulder, elbow, hand, hip, knee, foot]
    return np.asarray(scale * np.stack(joints, axis=1))


def bone_poses(joints: Floats, forward: Floats) -> Floats:
    """Return each bone's pose, (..., bones, 7), with the origin at its first joint and the z axis along it.

    Args:
        joints: The joints' positions, (..., joints, 3).
        forward: The direction in which the body faces, (..., 3).
    """
    starts = joints[..., BONE_JOINTS[:, 0], :]
    directions = _normalise(joints[..., BONE_JOINTS[:, 1], :] - starts)
    # Two joints leave a bone's twist free. Start with the bone hanging down and its y axis forward, and rotate it to
    # its direction by the shortest arc, which reflects that axis in the plane normal to `halfway`.
    forward = forward[..., None, :]
    halfway = _normalise(directions - _UP + 1e-3 * forward)
    return poses_along(starts, directions, forward - 2 * (halfway * forward).sum(-1, keepdims=True) * halfway)


def facing_direction(poses: Floats) -> Floats:
    """Return the horizontal direction in which the head looks, as (frames, 3)."""
    return _normalise(axes_of(poses[:, Part.HEAD])[:, 2] * _HORIZONTAL + (0, 0, 1e-3))


def estimate_scale(motion: Motion) -> float:
    """Estimate a body's scale from 0.75 to 1.25, as the 90th percentile of its head's height over EYE_HEIGHT_M."""
    return float(np.clip(np.quantile(motion.poses[:, Part.HEAD, 1], 0.9) / EYE_HEIGHT_M, 0.75, 1.25))


def make_stick_figures(motions: Mapping[str, Motion], narrator: Narrator) -> tuple[Actor, ...]:
    """Return drawable figures for the 3D view: each actor's body, and a line for each tool that it holds.

    Args:
        motions: Each actor's head and hand poses, by name.
        narrator: The game's description of its players, for the hands that hold a tool and the tool's length.
    """
    limbs = tuple(
        (start, end, radius_m) for (start, end), (_, _, radius_m) in zip(BONE_JOINTS.tolist(), BONES, strict=True)
    )
    tool_limbs = ((0, 1, _TOOL_RADIUS_M),)
    figures = []
    for name, motion in motions.items():
        joints = solve_joints(motion.poses, estimate_scale(motion))
        figures.append(Actor(name=name, times_s=motion.times_s, points=joints, limbs=limbs))
        for hand in narrator.hands:
            grips = motion.poses[:, hand, :3]
            tips = grips + narrator.tool_length_m * axes_of(motion.poses[:, hand])[:, 2]
            ends = np.stack([grips, tips], axis=1)
            tool = Actor(name="tool", times_s=motion.times_s, points=ends, limbs=tool_limbs, colour=_TOOL_COLOUR)
            figures.append(tool)
    return tuple(figures)


def _solve_two_bone_ik(start: Floats, end: Floats, bone_length_m: float, pole: Floats) -> Floats:
    """Return the joint between two bones of equal length, bent towards the `pole` vector."""
    half_span = (end - start) / 2
    axis = _normalise(end - start)
    outward = _normalise(pole - (pole * axis).sum(-1, keepdims=True) * axis)
    offset_m = np.sqrt((bone_length_m**2 - np.square(half_span).sum(-1, keepdims=True)).clip(min=0))
    return np.asarray(start + half_span + outward * offset_m)


def _clamp_length(vectors: Floats, max_length_m: float) -> Floats:
    return np.asarray(_normalise(vectors) * np.minimum(np.linalg.norm(vectors, axis=-1, keepdims=True), max_length_m))


def _normalise(vectors: Floats) -> Floats:
    return np.asarray(vectors / np.linalg.norm(vectors, axis=-1, keepdims=True).clip(min=1e-9))
