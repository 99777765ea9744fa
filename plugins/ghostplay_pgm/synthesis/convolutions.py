"""A neural renderer's style encoder and image enhancer (Menapace et al., 2024, sections 3.1.2 and 3.1.5).

A style code is a latent vector that describes an object's appearance.
"""

import torch
from torch import Tensor, nn
from torch.nn import functional

from ghostplay_pgm.demodulation import DemodulatedLinear
from ghostplay_pgm.synthesis.fields import RendererConfig

FEATURE_MAP_SIZE = (16, 28)  # the style encoder's rows and columns

_UNET_DEPTH = 3


def _conv_block(in_channels: int, out_channels: int, stride: int = 1) -> nn.Module:
    """Create a 3x3 convolution followed by a leaky ReLU."""
    return nn.Sequential(nn.Conv2d(in_channels, out_channels, 3, stride, 1), nn.LeakyReLU(0.1))


class StyleEncoder(nn.Module):
    """Computes a style code for each region of an image, from features pooled over it and over the whole image."""

    def __init__(self, config: RendererConfig) -> None:
        super().__init__()
        width = config.width
        self.features = nn.Sequential(_conv_block(3, width, 2), _conv_block(width, width, 2))
        self.residual = nn.Sequential(_conv_block(width, width), _conv_block(width, width))
        self.project = nn.Sequential(
            nn.Linear(2 * width, 4 * width), nn.LeakyReLU(0.1), nn.Linear(4 * width, config.style)
        )

    def forward(self, images: Tensor, masks: Tensor) -> Tensor:
        """Return style codes, (batch, regions, style size).

        Args:
            images: (batch, 3, rows, columns), from 0 to 1.
            masks: (batch, regions, *FEATURE_MAP_SIZE), which is 1 inside each region.
        """
        resized = functional.adaptive_avg_pool2d(images, (4 * FEATURE_MAP_SIZE[0], 4 * FEATURE_MAP_SIZE[1]))
        features = self.features(4 * (resized - 0.5))
        features = (features + self.residual(features)).flatten(2).mT
        masks = masks.flatten(2)
        region_means = masks @ features / masks.sum(-1, keepdim=True).clamp(min=1)
        image_means = features.mean(1, keepdim=True).expand_as(region_means)
        styles: Tensor = self.project(torch.cat([region_means, image_means], -1))
        return styles


class Enhancer(nn.Module):
    """A U-Net that adds what the radiance fields cannot render: shadows, glow and anti-aliasing."""

    def __init__(self, config: RendererConfig) -> None:
        super().__init__()
        width = config.width
        inner = 2 * width
        self.first = _conv_block(config.outputs, width)
        self.down = nn.ModuleList(_conv_block(inner if level else width, inner, 2) for level in range(_UNET_DEPTH))
        self.styled = nn.ModuleList(DemodulatedLinear(inner, inner, config.style) for _ in range(_UNET_DEPTH))
        self.up = nn.ModuleList(_conv_block(inner, inner if level else width) for level in range(_UNET_DEPTH))
        last_block = _conv_block(width, width)
        to_rgb = nn.Conv2d(width, 3, 1)
        nn.init.zeros_(to_rgb.weight)
        self.last = nn.Sequential(last_block, to_rgb)

    def forward(self, features: Tensor, styles: Tensor) -> Tensor:
        """Turn rendered features into RGB images, (batch, 3, rows, columns).

        Args:
            features: (batch, channels, rows, columns). The first three channels are colour, which the U-Net corrects.
            styles: (batch, style size): the style code that modulates its layers for each image.
        """
        skips = [self.first(features.contiguous(memory_format=torch.channels_last))]
        for down, styled in zip(self.down, self.styled, strict=True):
            hidden = down(skips[-1])
            skips.append(hidden + styled(hidden.flatten(2).mT, styles).mT.reshape(hidden.shape).relu())
        hidden = skips.pop()
        for up in reversed(list(self.up)):
            skip = skips.pop()
            hidden = skip + functional.interpolate(up(hidden), skip.shape[-2:], mode="bilinear")
        images: Tensor = features[:, :3] + self.last(hidden)
        return images
