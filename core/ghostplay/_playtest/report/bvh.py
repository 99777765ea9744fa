"""Exporting a body's motion in the Biovision Hierarchy (BVH) format.

The file is in centimetres, with y up and right-handed axes, so the player faces +z with their left at +x. Ghostplay's
own axes are left-handed, so x is mirrored.
"""

import io
import re
from collections.abc import Iterator

import numpy as np

from ghostplay._types.motion import Body, axes_of
from ghostplay._util.arrays import Floats

_TO_BVH_CM = np.array([-100, 100, 100])
_POSITION_CHANNELS = "Xposition Yposition Zposition"
_ROTATION_CHANNELS = "Zrotation Xrotation Yrotation"
_ROOT = 0


def encode_bvh(body: Body, times_s: Floats) -> bytes:
    """Encode a body's motion as a BVH file. The frames must be evenly spaced. The first gives the bones' offsets.

    `body.poses` is (frames, joints, 7): each joint's position and quaternion in the room. `body.parents` has the index
    of each joint's parent.
    """
    axes = axes_of(body.poses.astype(float))  # (frames, joints, 3, 3), with one axis in each row
    positions = body.poses[..., :3].astype(float)
    parents = np.array(body.parents)
    offsets_cm = np.einsum("jab,jb->ja", axes[0, parents], positions[0] - positions[0, parents]) * _TO_BVH_CM
    offsets_cm[_ROOT] = 0
    local_rotations = axes[:, parents] @ axes.swapaxes(-1, -2)  # each joint's, relative to its parent
    local_rotations[:, _ROOT] = axes[:, _ROOT].swapaxes(-1, -2)
    animated = [joint for joint in _depth_first(body, _ROOT) if joint in body.parents]  # a leaf has no channels
    angles_deg = _euler_zxy_deg(local_rotations[:, animated]).reshape(len(positions), -1)
    channels = np.hstack([positions[:, _ROOT] * _TO_BVH_CM, angles_deg])

    frame_s = np.ptp(times_s) / max(len(times_s) - 1, 1)
    header = [
        "HIERARCHY",
        *_hierarchy_lines(body, _ROOT, offsets_cm),
        "MOTION",
        f"Frames: {len(channels)}",
        f"Frame Time: {frame_s:.7f}",
    ]
    text = io.StringIO()
    print(*header, sep="\n", file=text)
    np.savetxt(text, channels, "%.2f")
    return text.getvalue().encode("ascii")


def _children(body: Body, joint: int) -> list[int]:
    return [child for child, parent in enumerate(body.parents) if parent == joint]


def _depth_first(body: Body, joint: int) -> Iterator[int]:
    yield joint
    for child in _children(body, joint):
        yield from _depth_first(body, child)


def _hierarchy_lines(body: Body, joint: int, offsets_cm: Floats) -> Iterator[str]:
    """Yield the lines that declare a joint and its descendants."""
    children = _children(body, joint)
    name = re.sub(r"\W", "_", body.joints[joint], flags=re.ASCII)
    if not children:
        yield "End Site"
    else:
        yield f"ROOT {name}" if joint == _ROOT else f"JOINT {name}"
    yield "{"
    yield "  OFFSET {:.2f} {:.2f} {:.2f}".format(*offsets_cm[joint])
    if children and joint == _ROOT:
        yield f"  CHANNELS 6 {_POSITION_CHANNELS} {_ROTATION_CHANNELS}"
    elif children:
        yield f"  CHANNELS 3 {_ROTATION_CHANNELS}"
    for child in children:
        yield from (f"  {line}" for line in _hierarchy_lines(body, child, offsets_cm))
    yield "}"


def _euler_zxy_deg(rotations: Floats) -> Floats:
    """Convert rotation matrices Rz Rx Ry to Euler angles (z, x, y) that are continuous from frame to frame."""
    z = np.arctan2(-rotations[..., 0, 1], rotations[..., 1, 1])
    x = np.arcsin(rotations[..., 2, 1].clip(-1, 1))
    y = np.arctan2(-rotations[..., 2, 0], rotations[..., 2, 2])
    angles = np.stack([-z, x, -y], axis=-1)  # mirroring x reverses the rotations about z and y
    return np.asarray(np.degrees(np.unwrap(angles, axis=0)))
