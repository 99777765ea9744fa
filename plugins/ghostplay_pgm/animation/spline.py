"""Interpolates known values with a cubic Hermite spline, so that a motion model need only generate a residual."""

import torch
from torch import Tensor

_TIME_SCALE_S = 0.1  # the spline says little about frames much farther than this from any known one


def fit_spline(values: Tensor, is_known: Tensor, step_s: Tensor) -> tuple[Tensor, Tensor]:
    """Interpolate each feature through its known frames.

    Args:
        values: (batch, frames, features).
        is_known: (batch, frames, features): which of the values are given.
        step_s: (batch,): the time between frames.

    Returns:
        The spline, and a scale by which to multiply the generated residual, both shaped like `values`. The spline is
        constant before the first known frame and after the last, and 0 if there is none. The scale is 0 at known
        frames, and nears 1 far from any.
    """
    frame_count = values.shape[1]
    frames = torch.arange(frame_count, device=values.device)[:, None].expand_as(is_known)
    values = values * is_known
    # The nearest known frame at or before each frame, and at or after it.
    previous_known = torch.where(is_known, frames, -1).cummax(1).values
    next_known = torch.where(is_known, frames, frame_count).flip(1).cummin(1).values.flip(1)
    has_previous = previous_known >= 0
    has_next = next_known < frame_count

    # A knot's slope is the finite difference between its neighbouring knots, and is one-sided at the ends.
    before = torch.cat([previous_known[:, :1], previous_known[:, :-1]], 1)
    before = torch.where(before >= 0, before, frames)
    after = torch.cat([next_known[:, 1:], next_known[:, -1:]], 1)
    after = torch.where(after < frame_count, after, frames)
    slopes = (values.gather(1, after) - values.gather(1, before)) / (after - before).clamp(min=1)

    left = torch.where(has_previous, previous_known, next_known).clamp(max=frame_count - 1)
    right = torch.where(has_next, next_known, left)
    span = right - left
    t = ((frames - left) / span.clamp(min=1)).clamp(0, 1)
    start = values.gather(1, left)
    slope_term = slopes.gather(1, left) * (1 - t) - slopes.gather(1, right) * t
    spline = start + (values.gather(1, right) - start) * t * t * (3 - 2 * t) + span * t * (1 - t) * slope_term

    proximity = has_previous / (frames - previous_known).clamp(min=1) + has_next / (next_known - frames).clamp(min=1)
    return spline, torch.tanh(step_s[:, None, None] / _TIME_SCALE_S / proximity) * ~is_known
