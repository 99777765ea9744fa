"""How the fencer moves the sword: its guard, cuts and blocks.

A grip is six numbers: the hilt's position, and a vector along the blade. The guard is the resting grip. A heading is
the direction in which a cut travels, in radians from +x towards +y. Coordinates are the fencer's own, with the origin
between the feet, facing +z.
"""

import math

import numpy as np

from ghostplay import Floats
from ghostplay_duel.skeleton import HEIGHT_M, UPRIGHT_HEAD, normalise, solve_poses

SWORD_M = 0.9  # from the leading hand to the tip
CHEST_HEIGHT = 0.76  # what both fighters aim at, as a fraction of the other's height
GUARD = np.array([0.03, 1.12, 0.28, 0, 0.82, 0.57])  # the resting grip

_PIVOT = np.array([0, CHEST_HEIGHT * HEIGHT_M, 0.12])  # the hands swing about this point
_ARM_M = 0.5
_ARM_ANGLE_FRACTION = 0.8  # the arms turn this much of the blade's angle, and the wrists do the rest
_WIND_UP_ANGLE = math.radians(100)
_UPWARD_WIND_UP_ANGLE = math.radians(75)  # the floor leaves less room
_FOLLOW_THROUGH_ANGLE = math.radians(45)
_LEAN = np.array([0.15, 0.05, 0.25])  # along each axis, the head moves this fraction of the hands' offset from guard

# A block crosses the cut at this distance to the side and in front, and this far along the blade.
_BLOCK_SIDE_M = 0.39
_BLOCK_FRONT_M = 0.4
_BLOCK_ALONG_BLADE_M = 0.36
_BLOCK_FORWARD_TILT = 0.25


def fighting_distance_m(player_height_m: float) -> float:
    """Return how far the fencer stands from a player of this height: the farthest at which both can reach."""
    return 0.85 + 0.6 * min(player_height_m / HEIGHT_M, 1)


def cut_grips(target: Floats, heading: float, angles: Floats) -> Floats:
    """Return the grips, (angles, 6), at some angles along a cut. At angle 0 the blade points at the target."""
    forward = normalise(target - _PIVOT)
    travel = np.array([math.cos(heading), math.sin(heading), 0])
    travel = normalise(travel - travel.dot(forward) * forward)

    def directions(turns: Floats) -> Floats:
        return np.asarray(np.outer(np.cos(turns), forward) + np.outer(np.sin(turns), travel))

    return np.hstack([_PIVOT + _ARM_M * directions(_ARM_ANGLE_FRACTION * angles), directions(angles)])


def cut_angles(heading: float, frames: int) -> Floats:
    """Return a cut's angle at each frame, from the wind-up to the end of the follow-through."""
    wind_up = float(np.interp(math.sin(heading), [0, 1], [_WIND_UP_ANGLE, _UPWARD_WIND_UP_ANGLE]))
    return (wind_up + _FOLLOW_THROUGH_ANGLE) * _smoothstep(frames) - wind_up


def block_grips(sides: Floats) -> Floats:
    """Return the grips, (..., 6), that block cuts from these sides, which are unit vectors in x and y, (..., 2).

    The blade points 90 degrees anticlockwise from the side's vector, so neighbouring blocks are alike: tip up on the
    right, level overhead, and tip down on the left.
    """
    x, y = np.moveaxis(sides, -1, 0)
    blades = normalise(np.stack([-y, x, np.full_like(x, _BLOCK_FORWARD_TILT)], axis=-1))
    crossings = np.stack([_BLOCK_SIDE_M * x, _PIVOT[1] + _BLOCK_SIDE_M * y, np.full_like(x, _BLOCK_FRONT_M)], axis=-1)
    return np.concatenate([crossings - _BLOCK_ALONG_BLADE_M * blades, blades], axis=-1)


def blend_grips(start: Floats, end: Floats, frames: int) -> Floats:
    """Ease from one grip to another, (frames, 6). The blade turns by way of the front, never through the fencer."""
    progress = _smoothstep(frames)[:, None]
    grips = start + progress * (end - start)
    # Add a forward (z) component to the blade in mid-blend, more the farther apart its two directions are.
    grips[:, 5:] += progress * (1 - progress) * (1 - normalise(start[3:]).dot(normalise(end[3:])))
    return np.asarray(grips)


def _smoothstep(frames: int) -> Floats:
    """Return a value for each frame that eases from just over 0 to 1."""
    progress = np.arange(1, frames + 1) / frames
    return np.asarray(progress * progress * (3 - 2 * progress))


def grips_to_swords(grips: Floats) -> Floats:
    """Convert grips to the positions of the hilt and the tip, (frames, 2, 3)."""
    return np.stack([grips[:, :3], grips[:, :3] + SWORD_M * normalise(grips[:, 3:])], axis=1)


def body_poses(grips: Floats, knockback_m: Floats | float = 0.0, strides_m: Floats | float = 0.0) -> Floats:
    """Return the whole body's poses for some grips, as (frames, points, 3): the joints, hilt and tip.

    Args:
        grips: (frames, 6).
        knockback_m: (frames, 3): how far a blow pushes the head and the hands.
        strides_m: (frames,): moves the right foot forward and the left foot back.
    """
    heads = UPRIGHT_HEAD + _LEAN * (grips[:, :3] - GUARD[:3]) + knockback_m
    swords = grips_to_swords(grips) + np.broadcast_to(knockback_m, heads.shape)[:, None]
    return solve_poses(heads, swords, strides_m)


def to_opposite_frame(points: Floats, distance_m: float) -> Floats:
    """Convert points, (..., 3), to the coordinates of a fighter who stands this far ahead and faces the fencer."""
    return np.asarray(points * (-1, 1, -1) + (0, 0, distance_m))
