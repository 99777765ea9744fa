"""Objects and poses as tokens. An object's position encoding is of its time, and a pose's is of its index."""

import math
from collections.abc import Mapping

import torch
from torch import Tensor, nn

from ghostplay_ccm.design import Design
from ghostplay_ccm.network.layout import rounded_up
from ghostplay_ccm.network.transformer import Tokens, mlp
from ghostplay_ccm.segments import Sight

_PERIODS_S = 0.15, 8.0
_PERIODS_OF_INDEX = 3.0, 100.0
_TIME_WAVES = 24
_FEATURE_WAVES = 4  # with these, the whole numbers up to 8 are as far apart as one-hot codes


def waves(positions: Tensor, width: int, periods: tuple[float, float]) -> Tensor:
    """The sinusoidal position encoding: (..., width)."""
    rates = math.tau / torch.logspace(
        math.log10(periods[0]), math.log10(periods[1]), width // 2, device=positions.device
    )
    phases = positions[..., None] * rates
    return torch.cat([phases.sin(), phases.cos()], dim=-1)


def numbered(tokens: Tensor) -> Tensor:
    """Add the position encoding of its index to each of (rows, tokens, width)."""
    indices = torch.arange(tokens.shape[1], device=tokens.device)
    return tokens + waves(indices, tokens.shape[2], _PERIODS_OF_INDEX).to(tokens.dtype) / 2


def patches(poses: Tensor, length: int) -> Tensor:
    """From (rows, keyframes, ...) to (rows, patches, length, ...); the first keyframe is repeated to fill up."""
    spare = -poses.shape[1] % length
    return torch.unflatten(torch.cat([poses[:, :1]] * spare + [poses], dim=1), 1, (-1, length))


class ObjectTokens(nn.Module):
    """An MLP for each stream."""

    def __init__(self, streams: Mapping[str, int], design: Design, width: int) -> None:
        super().__init__()
        self.names, self.design = list(streams), design
        sizes = ((1 + 2 * _FEATURE_WAVES) * features + _TIME_WAVES for features in streams.values())
        self.mlps = nn.ModuleList(mlp(size, 2 * width, width) for size in sizes)

    def forward(self, sight: Sight) -> list[Tokens]:
        groups = []
        for name, embed in zip(self.names, self.mlps, strict=True):
            due_s, features = (part[:, : self.design.objects] for part in sight[name])
            is_there = due_s < self.design.look_ahead_s
            if not (self.training or is_there.any()):  # in training, every weight needs a gradient
                continue
            due_s, features = due_s[is_there].clamp(min=-_PERIODS_S[1] / 4), features[is_there]
            inputs = torch.cat([_spread(features), waves(due_s, _TIME_WAVES, _PERIODS_S)], dim=-1)
            values = embed(rounded_up(inputs))[: len(inputs)]
            groups.append(Tokens(values + waves(due_s, values.shape[1], _PERIODS_S).to(values.dtype) / 2, is_there))
        return groups


def _spread(features: Tensor) -> Tensor:
    """A feature may be a category, whose neighbours mean nothing alike."""
    turns = torch.arange(1, _FEATURE_WAVES + 1, device=features.device) / (2 * _FEATURE_WAVES + 1)
    phases = (features[..., None] * math.tau * turns).flatten(-2)
    return torch.cat([features.asinh() / 2, phases.sin(), phases.cos()], dim=-1)


class PoseTokens(nn.Module):
    def __init__(self, keyframes: int, design: Design, width: int) -> None:
        super().__init__()
        self.length = min(design.keyframes_per_token, keyframes)
        self.mlp = mlp(27 * self.length, 2 * width, width)

    def forward(self, poses: Tensor) -> Tokens:
        return Tokens.full(numbered(self.mlp(patches(poses, self.length).flatten(2))))
