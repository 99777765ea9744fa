"""Head and hand motion: float32, metres and seconds, x right, y up, z forward."""

from collections.abc import Mapping, Sequence
from enum import IntEnum

import numpy as np
from attrs import evolve, field, frozen
from numpy.typing import ArrayLike

from ghostplay._types.finding import Suspect
from ghostplay._util.arrays import Floats

POSE_SHAPE = (3, 7)  # a Part; its position and its rotation as a quaternion x, y, z, w


class Part(IntEnum):
    """A tracked device, and its index in a pose. What a hand holds points along its local +z."""

    HEAD = 0
    LEFT = 1
    RIGHT = 2


def axes_of(poses: Floats) -> Floats:
    """Return where the local x, y and z of some poses point, as rows: from (..., 7) to (..., 3, 3)."""
    x, y, z, w = np.moveaxis(poses[..., 3:], -1, 0)
    right = 1 - 2 * (y * y + z * z), 2 * (x * y + w * z), 2 * (x * z - w * y)
    up = 2 * (x * y - w * z), 1 - 2 * (x * x + z * z), 2 * (y * z + w * x)
    forward = 2 * (x * z + w * y), 2 * (y * z - w * x), 1 - 2 * (x * x + y * y)
    return np.stack([*right, *up, *forward], axis=-1).reshape(*x.shape, 3, 3)


def poses_along(places: Floats, forwards: Floats, ups: Floats) -> Floats:
    """Return the poses, (..., 7), whose local z and y point these ways. Each argument is (..., 3).

    The two axes need be neither square nor of length 1: the forward one, along the tool, is kept.
    """
    # Long rows are much quicker to work on.
    forward, up = (np.ascontiguousarray(axis.reshape(-1, 3).T) for axis in (forwards, ups))
    right = _unit(_cross(up, forward := _unit(forward)))
    rotations = _quaternions(right, _cross(forward, right), forward).T.reshape(*places.shape[:-1], 4)
    return np.concatenate([places, rotations], axis=-1)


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


def _float32(values: ArrayLike) -> Floats:
    return np.ascontiguousarray(values, np.float32)


@frozen(eq=False, kw_only=True)
class Body:
    """The joints behind a motion, from a tracker that has any."""

    joints: tuple[str, ...]
    parents: tuple[int, ...]  # -1 for the root, which is first; a parent comes before its children
    poses: Floats = field(converter=_float32)  # (frames, joints, 7), in the room; unturned when standing straight
    radii_m: tuple[float, ...] = ()  # of the limb that leads from each joint's parent to it
    effort: Mapping[str, Floats] = field(factory=dict)  # each (frames,); its name ends in its unit, as in work_kj
    setbacks: tuple[Suspect, ...] = ()  # where it could not follow; one that names an incident is that incident


@frozen(eq=False)
class Motion:
    """Poses of the head and both hands over song time. `len` counts its frames, and a slice takes some.

    A pose is a position in metres (x right, y up, z forward), then a rotation as a quaternion x, y, z, w. Its three
    rows are indexed by Part. Other shapes raise ValueError.
    """

    times_s: Floats = field(converter=_float32)  # (frames,)
    poses: Floats = field(converter=_float32)  # (frames, 3, 7)
    body: Body | None = field(default=None, kw_only=True)
    # A generator sets this where the legs must keep clear too: a body then steps after its head, and does not lean.
    steps_aside: bool = field(default=False, kw_only=True)

    def __attrs_post_init__(self) -> None:
        if self.poses.shape != (len(self.times_s), *POSE_SHAPE):
            raise ValueError(f"poses must have shape ({len(self.times_s)}, 3, 7), not {self.poses.shape}")

    def __len__(self) -> int:
        return len(self.times_s)

    def __getitem__(self, frames: slice) -> "Motion":
        body = self.body
        if body is not None:
            effort = {name: values[frames] for name, values in body.effort.items()}
            body = evolve(body, poses=body.poses[frames], effort=effort)
        return Motion(self.times_s[frames], self.poses[frames], body=body, steps_aside=self.steps_aside)

    def places_at(self, times_s: ArrayLike) -> Floats:
        """Return where each Part is at some times, going straight between frames: from (...) to (..., 3, 3).

        Before the first frame and after the last, that is NaN.
        """
        times_s, own_s = np.asarray(times_s, float), self.times_s.astype(float)
        if not len(self):
            return np.full((*times_s.shape, 3, 3), np.nan)
        later = np.minimum(own_s.searchsorted(times_s), len(self) - 1)
        earlier = np.maximum(later - 1, 0)
        back = (own_s[later] - times_s) / np.maximum(own_s[later] - own_s[earlier], 1e-9)
        back = np.where((own_s[0] <= times_s) & (times_s <= own_s[-1]), back, np.nan)[..., None, None]
        return np.asarray((1 - back) * self.poses[later, :, :3] + back * self.poses[earlier, :, :3])

    def at(self, times_s: ArrayLike) -> "Motion":
        """Return the head and hand motion at other times, from two frames or more. Beyond its ends it stands still.

        It goes by cubics, which keep the speed of a swing that was recorded sparsely.
        """
        times_s, own_s, poses = np.asarray(times_s, float), self.times_s.astype(float), self.poses.astype(float)
        flips = np.einsum("fpi,fpi->fp", poses[1:, :, 3:], poses[:-1, :, 3:]) < 0
        poses[1:, :, 3:] *= np.where(flips.cumsum(axis=0) % 2, -1, 1)[..., None]
        left = (own_s.searchsorted(times_s, "right") - 1).clip(0, len(own_s) - 2)
        u = ((times_s - own_s[left]) / np.diff(own_s)[left].clip(1e-9)).clip(0, 1)[:, None, None]
        slopes = np.gradient(poses, axis=0)  # by frame and not by time, as recorders' stamps jitter
        start, end, bends = poses[left], poses[left + 1], slopes[left] * (1 - u) - slopes[left + 1] * u
        poses = start + (end - start) * u * u * (3 - 2 * u) + u * (1 - u) * bends
        poses[..., 3:] /= np.linalg.norm(poses[..., 3:], axis=-1, keepdims=True).clip(min=1e-9)
        return Motion(times_s, poses)

    @staticmethod
    def join(pieces: Sequence["Motion"]) -> "Motion":
        """Put the head and hand motion of pieces end to end."""
        times_s, poses = np.concatenate([one.times_s for one in pieces]), np.concatenate([one.poses for one in pieces])
        return Motion(times_s, poses, steps_aside=any(one.steps_aside for one in pieces))


@frozen(eq=False)
class Plans:
    """Candidate motions over the same frames, with poses as in Motion. `len` counts them, and an index takes one."""

    times_s: Floats = field(converter=_float32)  # (frames,)
    poses: Floats = field(converter=_float32)  # (plans, frames, 3, 7)
    has_more: bool = field(default=False, kw_only=True)  # the generator has held back its other plans

    def __attrs_post_init__(self) -> None:
        if self.poses.shape[1:] != (len(self.times_s), *POSE_SHAPE):
            raise ValueError(f"poses must have shape (plans, {len(self.times_s)}, 3, 7), not {self.poses.shape}")

    def __len__(self) -> int:
        return len(self.poses)

    def __getitem__(self, plan: int) -> Motion:
        return Motion(self.times_s, self.poses[plan])
