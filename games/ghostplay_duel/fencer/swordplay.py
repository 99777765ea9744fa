"""Where the fencer holds the sword. A grip is six numbers: the hilt's place, and a vector along the blade."""

import math

import numpy as np

from ghostplay import Floats
from ghostplay_duel.fencer.skeleton import HEIGHT_M, UPRIGHT_HEAD, poses_of, unit

SWORD_M = 0.9  # from the leading hand to the tip
CHEST = 0.76  # what both sides aim at, as a share of the height
GUARD = np.array([0.03, 1.12, 0.28, 0, 0.82, 0.57])
BLOCKED_AT = math.radians(-24)  # a cut is best met here: it has not reached the body, and the blade is near it

_PIVOT, _ARM_M, _ARM_SHARE = np.array([0, CHEST * HEIGHT_M, 0.12]), 0.5, 0.8
_WIND_UP, _WIND_UP_BELOW, _FOLLOW = map(math.radians, (100, 75, 45))
_LEAN = np.array([0.15, 0.05, 0.25])  # the head goes this share of the hands' way from the guard
_BLOCK_ASIDE_M, _BLOCK_AHEAD_M, _BLOCK_ALONG_M, _BLOCK_TILT = 0.39, 0.4, 0.36, 0.25


def distance_m(height_m: float) -> float:
    """How far the fencer stands from a player of this height: as far as both can reach."""
    return 0.85 + 0.6 * min(height_m / HEIGHT_M, 1)


def cut(target: Floats, heading: float, angles: Floats) -> Floats:
    """(angles, 6): the grips of a cut through a target. Its heading is from +x towards +y, and it is there at 0."""
    forward, onward = unit(target - _PIVOT), np.array([math.cos(heading), math.sin(heading), 0])
    onward = unit(onward - onward.dot(forward) * forward)
    arms, blades = (
        np.outer(np.cos(own), forward) + np.outer(np.sin(own), onward) for own in (_ARM_SHARE * angles, angles)
    )
    return np.hstack([_PIVOT + _ARM_M * arms, blades])


def cut_angles(heading: float, frames: int) -> Floats:
    """From the wind-up to the end of the follow-through. From below, the floor leaves less room."""
    wind_up = float(np.interp(math.sin(heading), [0, 1], [_WIND_UP, _WIND_UP_BELOW]))
    return (wind_up + _FOLLOW) * eased(frames) - wind_up


def block(sides: Floats) -> Floats:
    """(..., 6): the grips that stop cuts from these sides, which are unit vectors (..., 2).

    The blade lies a quarter turn on from the side, so that neighbouring blocks are alike: tip up on the right, level
    overhead, and hanging on the left.
    """
    x, y = np.moveaxis(sides, -1, 0)
    blades = unit(np.stack([-y, x, np.full_like(x, _BLOCK_TILT)], axis=-1))
    places = np.stack([_BLOCK_ASIDE_M * x, _PIVOT[1] + _BLOCK_ASIDE_M * y, np.full_like(x, _BLOCK_AHEAD_M)], axis=-1)
    return np.concatenate([places - _BLOCK_ALONG_M * blades, blades], axis=-1)


def shift(start: Floats, end: Floats, frames: int) -> Floats:
    """(frames, 6): from rest to rest. The blade turns by way of the front, and never through the fencer."""
    shares = eased(frames)[:, None]
    grips = start + shares * (end - start)
    grips[:, 5:] += shares * (1 - shares) * (1 - unit(start[3:]).dot(unit(end[3:])))
    return np.asarray(grips)


def eased(frames: int) -> Floats:
    """From just over 0 to 1."""
    u = np.arange(1, frames + 1) / frames
    return np.asarray(u * u * (3 - 2 * u))


def swords_of(grips: Floats) -> Floats:
    """(frames, 2, 3): the hilt and the tip."""
    return np.stack([grips[:, :3], grips[:, :3] + SWORD_M * unit(grips[:, 3:])], axis=1)


def body_poses(grips: Floats, pushed_m: Floats | float = 0.0, strides_m: Floats | float = 0.0) -> Floats:
    """(frames, POINTS, 3): the whole body's poses, with the head and hands pushed aside by a blow."""
    heads = UPRIGHT_HEAD + _LEAN * (grips[:, :3] - GUARD[:3]) + pushed_m
    return poses_of(heads, swords_of(grips) + np.broadcast_to(pushed_m, heads.shape)[:, None], strides_m)


def facing(points: Floats, distance_m: float) -> Floats:
    """Points, (..., 3), as someone sees them who stands that far ahead and faces this way."""
    return np.asarray(points * (-1, 1, -1) + (0, 0, distance_m))
