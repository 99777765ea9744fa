"""Composing the objects' fields along each ray (section 3.1.1)."""

from collections.abc import Iterator, Sequence

import numpy as np
import torch
from attrs import frozen
from torch import Tensor, nn
from torch.nn import functional

from ghostplay_pgm.synthesis.convolutions import ENCODED_SIZE, Enhancer, StyleEncoder
from ghostplay_pgm.synthesis.dataset import Kinds, Picture, Shot, Thing
from ghostplay_pgm.synthesis.fields import Field, RendererConfig, Skinning

_PLANES = 2  # the floor and the sky, whose codes come before the kinds'
_FLOOR_M = 4.0  # half of the floor's cells, each way, lie within this of its middle
_DENSITY, _BODY_DENSITY = 4.0, 25.0  # for each half of a rigid object's size; for each metre of a body
_NEAREST_M, _FARTHEST_M = 0.02, 1e3
_FAINT = 2e-3  # a sample of less weight is not shaded


@frozen(eq=False)
class _Samples:
    """Points along rays in the objects of one kind."""

    kind: int
    rays: Tensor
    depths_m: Tensor
    thickness: Tensor  # optical
    features: Tensor


class Renderer(nn.Module):
    def __init__(self, shape: RendererConfig, kinds: Kinds) -> None:
        super().__init__()
        self.shape, self.kinds = shape, kinds
        self.floor, self.sky = Field(shape, [shape.plane_cells] * 2), Field(shape, [max(shape.plane_cells // 4, 4)] * 2)
        cells = ([shape.body_cells if bones else shape.rigid_cells] * 3 for bones in kinds.values())
        self.fields = nn.ModuleList(Field(shape, own) for own in cells)
        self.skins = nn.ModuleDict({str(n): Skinning(shape, bones) for n, bones in enumerate(kinds.values()) if bones})
        self.encoder, self.enhancer = StyleEncoder(shape), Enhancer(shape)

    def codes(self, shots: Sequence[Shot], pictures: Sequence[Picture]) -> Tensor:
        """(shots, 2 + kinds, style). A kind that is out of sight takes its code from the whole picture."""
        regions = np.zeros((len(shots), _PLANES + len(self.kinds), *ENCODED_SIZE), np.float32)
        scale = np.divide(ENCODED_SIZE, pictures[0].shape[:2])[::-1]
        for own, shot in zip(regions, shots, strict=True):
            for thing, (least, most) in zip(
                shot.objects, (shot.frames_px(self.kinds) * scale).clip(0, 1e4), strict=True
            ):
                (left, top), (right, bottom) = least.astype(int), np.ceil(most).astype(int)
                own[_PLANES + [*self.kinds].index(thing.kind), top:bottom, left:right] = 1
        regions[~regions.any((2, 3))] = 1
        codes: Tensor = self.encoder(self.colours(pictures), self._tensor(regions))
        return codes

    def colours(self, pictures: Sequence[Picture]) -> Tensor:
        return self._tensor(np.stack(pictures)).permute(0, 3, 1, 2) / 255

    def forward(
        self, shots: Sequence[Shot], corners: Sequence[Sequence[int]], size: tuple[int, int], codes: Tensor
    ) -> tuple[Tensor, Tensor]:
        """A patch of each shot from its left and top, before the enhancer and after: (shots, 3, rows, columns)."""
        columns, rows = (np.arange(side) + 0.5 for side in size)
        pairs = zip(shots, corners, strict=True)
        rays = self._tensor(np.stack([shot.camera.rays(left + columns, top + rows) for shot, (left, top) in pairs]))
        origins = self._tensor(np.stack([shot.camera.origin for shot in shots]))
        floors_m = (origins[:, None, 1] / -rays[..., 1].clamp(max=-1e-9)).clamp(0, _FARTHEST_M)
        behind = self._surroundings(origins, rays, floors_m, codes)
        features = self._composed([*self._samples(shots, origins, rays, floors_m)], behind, codes)
        features = features.view(len(shots), size[1], size[0], -1).permute(0, 3, 1, 2)
        return features[:, :3] + 0.5, self.enhancer(features, codes[:, 0]) + 0.5

    def _surroundings(self, origins: Tensor, rays: Tensor, floors_m: Tensor, codes: Tensor) -> Tensor:
        """(rays, outputs). Both are opaque, so one sample of either is enough."""
        places = (origins[:, None] + floors_m[..., None] * rays).flatten(0, 1)[:, ::2]
        x, y, z = rays.flatten(0, 1).T
        angles = torch.stack([torch.atan2(x, z) / torch.pi, 2 * y.clamp(min=0).sqrt() - 1], 1)
        is_floor, features = floors_m.flatten() < _FARTHEST_M, rays.new_zeros(len(x), self.shape.outputs)
        planes = (self.floor, is_floor, places / (places.abs() + _FLOOR_M)), (self.sky, ~is_floor, angles)
        for number, (field, is_own, points) in enumerate(planes):
            (own,) = torch.nonzero(is_own, as_tuple=True)
            features = features.index_copy(
                0, own, field(field.grid(points[own]), codes[:, number], own // rays.shape[1])
            )
        return features

    def _samples(self, shots: Sequence[Shot], origins: Tensor, rays: Tensor, floors_m: Tensor) -> Iterator[_Samples]:
        for number, (kind, bones) in enumerate(self.kinds.items()):
            things = [(row, thing) for row, shot in enumerate(shots) for thing in shot.objects if thing.kind == kind]
            crossed = [self._crossed(thing, origins[row], rays[row], floors_m[row], row) for row, thing in things]
            if not any(len(own[0]) for own in crossed):
                continue
            own, depths_m, steps, local = (torch.cat(column) for column in zip(*crossed, strict=True))
            points, shares = local[:, 0], steps.new_tensor(_DENSITY)
            if bones:
                rows, points, shares = self.skins[str(number)](local)
                own, depths_m, steps, shares = own[rows], depths_m[rows], steps[rows], _BODY_DENSITY * shares
            features = self.fields[number].get_submodule("grid")(points)
            yield _Samples(number, own, depths_m, functional.softplus(features[:, 0]) * shares * steps, features)

    def _crossed(self, thing: Thing, origin: Tensor, rays: Tensor, floors_m: Tensor, row: int) -> tuple[Tensor, ...]:
        """Even samples where rays cross its boxes: the ray, the depth, the step, and the place in each box."""
        middles, axes, halves = map(self._tensor, thing.boxes(self.kinds))
        reach_m, away = halves.norm(dim=1), middles - origin
        (near_by,) = torch.nonzero((away.square().sum(1) - (rays @ away.T).square() < reach_m**2).any(1), as_tuple=True)
        into = axes / halves[..., None]
        starts, ways = -(into @ away[..., None])[..., 0], torch.einsum("rk,bik->rbi", rays[near_by], into)
        middle, slack = -starts / (safe := torch.where(ways == 0, 1e-9, ways)), 1 / safe.abs()
        near = (middle - slack).amax(-1).clamp(min=_NEAREST_M)
        far = torch.minimum((middle + slack).amin(-1), floors_m[near_by, None])
        is_hit = (is_crossed := near < far).any(1)
        near, far = near.where(is_crossed, torch.inf).amin(1)[is_hit], far.where(is_crossed, 0).amax(1)[is_hit]
        count, ways = self.shape.body_samples if thing.bones else self.shape.rigid_samples, ways[is_hit]
        steps = (far - near) / count
        depths_m = near[:, None] + steps[:, None] * (torch.arange(count, device=rays.device) + 0.5)
        local = (starts + depths_m[..., None, None] * ways[:, None]).flatten(0, 1)
        steps = steps if thing.bones else steps * ways[:, 0].norm(dim=1)
        own = (near_by[is_hit] + row * len(rays)).repeat_interleave(count)
        return own, depths_m.flatten(), steps.repeat_interleave(count), local

    def _composed(self, samples: Sequence[_Samples], behind: Tensor, codes: Tensor) -> Tensor:
        """All objects' samples are put in order of depth, and each is dimmed by those before it."""
        if not samples:
            return behind
        rays, thickness = torch.cat([one.rays for one in samples]), torch.cat([one.thickness for one in samples])
        weights, clear = blended(rays, torch.cat([one.depths_m for one in samples]), thickness, len(behind))
        features = behind * clear[:, None]
        for one, own in zip(samples, torch.split(weights, [len(one.rays) for one in samples]), strict=True):
            (seen,) = torch.nonzero(own > _FAINT, as_tuple=True)
            rows = one.rays[seen] // (len(behind) // len(codes))
            shaded = self.fields[one.kind](one.features.index_select(0, seen), codes[:, _PLANES + one.kind], rows)
            features = features.index_add(0, one.rays[seen], own.index_select(0, seen)[:, None] * shaded)
        return features

    def _tensor(self, values: np.ndarray) -> Tensor:
        return torch.as_tensor(values, dtype=torch.float32, device=self.floor.tint.weight.device)


def blended(rays: Tensor, depths_m: Tensor, thickness: Tensor, count: int) -> tuple[Tensor, Tensor]:
    """Each sample's share of its ray's colour, and the share that each of `count` rays has left."""
    order = (rays.double() * 2 * _FARTHEST_M + depths_m).argsort()
    ordered = thickness.index_select(0, order).double()
    totals = ordered.new_zeros(count).index_add(0, rays[order], ordered)
    before = ordered.cumsum(0) - ordered - (totals.cumsum(0) - totals).index_select(0, rays[order])
    before = torch.zeros_like(thickness).index_copy(0, order, before.float())
    return (-before).exp() * -(-thickness).expm1(), (-totals.float()).exp()
