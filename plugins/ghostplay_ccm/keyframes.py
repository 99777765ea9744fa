"""From decoded keyframes to frames that go on from the motion just played."""

import functools

import numpy as np

from ghostplay import Floats

_JOIN_FRAMES = 10  # the gap between the present pose and the decoded one is closed over this many


def frames_of(keyframes: Floats, history: Floats, stride: int) -> Floats:
    """`keyframes`, (plans, 1 + T, 3, 9), and the last of `history` are both now. Returns (plans, T * stride, 3, 9)."""
    plans, count = keyframes.shape[:2]
    progress = (stride * np.arange(count, dtype=np.float32) / _JOIN_FRAMES).clip(max=1)[:, None, None]
    joined = keyframes + (history[-1] - keyframes[:, :1]) * (1 - progress * progress * (3 - 2 * progress))
    knots = np.concatenate([np.broadcast_to(history[-2], joined[:, :1].shape), joined, joined[:, -1:]], axis=1)
    frames: Floats = _splines(count - 1, stride) @ knots.reshape(plans, count + 2, -1)
    return frames.reshape(plans, -1, *history.shape[1:])


@functools.cache
def _splines(spans: int, stride: int) -> Floats:
    """Catmull-Rom weights, (frames, knots). Straight lines would cut the corners of a fast swing."""
    u = np.arange(1, stride + 1) / stride
    basis = np.array([[0, 2, 0, 0], [-1, 0, 1, 0], [2, -5, 4, -1], [-1, 3, -3, 1]]) / 2
    weights = np.zeros((spans * stride, spans + 3), np.float32)
    for span in range(spans):
        weights[span * stride : (span + 1) * stride, span : span + 4] = np.vander(u, 4, increasing=True) @ basis
    return weights
