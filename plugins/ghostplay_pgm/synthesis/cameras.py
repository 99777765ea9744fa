"""Pinhole cameras. Camera space, like world space, has x right, y up and z forward. Image rows count downwards.

Every `size` is an image's (width, height) in pixels.
"""

import math
from collections.abc import Mapping

import numpy as np
from attrs import frozen

from ghostplay import ConfigError, Floats, Motion, Part, axes_of, poses_along

Vector = tuple[float, float, float]
Pose = tuple[float, float, float, float, float, float, float]  # a position in metres, and a quaternion

# Preset cameras: the azimuth in degrees, the elevation in degrees, and the distance in metres.
VIEWS = {"behind": (20, 15, 3.0), "front": (155, 12, 3.2), "side": (90, 10, 3.2), "above": (10, 48, 3.4)}

_FOCAL_LENGTH = 1.2  # as a multiple of the image's height
_FOCUS_HEIGHT_M = 1.05
_FOCUS_AHEAD_M = 0.3  # of a single player, whose hands are in front
_NEAR_PLANE_M = 0.05
_MAX_DISTANCE_M = 50


@frozen(kw_only=True)
class Camera:
    """A pinhole camera that looks along its z axis.

    Attributes:
        pose: The camera's position and rotation in the world.
        focal_px: The focal length.
        centre_px: The principal point, as a column and a row.
    """

    pose: Pose
    focal_px: float
    centre_px: tuple[float, float]

    def __attrs_post_init__(self) -> None:
        if not self.focal_px > 0:
            raise ValueError("'focal_px' must be above 0")

    @property
    def origin(self) -> Floats:
        """The camera's position in the world."""
        return np.array(self.pose[:3], np.float32)

    def ray_directions(self, columns: Floats, rows: Floats) -> Floats:
        """Return unit rays through a grid of pixels, (rows * columns, 3). The first pixel's centre is (0.5, 0.5)."""
        x, y = np.meshgrid(columns - self.centre_px[0], self.centre_px[1] - rows)
        local = np.stack([x, y, np.full_like(x, self.focal_px)], -1).reshape(-1, 3)
        directions = local / np.linalg.norm(local, axis=1, keepdims=True)
        return np.asarray(directions @ axes_of(np.array(self.pose)), np.float32)

    def project(self, points: Floats) -> Floats:
        """Project world points, (..., 3), to (column, row). A point behind the camera lands far out on its side."""
        local = (points - self.origin) @ axes_of(np.array(self.pose)).T
        depths_m = local[..., 2:].clip(_NEAR_PLANE_M)
        return np.asarray(self.centre_px + self.focal_px * local[..., :2] * (1, -1) / depths_m)


def focus_point(motions: Mapping[str, Motion]) -> Floats:
    """Return the point that a camera should look at: the mean position of the characters, at about waist height.

    For a lone player, the point is moved forward to where the hands are.
    """
    x, _, z = np.mean([motion.poses[:, Part.HEAD, :3].mean(0) for motion in motions.values()], axis=0)
    return np.array([x, _FOCUS_HEIGHT_M, z + _FOCUS_AHEAD_M * (len(motions) == 1)])


def parse_camera(text: str, focus: Floats, size: tuple[int, int]) -> Camera:
    """Return a camera that looks at `focus`, from a name in VIEWS or a position as "X,Y,Z".

    Raises:
        ConfigError: The text is neither, or the position is below the floor, too far away, or right over `focus`.
    """
    if text.casefold() in VIEWS:
        return orbit_camera(focus, *VIEWS[text.casefold()], size)
    try:
        x, y, z = map(float, text.split(","))
    except ValueError:
        raise ConfigError(f"unknown camera {text!r}; choose from: {', '.join(VIEWS)}, or a position as X,Y,Z") from None
    horizontal_distance_m = math.hypot(x - focus[0], z - focus[2])
    if not (0 < y < _MAX_DISTANCE_M and 0.1 < horizontal_distance_m < _MAX_DISTANCE_M):
        raise ConfigError(
            f"camera {text!r}: must be above the floor, within {_MAX_DISTANCE_M} m, and not directly over the players"
        )
    return _look_at(np.array([x, y, z]), focus, size)


def orbit_camera(
    focus: Floats, azimuth_deg: float, elevation_deg: float, distance_m: float, size: tuple[int, int]
) -> Camera:
    """Return a camera that looks at `focus`. An azimuth of 0 is behind the player, and 90 is on the right."""
    azimuth, elevation = np.radians([azimuth_deg, elevation_deg])
    direction = np.array([np.sin(azimuth) * np.cos(elevation), np.sin(elevation), -np.cos(azimuth) * np.cos(elevation)])
    return _look_at(focus + distance_m * direction, focus, size)


def _look_at(position: Floats, focus: Floats, size: tuple[int, int]) -> Camera:
    """Return an upright camera at `position` that looks at `focus`."""
    width, height = size
    pose = poses_along(position, focus - position, np.array([0, 1.0, 0])).round(5)
    return Camera(pose=tuple(pose.tolist()), focal_px=_FOCAL_LENGTH * height, centre_px=(width / 2, height / 2))
