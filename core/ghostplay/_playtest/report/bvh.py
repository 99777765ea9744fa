"""A body's motion as BVH: centimetres, y up and right-handed, so the player faces +z with their left at +x."""

import io
import re
from collections.abc import Iterator

import numpy as np

from ghostplay._types.motion import Body, axes_of
from ghostplay._util.arrays import Floats

_TO_CM = np.array([-100, 100, 100])
_TURNS = "Zrotation Xrotation Yrotation"


def as_bvh(body: Body, times_s: Floats) -> bytes:
    """Frames are taken to be evenly spaced. A joint with no child is an End Site."""
    axes, places = axes_of(body.poses.astype(float)), body.poses[..., :3].astype(float)
    parents = np.array(body.parents)
    offsets = np.einsum("jab,jb->ja", axes[0, parents], places[0] - places[0, parents]) * _TO_CM
    offsets[0] = 0
    turns = axes[:, parents] @ axes.swapaxes(-1, -2)  # (frames, joints, 3, 3), each within its parent
    turns[:, 0] = axes[:, 0].swapaxes(-1, -2)
    moving = [joint for joint in _depth_first(body, 0) if joint in body.parents]
    channels = np.hstack([places[:, 0] * _TO_CM, _angles_deg(turns[:, moving]).reshape(len(places), -1)])

    text = io.StringIO()
    frame_s = np.ptp(times_s) / max(len(times_s) - 1, 1)
    lines = "HIERARCHY", *_joint(body, 0, offsets), "MOTION", f"Frames: {len(channels)}", f"Frame Time: {frame_s:.7f}"
    print(*lines, sep="\n", file=text)
    np.savetxt(text, channels, "%.2f")
    return text.getvalue().encode("ascii")


def _children(body: Body, joint: int) -> list[int]:
    return [child for child, parent in enumerate(body.parents) if parent == joint]


def _depth_first(body: Body, joint: int) -> Iterator[int]:
    yield joint
    for child in _children(body, joint):
        yield from _depth_first(body, child)


def _joint(body: Body, joint: int, offsets: Floats) -> Iterator[str]:
    children, name = _children(body, joint), re.sub(r"\W", "_", body.joints[joint], flags=re.ASCII)
    yield "End Site" if not children else f"JOINT {name}" if joint else f"ROOT {name}"
    yield "{"
    yield "  OFFSET {:.2f} {:.2f} {:.2f}".format(*offsets[joint])
    if children:
        yield f"  CHANNELS 3 {_TURNS}" if joint else f"  CHANNELS 6 Xposition Yposition Zposition {_TURNS}"
    for child in children:
        yield from (f"  {line}" for line in _joint(body, child, offsets))
    yield "}"


def _angles_deg(turns: Floats) -> Floats:
    """The z, x and y of Rz Rx Ry. Mirroring x reverses the turns about z and y."""
    z, y = np.arctan2(-turns[..., 0, 1], turns[..., 1, 1]), np.arctan2(-turns[..., 2, 0], turns[..., 2, 2])
    angles = np.stack([-z, np.arcsin(turns[..., 2, 1].clip(-1, 1)), -y], axis=-1)
    return np.asarray(np.degrees(np.unwrap(angles, axis=0)))
