"""Pinhole cameras. Like the room, one has x right, y up and z forward; a picture's rows go down."""

import math
from collections.abc import Mapping

import numpy as np
from attrs import frozen

from ghostplay import ConfigError, Floats, Motion, Part, axes_of, poses_along

Vector = tuple[float, float, float]
Pose = tuple[float, float, float, float, float, float, float]

# From the action: degrees round from behind towards the right, degrees up, and metres.
VIEWS = {"behind": (20, 15, 3.0), "front": (155, 12, 3.2), "side": (90, 10, 3.2), "above": (10, 48, 3.4)}

_FOCAL = 1.2  # in heights of the picture
_FOCUS_M, _AHEAD_M = 1.05, 0.3
_NEAREST_M = 0.05


@frozen(kw_only=True)
class Camera:
    pose: Pose
    focal_px: float
    centre_px: tuple[float, float]

    def __attrs_post_init__(self) -> None:
        if not self.focal_px > 0:
            raise ValueError("'focal_px' must be above 0")

    @property
    def origin(self) -> Floats:
        return np.array(self.pose[:3], np.float32)

    def rays(self, columns: Floats, rows: Floats) -> Floats:
        """(rows * columns, 3), of length 1. The first pixel's middle is at (0.5, 0.5)."""
        x, y = np.meshgrid(columns - self.centre_px[0], self.centre_px[1] - rows)
        local = np.stack([x, y, np.full_like(x, self.focal_px)], -1).reshape(-1, 3)
        units = local / np.linalg.norm(local, axis=1, keepdims=True)
        return np.asarray(units @ axes_of(np.array(self.pose)), np.float32)

    def pixels(self, points: Floats) -> Floats:
        """From (..., 3) to a column and a row. What is behind the camera goes far out to its side."""
        local = (points - self.origin) @ axes_of(np.array(self.pose)).T
        return np.asarray(self.centre_px + self.focal_px * local[..., :2] * (1, -1) / local[..., 2:].clip(_NEAREST_M))


def focus_of(motions: Mapping[str, Motion]) -> Floats:
    x, _, z = np.mean([one.poses[:, Part.HEAD, :3].mean(0) for one in motions.values()], axis=0)
    return np.array([x, _FOCUS_M, z + _AHEAD_M * (len(motions) == 1)])


def camera_named(name: str, focus: Floats, size: tuple[int, int]) -> Camera:
    """One of VIEWS, or a place as X,Y,Z."""
    if name.casefold() in VIEWS:
        return orbiting(focus, *VIEWS[name.casefold()], size)
    try:
        x, y, z = map(float, name.split(","))
    except ValueError:
        raise ConfigError(f"unknown camera {name!r}; choose from: {', '.join(VIEWS)}, or a place as X,Y,Z") from None
    if not (0 < y < 50 and 0.1 < math.hypot(x - focus[0], z - focus[2]) < 50):
        raise ConfigError(f"camera {name!r}: must be above the floor, within 50 m, and not right over the players")
    return _looking(np.array([x, y, z]), focus, size)


def orbiting(focus: Floats, round_deg: float, up_deg: float, distance_m: float, size: tuple[int, int]) -> Camera:
    turn, tilt = np.radians([round_deg, up_deg])
    away = np.array([np.sin(turn) * np.cos(tilt), np.sin(tilt), -np.cos(turn) * np.cos(tilt)])
    return _looking(focus + distance_m * away, focus, size)


def _looking(place: Floats, focus: Floats, size: tuple[int, int]) -> Camera:
    pose = poses_along(place, focus - place, np.array([0, 1.0, 0])).round(5)
    return Camera(pose=(*pose.tolist(),), focal_px=_FOCAL * size[1], centre_px=(size[0] / 2, size[1] / 2))
