"""The paper's pose difference (its equation 1): the area between two poses' bones."""

import itertools

import numpy as np

from ghostplay import Floats
from ghostplay_duel.fencer.skeleton import BONES, HILT, TIP

_STARTS, _ENDS = np.array([*(bone[:2] for bone in BONES), (HILT, TIP)]).T


def pose_difference_m2(first: Floats, second: Floats) -> Floats:
    """From two arrays of poses, (..., POINTS, 3), to (...). The sword counts as a bone."""
    corners = first[..., _STARTS, :], first[..., _ENDS, :], second[..., _ENDS, :], second[..., _STARTS, :]
    middles = np.mean(corners, axis=0)
    sides = itertools.pairwise((*corners, corners[0]))
    areas_m2 = [np.linalg.norm(np.cross(start - middles, end - middles), axis=-1) / 2 for start, end in sides]
    return np.asarray(np.sum(areas_m2, axis=(0, -1)))
