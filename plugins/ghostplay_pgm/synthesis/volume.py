"""The geometry of volume rendering: sampling rays inside bounding boxes, and alpha compositing the samples."""

from typing import NamedTuple

import torch
from torch import Tensor

FAR_PLANE_M = 1e3

_NEAR_PLANE_M = 0.02


class Rays(NamedTuple):
    """The rays of a batch of images."""

    origins: Tensor  # (images, 3)
    directions: Tensor  # (images, pixels, 3), of length 1
    floor_depths_m: Tensor  # (images, pixels): the distance to the floor, or FAR_PLANE_M for a ray into the sky


class RaySamples(NamedTuple):
    """Points along the rays that cross an object."""

    ray_indices: Tensor  # (samples,), counting through all the images
    depths_m: Tensor  # (samples,)
    step_sizes: Tensor  # (samples,): in metres for a body, and in half extents of its box for a rigid object
    box_coordinates: Tensor  # (samples, boxes, 3): the position in each box, which spans -1 to 1


def sample_in_boxes(
    rays: Rays, image: int, centres: Tensor, axes: Tensor, half_sizes: Tensor, *, sample_count: int, is_rigid: bool
) -> RaySamples:
    """Sample each ray evenly, from where it first enters an object's boxes to where it last leaves them.

    Args:
        rays: The rays of all images.
        image: The index of the image that contains the object.
        centres: (boxes, 3): the centres of the object's oriented bounding boxes.
        axes: (boxes, 3, 3): their axes.
        half_sizes: (boxes, 3): their half extents.
        sample_count: The number of samples on each ray that hits.
        is_rigid: Measure steps relative to the box, so that the object's opacity does not depend on its size.
    """
    # Discard the rays that miss every box's bounding sphere.
    directions = rays.directions[image]
    to_centres = centres - rays.origins[image]
    squared_distances = to_centres.square().sum(1) - (directions @ to_centres.T).square()
    (candidates,) = torch.nonzero((squared_distances < half_sizes.norm(dim=1) ** 2).any(1), as_tuple=True)

    # Intersect the rest with each box by the slab method.
    world_to_box = axes / half_sizes[..., None]
    local_origins = -(world_to_box @ to_centres[..., None])[..., 0]
    local_directions = torch.einsum("rk,bik->rbi", directions[candidates], world_to_box)
    nonzero_directions = torch.where(local_directions == 0, 1e-9, local_directions)
    slab_middles = -local_origins / nonzero_directions
    slab_half_widths = 1 / nonzero_directions.abs()
    entries = (slab_middles - slab_half_widths).amax(-1).clamp(min=_NEAR_PLANE_M)
    exits = torch.minimum((slab_middles + slab_half_widths).amin(-1), rays.floor_depths_m[image, candidates, None])
    hits_box = entries < exits
    hits_any = hits_box.any(1)
    near = entries.where(hits_box, torch.inf).amin(1)[hits_any]
    far = exits.where(hits_box, 0).amax(1)[hits_any]
    local_directions = local_directions[hits_any]

    steps = (far - near) / sample_count
    depths_m = near[:, None] + steps[:, None] * (torch.arange(sample_count, device=directions.device) + 0.5)
    if is_rigid:
        steps = steps * local_directions[:, 0].norm(dim=1)
    return RaySamples(
        ray_indices=(candidates[hits_any] + image * len(directions)).repeat_interleave(sample_count),
        depths_m=depths_m.flatten(),
        step_sizes=steps.repeat_interleave(sample_count),
        box_coordinates=(local_origins + depths_m[..., None, None] * local_directions[:, None]).flatten(0, 1),
    )


def compositing_weights(
    ray_indices: Tensor, depths_m: Tensor, optical_depths: Tensor, ray_count: int
) -> tuple[Tensor, Tensor]:
    """Return each sample's weight in its ray's colour, and each ray's final transmittance.

    The inputs are flat, one value for each sample, and may be in any order.
    """
    order = (ray_indices.double() * 2 * FAR_PLANE_M + depths_m).argsort()  # by ray, and then by depth
    ordered = optical_depths.index_select(0, order).double()
    ray_totals = ordered.new_zeros(ray_count).index_add(0, ray_indices[order], ordered)
    # An exclusive cumulative sum within each ray: the global one, less the totals of the earlier rays.
    in_front = ordered.cumsum(0) - ordered
    in_front = in_front - (ray_totals.cumsum(0) - ray_totals).index_select(0, ray_indices[order])
    in_front = torch.zeros_like(optical_depths).index_copy(0, order, in_front.float())
    transmittances = (-in_front).exp()
    alphas = -(-optical_depths).expm1()
    return transmittances * alphas, (-ray_totals.float()).exp()
