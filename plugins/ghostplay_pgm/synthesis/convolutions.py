"""The style encoder (section 3.1.2) and the enhancer (section 3.1.5)."""

import torch
from torch import Tensor, nn
from torch.nn import functional

from ghostplay_pgm.demodulation import Demodulated
from ghostplay_pgm.synthesis.fields import RendererConfig

ENCODED_SIZE = 16, 28  # rows and columns of the encoder's features

_LEVELS = 3


def _convolution(inputs: int, outputs: int, stride: int = 1) -> nn.Module:
    return nn.Sequential(nn.Conv2d(inputs, outputs, 3, stride, 1), nn.LeakyReLU(0.1))


class StyleEncoder(nn.Module):
    def __init__(self, shape: RendererConfig) -> None:
        super().__init__()
        width = shape.width
        self.features = nn.Sequential(_convolution(3, width, 2), _convolution(width, width, 2))
        self.residual = nn.Sequential(_convolution(width, width), _convolution(width, width))
        self.project = nn.Sequential(
            nn.Linear(2 * width, 4 * width), nn.LeakyReLU(0.1), nn.Linear(4 * width, shape.style)
        )

    def forward(self, pictures: Tensor, regions: Tensor) -> Tensor:
        """A code for each of `regions`, (batch, n, *ENCODED_SIZE), from its own features and the whole picture's."""
        small = functional.adaptive_avg_pool2d(pictures, (4 * ENCODED_SIZE[0], 4 * ENCODED_SIZE[1]))
        features = self.features(4 * (small - 0.5))
        features, regions = (features + self.residual(features)).flatten(2).mT, regions.flatten(2)
        pooled = regions @ features / regions.sum(-1, keepdim=True).clamp(min=1)
        codes: Tensor = self.project(torch.cat([pooled, features.mean(1, keepdim=True).expand_as(pooled)], -1))
        return codes


class Enhancer(nn.Module):
    """A UNet, which adds to the fields' radiance what they cannot draw: shadows, glow and smooth edges."""

    def __init__(self, shape: RendererConfig) -> None:
        super().__init__()
        width, wide = shape.width, 2 * shape.width
        self.first = _convolution(shape.outputs, width)
        self.down = nn.ModuleList(_convolution(wide if level else width, wide, 2) for level in range(_LEVELS))
        self.styled = nn.ModuleList(Demodulated(wide, wide, shape.style) for _ in range(_LEVELS))
        self.up = nn.ModuleList(_convolution(wide, wide if level else width) for level in range(_LEVELS))
        self.last = nn.Sequential(_convolution(width, width), out := nn.Conv2d(width, 3, 1))
        nn.init.zeros_(out.weight)

    def forward(self, features: Tensor, codes: Tensor) -> Tensor:
        levels = [self.first(features.contiguous(memory_format=torch.channels_last))]
        for down, styled in zip(self.down, self.styled, strict=True):
            found = down(levels[-1])
            levels.append(found + styled(found.flatten(2).mT, codes).mT.reshape(found.shape).relu())
        found = levels.pop()
        for up in reversed([*self.up]):
            finer = levels.pop()
            found = finer + functional.interpolate(up(found), finer.shape[-2:], mode="bilinear")
        picture: Tensor = features[:, :3] + self.last(found)
        return picture
