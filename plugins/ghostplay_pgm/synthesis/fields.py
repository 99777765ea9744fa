"""An object's radiance field, stored on a voxel grid or a plane (Menapace et al., 2024, section 3.1.3)."""

from collections.abc import Sequence

import torch
from attrs import frozen
from torch import Tensor, nn
from torch.nn import functional

from ghostplay import within
from ghostplay_pgm.demodulation import DemodulatedLinear

_GRID_GAIN = 8.0  # few rays reach any one cell, so cells need a higher effective learning rate than the networks
_NOISE_CHANNELS = 32


@frozen(kw_only=True)
class RendererConfig:
    """The neural renderer's size. The defaults follow appendix D.1 of Menapace et al. (2024).

    Attributes:
        features: The number of features in a grid cell.
        hidden: The hidden width of each field's MLP.
        outputs: The number of rendered channels. The first three are the colour.
        style: The size of a style code, which describes an object's appearance.
        body_cells: The resolution of a body's voxel grid, along each side.
        rigid_cells: The resolution of a rigid object's voxel grid.
        weight_cells: The resolution of each bone's grid of skinning weights.
        plane_cells: The resolution of the floor's grid.
        body_samples: The number of samples along a ray through a body.
        rigid_samples: The number of samples along a ray through a rigid object.
        convolved: Generate each grid from fixed noise by convolutions. Otherwise its cells are learned directly.
        width: The number of channels in the two CNNs, which encode an image's style and refine the rendered image.
    """

    features: int = within(64, 1, 1024)
    hidden: int = within(64, 1, 1024)
    outputs: int = within(19, 3, 1024)
    style: int = within(64, 1, 1024)
    body_cells: int = within(32, 4, 256)
    rigid_cells: int = within(32, 4, 256)
    weight_cells: int = within(32, 4, 256)
    plane_cells: int = within(256, 4, 4096)
    body_samples: int = within(32, 2, 512)
    rigid_samples: int = within(16, 2, 512)
    convolved: bool = True
    width: int = within(64, 2, 1024)


class FeatureGrid(nn.Module):
    """A learned 2D or 3D grid of features, whose coordinates run from -1 to 1.

    Args:
        channels: The number of features in a cell.
        resolution: The number of cells along each side.
        convolved: Generate the cells from fixed noise by convolutions, instead of learning them directly.
        initial_std: The initial standard deviation of directly learned cells.
    """

    noise: Tensor

    def __init__(self, channels: int, resolution: Sequence[int], *, convolved: bool, initial_std: float = 0.1) -> None:
        super().__init__()
        self.resolution = tuple(resolution)
        self.convolved = convolved
        if not convolved:
            self.values = nn.Parameter(initial_std / _GRID_GAIN * torch.randn(1, channels, *resolution))
            return
        self.register_buffer("noise", torch.randn(1, _NOISE_CHANNELS, *(max(side // 4, 1) for side in resolution)))
        convolution = nn.Conv3d if len(resolution) == 3 else nn.Conv2d
        self.layers = nn.Sequential(
            convolution(_NOISE_CHANNELS, _NOISE_CHANNELS, 3, padding=1),
            nn.LeakyReLU(0.2),
            nn.Upsample(scale_factor=2),
            convolution(_NOISE_CHANNELS, _NOISE_CHANNELS, 3, padding=1),
            nn.LeakyReLU(0.2),
            nn.Upsample(self.resolution),
            convolution(_NOISE_CHANNELS, channels, 3, padding=1),
        )

    def forward(self, points: Tensor) -> Tensor:
        """Return the features, (points, channels), interpolated at coordinates, (points, 2 or 3).

        As in `grid_sample`, a point's coordinates are in the reverse order of the grid's dimensions.
        """
        values = self.layers(self.noise) if self.convolved else self.values
        coordinates = points.view(*[1] * len(self.resolution), *points.shape)
        sampled = functional.grid_sample(values, coordinates, padding_mode="border", align_corners=True)
        features = sampled.flatten(2)[0].T
        return features if self.convolved else _GRID_GAIN * features


class RadianceField(nn.Module):
    """A feature grid, and an MLP that shades its features in a given style. A 3D grid's first feature is density."""

    def __init__(self, config: RendererConfig, resolution: Sequence[int]) -> None:
        super().__init__()
        has_density = len(resolution) == 3
        channels = config.features + has_density
        self.grid = FeatureGrid(channels, resolution, convolved=config.convolved)
        self.first = DemodulatedLinear(channels + 1, config.hidden, config.style)
        self.second = DemodulatedLinear(config.hidden, config.outputs, config.style, gain=0.2)
        self.tint = nn.Linear(config.style, config.outputs)

    def forward(self, features: Tensor, styles: Tensor, batch_indices: Tensor) -> Tensor:
        """Shade features that were sampled from `grid`, and return (points, outputs).

        Args:
            features: (points, channels).
            styles: (batch, style size): a latent code of the object's appearance in each image.
            batch_indices: (points,): the image to which each point belongs.
        """
        hidden = self.first(functional.pad(features, (0, 1), value=1), styles, batch_indices).relu()
        output: Tensor = self.second(hidden, styles, batch_indices) + self.tint(styles).index_select(0, batch_indices)
        return output
