"""How far decoded chunks, (moments, 1 + keyframes, 3, 9), are from the true ones."""

import torch
from torch import Tensor

from ghostplay import Part, Play
from ghostplay_ccm.design import Design
from ghostplay_ccm.poses import FORWARD, PLACE, PLACE_SCALE
from ghostplay_ccm.segments import Sight

_ALONG_TOOL_M = 0.8  # about where a tool meets its target
_DUE_SPREAD_S = 0.05
_SMALL_MISS_M, _STILL = 0.02, 1e-4


def pose_error(chunks: Tensor, truth: Tensor, place_weight: float, head_weight: float, roll_weight: float) -> Tensor:
    """Equation 4, with places in metres."""
    place = place_weight / PLACE_SCALE**2
    weights = [[head_weight * place, 1, roll_weight], [place, 1, roll_weight], [place, 1, roll_weight]]
    squares = (chunks - truth).square().mean(dim=(0, 1)).view(3, 3, 3).sum(dim=2)  # (parts, place and both axes)
    return (squares * squares.new_tensor(weights)).sum()


def spreads_of(chunks: Tensor) -> Tensor:
    """Each feature's standard deviation over a chunk, as a chunk of one keyframe.

    Where the true motion is uncertain, a small swing has the least squared error. An error in these makes that cost.
    """
    return (chunks.var(dim=1, keepdim=True) + _STILL).sqrt()


def miss_m(chunks: Tensor, truth: Tensor, sight: Sight, design: Design) -> Tensor:
    """The mean distance of a swinging tool from the plane of its true swing, at the times when objects are due.

    That distance decides a strike's outcome, while an error along the swing only changes its timing.
    """
    points, true_points = _tool_points(chunks)[:, 1:-1], _tool_points(truth)
    steps_m = true_points[:, 2:] - true_points[:, :-2]  # (moments, keyframes - 1, hands, 3)
    normals = torch.linalg.cross(truth[:, 1:-1, Part.LEFT :, FORWARD], steps_m)
    swept_m = normals.norm(dim=-1)
    off_m = ((points - true_points[:, 1:-1]) * normals).sum(dim=-1) / (swept_m + 1e-6)
    times_s = torch.arange(1, design.keyframes, device=truth.device) * design.stride / Play.FRAME_HZ
    due_s = torch.cat([objects.due_s for objects in sight.values()], dim=1)
    gaps_s = (due_s[:, None] - times_s[:, None]).abs().amin(dim=-1)
    weights = swept_m * (-((gaps_s / _DUE_SPREAD_S) ** 2) / 2).exp()[..., None]
    return torch.div((weights * (off_m.square() + _SMALL_MISS_M**2).sqrt()).sum(), weights.sum() + 1e-6)


def _tool_points(chunks: Tensor) -> Tensor:
    hands = chunks[:, :, Part.LEFT :]
    return hands[..., PLACE] / PLACE_SCALE + _ALONG_TOOL_M * torch.nn.functional.normalize(hands[..., FORWARD], dim=-1)
