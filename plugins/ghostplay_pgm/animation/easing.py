"""Blends generated motion into its keyframes, the poses that a user has fixed at single frames.

This is needed because the motion model may treat an unlikely keyframe as an outlier, and ignore it.
"""

import numpy as np
from numpy.typing import NDArray
from torch import Tensor

_RADIUS_FRAMES = 6
_ITERATIONS = 2
_CUBIC_KERNEL = (-1 / 6, 2 / 3, 0, 2 / 3, -1 / 6)  # interpolates a frame from its four neighbours


def ease_into_keyframes(states: Tensor, is_known: NDArray[np.bool_], property_indices: NDArray[np.int64]) -> Tensor:
    """Return the states with the frames around each isolated known frame shifted to pass smoothly through it.

    Args:
        states: (samples, frames, features): each frame's poses as a vector. It is not modified.
        is_known: (frames, properties): which values were given. A property is one position or one rotation.
        property_indices: (features,): the property to which each feature belongs.
    """
    states = states.clone()
    kernel = states.new_tensor(_CUBIC_KERNEL)[:, None]
    is_isolated = np.zeros_like(is_known)
    is_isolated[2:-2] = is_known[2:-2] & ~is_known[1:-3] & ~is_known[3:-1]
    for frame, property_index in np.argwhere(is_isolated).tolist():
        weights = states.new_tensor(_falloff_weights(frame, is_known[:, property_index]))[:, None]
        features = np.flatnonzero(property_indices == property_index)
        for _ in range(_ITERATIONS):
            error = states[:, frame, features] - (kernel * states[:, frame - 2 : frame + 3, features]).sum(1)
            states[..., features] += weights * error[:, None]
    return states


def _falloff_weights(keyframe: int, is_known: NDArray[np.bool_]) -> NDArray[np.float64]:
    """Return a raised-cosine weight for each frame around a keyframe, narrowed so that no known frame moves."""
    offsets = np.arange(len(is_known)) - keyframe
    known_offsets = offsets[is_known]
    radius_before = -known_offsets[known_offsets < 0].max(initial=-_RADIUS_FRAMES)
    radius_after = known_offsets[known_offsets > 0].min(initial=_RADIUS_FRAMES)
    radii = np.where(offsets < 0, radius_before, radius_after)
    return np.asarray(np.cos(np.pi / 2 * (offsets / radii).clip(-1, 1)) ** 2 * (offsets != 0))
