"""Inverse linear blend skinning, which maps a posed body to its rest pose (Menapace et al., 2024, appendix C)."""

from collections.abc import Sequence

import numpy as np
import torch
from torch import Tensor, nn

from ghostplay import axes_of
from ghostplay_pgm.synthesis.dataset import Bone
from ghostplay_pgm.synthesis.fields import FeatureGrid, RendererConfig

_PRIOR_SHARPNESS = 12.0  # how far the logit of a bone's weight falls for each radius of distance from its axis


class InverseSkinning(nn.Module):
    """Maps points to the rest pose. A bone's blend weight is a capsule-shaped prior, corrected by a learned grid.

    Attributes:
        centres: (bones, 3): the centre of each bone's box in the rest pose.
        axes: (bones, 3, 3): the axes of that box.
        half_sizes: (bones, 3): its half extents.
        radii: (bones,): each capsule's radius.
        half_segments: (bones, 3): the vector from a capsule's centre to the end of its axis, in the bone's frame.
        bounds: (2, 3): the minimum and maximum corners of the whole body in the rest pose.
    """

    centres: Tensor
    axes: Tensor
    half_sizes: Tensor
    radii: Tensor
    half_segments: Tensor
    bounds: Tensor

    def __init__(self, config: RendererConfig, bones: Sequence[Bone]) -> None:
        super().__init__()
        poses = np.array([bone.pose for bone in bones])
        axes = axes_of(poses)
        half_sizes = np.array([bone.half_size_m for bone in bones])
        half_segments = np.array([(0, 0, bone.length_m / 2) for bone in bones])
        centres = poses[:, :3] + half_segments[:, 2:] * axes[:, 2]
        extents = (half_sizes[..., None] * np.abs(axes)).sum(1)
        buffers = {
            "centres": centres,
            "axes": axes,
            "half_sizes": half_sizes,
            "half_segments": half_segments,
            "radii": np.array([bone.radius_m for bone in bones]),
            "bounds": np.array([(centres - extents).min(0), (centres + extents).max(0)]),
        }
        for name, values in buffers.items():
            self.register_buffer(name, torch.tensor(values, dtype=torch.float32), persistent=False)
        self.resolution = config.weight_cells
        # The bones' grids are stacked along z, so that one lookup serves them all.
        stacked = (len(bones) * self.resolution, self.resolution, self.resolution)
        self.grid = FeatureGrid(1, stacked, convolved=config.convolved, initial_std=0)

    def forward(self, box_coordinates: Tensor) -> tuple[Tensor, Tensor, Tensor]:
        """Map the points that lie inside any bone's box to the rest pose.

        Args:
            box_coordinates: (points, bones, 3): each point in each posed bone's box, which spans -1 to 1.

        Returns:
            The indices of those points; their rest positions, from -1 to 1 within `bounds`; and their occupancy, which
            is the total blend weight, capped at 1.
        """
        # From here on there is one row for each pair of a point and a box that contains it.
        points, bones = torch.nonzero(box_coordinates.abs().amax(-1) < 1, as_tuple=True)
        inside, output_rows = torch.unique_consecutive(points, return_inverse=True)
        local = box_coordinates[points, bones]
        local_m = local * self.half_sizes[bones]

        half_segments = self.half_segments[bones]
        distances_m = (local_m - local_m.clamp(-half_segments, half_segments)).norm(dim=-1)
        prior = _PRIOR_SHARPNESS * (1 - distances_m / self.radii[bones])
        stacked_cell = bones * self.resolution + (local[:, 2] + 1) / 2 * (self.resolution - 1)
        stacked_z = stacked_cell[:, None] * 2 / (len(self.radii) * self.resolution - 1) - 1
        weights = (prior + self.grid(torch.cat([local[:, :2], stacked_z], 1))[:, 0]).sigmoid()

        rest_by_bone = self.centres[bones] + (local_m[..., None] * self.axes[bones]).sum(1)
        total_weights = weights.new_zeros(len(inside)).index_add(0, output_rows, weights)
        weighted_sums = weights.new_zeros(len(inside), 3).index_add(0, output_rows, weights[:, None] * rest_by_bone)
        rest_m = weighted_sums / (total_weights[:, None] + 1e-6)
        low, high = self.bounds
        return inside, 2 * (rest_m - low) / (high - low) - 1, total_weights.clamp(max=1)
