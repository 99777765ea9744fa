"""Renders a scene by compositing its objects' radiance fields along each ray (Menapace et al., 2024, section 3.1.1).

Each kind of object has one field, as do the floor and the sky. A style code is a latent vector that sets a field's
appearance. A U-Net, the enhancer, turns the composited features into the final image.

A `Frame` describes one image: its camera and its objects. An object is rigid, or is a body with bones, whose field is
stored in its rest pose. `skeletons` gives the bones of each kind of object, and a rigid one has none.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional

from ghostplay_pgm.synthesis.convolutions import FEATURE_MAP_SIZE, Enhancer, StyleEncoder
from ghostplay_pgm.synthesis.dataset import Frame, RgbImage, SceneObject, Skeletons
from ghostplay_pgm.synthesis.fields import RadianceField, RendererConfig
from ghostplay_pgm.synthesis.skinning import InverseSkinning
from ghostplay_pgm.synthesis.volume import FAR_PLANE_M, Rays, RaySamples, compositing_weights, sample_in_boxes

BACKGROUND_COUNT = 2  # the floor and the sky, whose style codes come before the objects'

_FLOOR_SCALE_M = 4.0  # the infinite floor is contracted so that this distance maps halfway to its grid's edge
_RIGID_DENSITY = 4.0  # per half extent of the object
_BODY_DENSITY = 25.0  # per metre
_MIN_SHADED_WEIGHT = 2e-3  # samples with a smaller compositing weight are not shaded


class _FieldSamples(NamedTuple):
    """Samples of one kind of object's field. Each tensor has a row for each sample."""

    kind_index: int  # in `skeletons`
    ray_indices: Tensor  # the ray that each sample is on
    depths_m: Tensor  # the distance along that ray
    optical_depths: Tensor  # density times step size
    features: Tensor  # from the field's grid, before shading


class Renderer(nn.Module):
    """The neural renderer, with a field for each kind of object in `skeletons`."""

    def __init__(self, config: RendererConfig, skeletons: Skeletons) -> None:
        super().__init__()
        self.config = config
        self.skeletons = skeletons
        self.floor = RadianceField(config, [config.plane_cells] * 2)
        self.sky = RadianceField(config, [max(config.plane_cells // 4, 4)] * 2)
        resolutions = [config.body_cells if bones else config.rigid_cells for bones in skeletons.values()]
        self.fields = nn.ModuleList(RadianceField(config, [resolution] * 3) for resolution in resolutions)
        self.skins = nn.ModuleDict(
            {str(index): InverseSkinning(config, bones) for index, bones in enumerate(skeletons.values()) if bones}
        )
        self.encoder = StyleEncoder(config)
        self.enhancer = Enhancer(config)

    def encode_styles(self, frames: Sequence[Frame], images: Sequence[RgbImage]) -> Tensor:
        """Return each field's style code in each image, as (frames, BACKGROUND_COUNT + kinds, style size).

        The code of a kind of object is pooled over the bounding boxes of all such objects. It is pooled over the whole
        image for a kind that is out of view, and for the floor and the sky.
        """
        masks = np.zeros((len(frames), BACKGROUND_COUNT + len(self.skeletons), *FEATURE_MAP_SIZE), np.float32)
        scale = np.divide(FEATURE_MAP_SIZE, images[0].shape[:2])[::-1]
        kinds = list(self.skeletons)
        for frame_masks, frame in zip(masks, frames, strict=True):
            boxes = (frame.bounding_boxes_px(self.skeletons) * scale).clip(0, 1e4)
            for scene_object, (low, high) in zip(frame.objects, boxes, strict=True):
                left, top = low.astype(int)
                right, bottom = np.ceil(high).astype(int)
                frame_masks[BACKGROUND_COUNT + kinds.index(scene_object.kind), top:bottom, left:right] = 1
        masks[~masks.any((2, 3))] = 1
        styles: Tensor = self.encoder(self.images_to_tensor(images), self._to_tensor(masks))
        return styles

    def images_to_tensor(self, images: Sequence[RgbImage]) -> Tensor:
        """Convert 8-bit images to (images, 3, rows, columns), from 0 to 1, on the renderer's device."""
        return self._to_tensor(np.stack(images)).permute(0, 3, 1, 2) / 255

    def forward(
        self, frames: Sequence[Frame], corners: Sequence[Sequence[int]], size: tuple[int, int], styles: Tensor
    ) -> tuple[Tensor, Tensor]:
        """Render a rectangular patch of each frame.

        Args:
            frames: Each image's camera and objects.
            corners: Each patch's (left, top), in pixels.
            size: The patches' (width, height).
            styles: The style codes, shaped as `encode_styles` returns them.

        Returns:
            The patches before and after the enhancer, each (frames, 3, height, width).
        """
        width, height = size
        rays = self._cast_rays(frames, corners, width, height)
        background = self._shade_background(rays, styles)
        features = self._composite(list(self._sample_fields(frames, rays)), background, styles)
        features = features.view(len(frames), height, width, -1).permute(0, 3, 1, 2)
        # The first three channels are colour, centred on 0. The enhancer takes the floor's style code.
        return features[:, :3] + 0.5, self.enhancer(features, styles[:, 0]) + 0.5

    def _cast_rays(self, frames: Sequence[Frame], corners: Sequence[Sequence[int]], width: int, height: int) -> Rays:
        """Return a ray through the centre of each pixel of each patch."""
        columns = np.arange(width) + 0.5
        rows = np.arange(height) + 0.5
        per_frame = [
            frame.camera.ray_directions(left + columns, top + rows)
            for frame, (left, top) in zip(frames, corners, strict=True)
        ]
        directions = self._to_tensor(np.stack(per_frame))
        origins = self._to_tensor(np.stack([frame.camera.origin for frame in frames]))
        floor_depths_m = (origins[:, None, 1] / -directions[..., 1].clamp(max=-1e-9)).clamp(0, FAR_PLANE_M)
        return Rays(origins, directions, floor_depths_m)

    def _shade_background(self, rays: Rays, styles: Tensor) -> Tensor:
        """Return the floor's or the sky's features for each ray, (rays, outputs). Each is opaque, so has one sample."""
        floor_points = rays.origins[:, None] + rays.floor_depths_m[..., None] * rays.directions
        floor_xz = floor_points.flatten(0, 1)[:, ::2]
        floor_coordinates = floor_xz / (floor_xz.abs() + _FLOOR_SCALE_M)
        x, y, z = rays.directions.flatten(0, 1).T
        sky_coordinates = torch.stack([torch.atan2(x, z) / torch.pi, 2 * y.clamp(min=0).sqrt() - 1], 1)
        is_floor = rays.floor_depths_m.flatten() < FAR_PLANE_M

        features = rays.directions.new_zeros(len(x), self.config.outputs)
        surfaces = ((self.floor, is_floor, floor_coordinates), (self.sky, ~is_floor, sky_coordinates))
        for style_index, (field, is_hit, coordinates) in enumerate(surfaces):
            (ray_indices,) = torch.nonzero(is_hit, as_tuple=True)
            image_indices = ray_indices // rays.directions.shape[1]
            shaded = field(field.grid(coordinates[ray_indices]), styles[:, style_index], image_indices)
            features = features.index_copy(0, ray_indices, shaded)
        return features

    def _sample_fields(self, frames: Sequence[Frame], rays: Rays) -> Iterator[_FieldSamples]:
        """Look up the density and the features along the rays, for each kind of object that is in view.

        A rigid object's grid fills its bounding box. A body's samples are first mapped to its rest pose by inverse
        skinning, which drops those outside every bone's box and scales the density of the rest by their blend weight.
        """
        for kind_index, (kind, bones) in enumerate(self.skeletons.items()):
            per_object = [
                self._sample_object(scene_object, rays, image)
                for image, frame in enumerate(frames)
                for scene_object in frame.objects
                if scene_object.kind == kind
            ]
            if not any(len(samples.ray_indices) for samples in per_object):
                continue
            ray_indices, depths_m, step_sizes, box_coordinates = map(torch.cat, zip(*per_object, strict=True))
            if bones:
                inside, points, occupancy = self.skins[str(kind_index)](box_coordinates)
                ray_indices = ray_indices[inside]
                depths_m = depths_m[inside]
                step_sizes = step_sizes[inside]
                density_scale = _BODY_DENSITY * occupancy
            else:
                points = box_coordinates[:, 0]
                density_scale = points.new_tensor(_RIGID_DENSITY)
            features = self.fields[kind_index].get_submodule("grid")(points)
            optical_depths = functional.softplus(features[:, 0]) * density_scale * step_sizes
            yield _FieldSamples(kind_index, ray_indices, depths_m, optical_depths, features)

    def _sample_object(self, scene_object: SceneObject, rays: Rays, image: int) -> RaySamples:
        """Place sample points along the rays of image number `image`, inside an object's box or its bones' boxes."""
        centres, axes, half_sizes = map(self._to_tensor, scene_object.oriented_boxes(self.skeletons))
        is_rigid = not scene_object.bones
        sample_count = self.config.rigid_samples if is_rigid else self.config.body_samples
        return sample_in_boxes(rays, image, centres, axes, half_sizes, sample_count=sample_count, is_rigid=is_rigid)

    def _composite(self, all_samples: Sequence[_FieldSamples], background: Tensor, styles: Tensor) -> Tensor:
        """Shade the visible samples, and alpha composite them over the background. Return (rays, outputs)."""
        if not all_samples:
            return background
        all_weights, transmittances = compositing_weights(
            torch.cat([samples.ray_indices for samples in all_samples]),
            torch.cat([samples.depths_m for samples in all_samples]),
            torch.cat([samples.optical_depths for samples in all_samples]),
            len(background),
        )
        features = background * transmittances[:, None]
        rays_per_image = len(background) // len(styles)
        weights_by_kind = torch.split(all_weights, [len(samples.ray_indices) for samples in all_samples])
        for samples, weights in zip(all_samples, weights_by_kind, strict=True):
            (visible,) = torch.nonzero(weights > _MIN_SHADED_WEIGHT, as_tuple=True)
            ray_indices = samples.ray_indices[visible]
            shaded = self.fields[samples.kind_index](
                samples.features.index_select(0, visible),
                styles[:, BACKGROUND_COUNT + samples.kind_index],
                ray_indices // rays_per_image,
            )
            features = features.index_add(0, ray_indices, weights.index_select(0, visible)[:, None] * shaded)
        return features

    def _to_tensor(self, values: np.ndarray) -> Tensor:
        return torch.as_tensor(values, dtype=torch.float32, device=self.floor.tint.weight.device)
