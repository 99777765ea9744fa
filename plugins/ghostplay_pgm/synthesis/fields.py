"""One object's radiance field, on a voxel grid or a plane (section 3.1.3), and the skinning of a body (appendix C)."""

from collections.abc import Sequence

import numpy as np
import torch
from attrs import frozen
from torch import Tensor, nn
from torch.nn import functional

from ghostplay import axes_of, within
from ghostplay_pgm.demodulation import Demodulated
from ghostplay_pgm.synthesis.dataset import Bone

_GAIN = 8.0  # a cell is met by few rays, so it must move faster than the networks' weights
_NOISE = 32
_SHARPNESS = 12.0  # of the prior on a bone's weight, by distance in its radii


@frozen(kw_only=True)
class RendererConfig:
    """The defaults are the paper's (appendix D.1)."""

    features: int = within(64, 1, 1024)  # in a cell
    hidden: int = within(64, 1, 1024)
    outputs: int = within(19, 3, 1024)  # the first three are the radiance
    style: int = within(64, 1, 1024)
    body_cells: int = within(32, 4, 256)  # along each side
    rigid_cells: int = within(32, 4, 256)
    weight_cells: int = within(32, 4, 256)
    plane_cells: int = within(256, 4, 4096)
    body_samples: int = within(32, 2, 512)  # along a ray
    rigid_samples: int = within(16, 2, 512)
    convolved: bool = True  # convolutions make each grid from fixed noise; or else its cells are learned as they are
    width: int = within(64, 2, 1024)  # of the style encoder and the enhancer


class Grid(nn.Module):
    """Features over a square or a cube, from -1 to 1."""

    noise: Tensor

    def __init__(self, features: int, cells: Sequence[int], *, convolved: bool, spread: float = 0.1) -> None:
        super().__init__()
        self.cells, self.convolved = tuple(cells), convolved
        if not convolved:
            self.values = nn.Parameter(spread / _GAIN * torch.randn(1, features, *cells))
            return
        self.register_buffer("noise", torch.randn(1, _NOISE, *(max(side // 4, 1) for side in cells)))
        convolution = nn.Conv3d if len(cells) == 3 else nn.Conv2d
        self.layers = nn.Sequential(
            *(convolution(_NOISE, _NOISE, 3, padding=1), nn.LeakyReLU(0.2), nn.Upsample(scale_factor=2)),
            *(convolution(_NOISE, _NOISE, 3, padding=1), nn.LeakyReLU(0.2), nn.Upsample(self.cells)),
            convolution(_NOISE, features, 3, padding=1),
        )

    def forward(self, points: Tensor) -> Tensor:
        """From (points, 2 or 3) to (points, features). The last coordinate goes along the first side."""
        values = self.layers(self.noise) if self.convolved else self.values
        places = points.view(*[1] * len(self.cells), *points.shape)
        found = functional.grid_sample(values, places, padding_mode="border", align_corners=True).flatten(2)[0].T
        return found if self.convolved else _GAIN * found


class Field(nn.Module):
    """A grid, and the small network that gives its features a style. A volume's first feature is its density."""

    def __init__(self, shape: RendererConfig, cells: Sequence[int]) -> None:
        super().__init__()
        features = shape.features + (len(cells) == 3)
        self.grid = Grid(features, cells, convolved=shape.convolved)
        self.first = Demodulated(features + 1, shape.hidden, shape.style)
        self.second = Demodulated(shape.hidden, shape.outputs, shape.style, 0.2)
        self.tint = nn.Linear(shape.style, shape.outputs)

    def forward(self, features: Tensor, codes: Tensor, rows: Tensor) -> Tensor:
        """Each point takes the code in its row."""
        hidden = self.first(functional.pad(features, (0, 1), value=1), codes, rows).relu()
        found: Tensor = self.second(hidden, codes, rows) + self.tint(codes).index_select(0, rows)
        return found


class Skinning(nn.Module):
    """Takes points of a posed body back to its rest, by inverse blending weights. Each bone has a grid of its own."""

    middles: Tensor
    axes: Tensor
    halves: Tensor
    radii: Tensor
    cores: Tensor
    bounds: Tensor

    def __init__(self, shape: RendererConfig, bones: Sequence[Bone]) -> None:
        super().__init__()
        poses, self.cells = np.array([one.pose for one in bones]), shape.weight_cells
        axes, halves = axes_of(poses), np.array([one.half_size_m for one in bones])
        cores = np.array([(0, 0, one.length_m / 2) for one in bones])
        middles, reach = poses[:, :3] + cores[:, 2:] * axes[:, 2], (halves[..., None] * np.abs(axes)).sum(1)
        fixed = {"middles": middles, "axes": axes, "halves": halves, "cores": cores}
        fixed["radii"] = np.array([one.radius_m for one in bones])
        fixed["bounds"] = np.array([(middles - reach).min(0), (middles + reach).max(0)])
        for name, values in fixed.items():
            self.register_buffer(name, torch.tensor(values, dtype=torch.float32), persistent=False)
        self.grid = Grid(1, (len(bones) * self.cells, self.cells, self.cells), convolved=shape.convolved, spread=0)

    def forward(self, local: Tensor) -> tuple[Tensor, Tensor, Tensor]:
        """From (points, bones, 3), in each bone's box from -1 to 1, to the rows of those in any box.

        With them come their places at rest, from -1 to 1, and how far each belongs to the body at all, from 0 to 1.
        """
        points, bones = torch.nonzero(local.abs().amax(-1) < 1, as_tuple=True)
        rows, points = torch.unique_consecutive(points, return_inverse=True)
        local = local[rows[points], bones]
        metres, cores, count = local * self.halves[bones], self.cores[bones], len(self.radii)
        prior = _SHARPNESS * (1 - (metres - metres.clamp(-cores, cores)).norm(dim=-1) / self.radii[bones])
        cell = bones * self.cells + (local[:, 2] + 1) / 2 * (self.cells - 1)
        places = torch.cat([local[:, :2], cell[:, None] * 2 / (count * self.cells - 1) - 1], 1)
        weights = (prior + self.grid(places)[:, 0]).sigmoid()
        at_rest = self.middles[bones] + (metres[..., None] * self.axes[bones]).sum(1)
        total = weights.new_zeros(len(rows)).index_add(0, points, weights)
        blended = weights.new_zeros(len(rows), 3).index_add(0, points, weights[:, None] * at_rest) / (
            total[:, None] + 1e-6
        )
        return rows, 2 * (blended - self.bounds[0]) / (self.bounds[1] - self.bounds[0]) - 1, total.clamp(max=1)
