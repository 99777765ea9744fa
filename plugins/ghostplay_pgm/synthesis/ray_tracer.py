"""A simple ray tracer of boxes and capsules, which makes the neural renderer's ground-truth images.

A frame gives a camera, the objects and a style (the scene's colours and lighting). `skeletons` gives the bones of each
kind of body. An object's form is its type of geometry, such as "arrow_box" for a note, "body", or "tool" for a held
object like a saber.
"""

from collections.abc import Iterator

import numpy as np
from attrs import frozen
from numpy.typing import NDArray
from PIL import Image, ImageFilter

from ghostplay import Floats, axes_of
from ghostplay_pgm.synthesis.dataset import Frame, RgbImage, SceneObject, Skeletons
from ghostplay_pgm.synthesis.objects import BODY, TOOL
from ghostplay_pgm.synthesis.styles import STYLES, Style

_SUPERSAMPLING = 2  # rays per pixel, along each axis
_SUN_DIRECTION = np.array([0.25, 0.95, -0.2]) / np.linalg.norm([0.25, 0.95, -0.2])
_AMBIENT_LIGHT = 0.72
_GRID_LINE_HALF_WIDTH_M = 0.035
_FOG_DISTANCE_M = 7.0
_GLOW_RADIUS_PX = 4


@frozen(eq=False)
class _Primitive:
    """A box if `form` ends in "box", and otherwise a capsule along the local z axis."""

    form: str
    colour: Floats  # RGBA, from 0 to 1
    centre: Floats  # (3,), in the world
    axes: Floats  # (3, 3), as rows
    half_size: Floats  # (3,): the half extents along those axes, in metres

    @property
    def is_opaque(self) -> bool:
        return bool(self.colour[3] == 1)

    @property
    def _is_box(self) -> bool:
        return self.form.endswith("box")

    @property
    def _cap_centre(self) -> Floats:
        """The local centre of the hemisphere at a capsule's +z end."""
        return np.array([0, 0, self.half_size[2] - self.half_size[0]])

    def intersect(self, origins: Floats, directions: Floats) -> tuple[NDArray[np.intp], Floats, Floats]:
        """Return the indices of the rays that hit, the distances to the hits, and the local hit points."""
        to_centre = np.broadcast_to(self.centre - origins, directions.shape)
        squared_gaps = np.einsum("ni,ni->n", to_centre, to_centre) - np.einsum("ni,ni->n", to_centre, directions) ** 2
        (candidates,) = np.nonzero(squared_gaps < self.half_size @ self.half_size)  # within the bounding sphere
        local_origins = -to_centre[candidates] @ self.axes.T
        local_directions = directions[candidates] @ self.axes.T
        intersect_local = self._intersect_box if self._is_box else self._intersect_capsule
        with np.errstate(divide="ignore", invalid="ignore"):
            depths = intersect_local(local_origins, local_directions)
        is_hit = np.isfinite(depths) & (depths > 0)
        points = local_origins[is_hit] + depths[is_hit, None] * local_directions[is_hit]
        return candidates[is_hit], depths[is_hit], points

    def shade(self, points: Floats) -> Floats:
        """Return the RGB colour at local surface points. A note has a white arrow or dot, and a tool is unlit."""
        x, y, z = (points / self.half_size).T
        decals = {"arrow_box": (y < -0.15) & (np.abs(x) < 1.4 * (y + 0.7)), "dot_box": np.hypot(x, y) < 0.4}
        is_on_front_face = z < -0.999
        is_decal = decals.get(self.form, np.False_) & is_on_front_face
        light = _AMBIENT_LIGHT + (1 - _AMBIENT_LIGHT) * self._normals(points) @ self.axes @ _SUN_DIRECTION
        return np.where(is_decal[:, None], 1, self.colour[:3] * (1 if self.form == TOOL else light[:, None]))

    def _normals(self, points: Floats) -> Floats:
        """Return the outward unit normals at local surface points."""
        if self._is_box:
            return np.asarray(np.eye(3)[np.abs(points / self.half_size).argmax(1)] * np.sign(points))
        return np.asarray((points - points.clip(-self._cap_centre, self._cap_centre)) / self.half_size[0])

    def _intersect_box(self, origins: Floats, directions: Floats) -> Floats:
        """Return the distance along each local ray to the box by the slab method, or infinity for a miss."""
        to_low = (-self.half_size - origins) / directions
        to_high = (self.half_size - origins) / directions
        near = np.minimum(to_low, to_high).max(1)
        far = np.maximum(to_low, to_high).min(1)
        return np.where(near < far, np.where(near > 0, near, far), np.inf)

    def _intersect_capsule(self, origins: Floats, directions: Floats) -> Floats:
        """Return the distance along each local ray to the capsule, or NaN for a miss."""
        radius = self.half_size[0]
        cap = self._cap_centre
        to_cylinder = _intersect_sphere(origins[:, :2], directions[:, :2], radius)
        is_between_caps = np.abs(origins[:, 2] + to_cylinder * directions[:, 2]) <= cap[2]
        to_top = _intersect_sphere(origins - cap, directions, radius)
        to_bottom = _intersect_sphere(origins + cap, directions, radius)
        return np.asarray(np.fmin(np.where(is_between_caps, to_cylinder, np.nan), np.fmin(to_top, to_bottom)))


def ray_trace(frame: Frame, skeletons: Skeletons, size: tuple[int, int]) -> RgbImage:
    """Render a frame in its style, at a size of (width, height).

    Opaque objects are drawn over the floor and sky with a depth buffer, and translucent ones are blended on top. Opaque
    objects other than bodies also glow: a blurred copy of them is added, scaled by `style.glow`.
    """
    width, height = size
    style = STYLES[frame.style]
    origin = frame.camera.origin
    columns, rows = ((np.arange(side * _SUPERSAMPLING) + 0.5) / _SUPERSAMPLING for side in size)
    directions = frame.camera.ray_directions(columns, rows)
    primitives = [part for scene_object in frame.objects for part in _to_primitives(scene_object, skeletons, style)]
    opaque = [primitive for primitive in primitives if primitive.is_opaque]
    translucent = [primitive for primitive in primitives if not primitive.is_opaque]

    colours, depth_buffer = _trace_background(origin, directions, style, opaque)
    emission = np.zeros_like(colours)
    for primitive in opaque + translucent:
        rays, depths, points = primitive.intersect(origin, directions)
        is_visible = depths < depth_buffer[rays]
        rays = rays[is_visible]
        colours[rays] += primitive.colour[3] * (primitive.shade(points[is_visible]) - colours[rays])
        if primitive.is_opaque:
            depth_buffer[rays] = depths[is_visible]
            emission[rays] = colours[rays] * (primitive.form != BODY)

    by_pixel = (height, _SUPERSAMPLING, width, _SUPERSAMPLING, 3)
    colours = colours.reshape(by_pixel).mean((1, 3))
    emission = emission.reshape(by_pixel).mean((1, 3))
    glow = Image.fromarray(_to_uint8(emission)).filter(ImageFilter.GaussianBlur(_GLOW_RADIUS_PX))
    return _to_uint8(colours + style.glow * np.array(glow) / 255)


def _intersect_sphere(origins: Floats, directions: Floats, radius: float) -> Floats:
    """Return the distance at which each ray enters a sphere (in 2D, a circle) at the origin, or NaN for a miss."""
    a = (directions * directions).sum(1)
    half_b = (origins * directions).sum(1)
    c = (origins * origins).sum(1) - radius**2
    return np.asarray((-half_b - np.sqrt(half_b * half_b - a * c)) / a)


def _to_primitives(scene_object: SceneObject, skeletons: Skeletons, style: Style) -> Iterator[_Primitive]:
    """Yield one primitive for a rigid object, or a capsule for each bone. The object's kind is "FORM #RRGGBBAA"."""
    form, _, hex_colour = scene_object.kind.partition(" #")
    colour = np.array(list(bytes.fromhex(hex_colour))) / 255
    centres, axes, half_sizes = scene_object.oriented_boxes(skeletons)
    if not scene_object.bones:
        yield _Primitive(form, colour, centres[0], axes_of(np.array(scene_object.pose)), half_sizes[0])
        return
    tinted = (colour * (*style.body_tint, 1)).clip(0, 1)
    for bone, centre, bone_axes in zip(skeletons[scene_object.kind], centres, axes, strict=True):
        half_size = scene_object.scale * (bone.radius_m + np.array([0, 0, bone.length_m / 2]))
        yield _Primitive(form, tinted, centre, bone_axes, half_size)


def _trace_background(
    origin: Floats, directions: Floats, style: Style, shadow_casters: list[_Primitive]
) -> tuple[Floats, Floats]:
    """Return the colour of the sky or the floor along each ray, and the distance to it.

    The sky is a vertical gradient. The floor, at y = 0, has a chequer or a grid of 1 m squares, and fades to the
    horizon's colour with distance. `style.shadow` is the fraction by which the `shadow_casters` darken it.
    """
    horizon = np.array(style.horizon)
    colours = horizon + (style.zenith - horizon) * (2 * directions[:, 1:2]).clip(0, 1)
    is_floor = directions[:, 1] < 0
    depths = np.where(is_floor, origin[1] / -directions[:, 1].clip(max=-1e-6), np.inf)
    points = origin + depths[is_floor, None] * directions[is_floor]

    xz = points[:, ::2]
    if style.is_chequered:
        is_marked = np.floor(xz).sum(1) % 2 > 0
    else:
        is_marked = np.abs(xz - xz.round()).min(1) < _GRID_LINE_HALF_WIDTH_M
    is_in_shadow = np.zeros(len(points), bool)
    if style.shadow:
        for primitive in shadow_casters:
            blocked, _, _ = primitive.intersect(points, np.broadcast_to(_SUN_DIRECTION, points.shape))
            is_in_shadow[blocked] = True
    floor = np.where(is_marked[:, None], style.markings, style.floor) * (1 - style.shadow * is_in_shadow[:, None])
    visibility = np.exp(-np.square(xz).sum(1, keepdims=True) / _FOG_DISTANCE_M**2)
    colours[is_floor] = horizon + (floor - horizon) * visibility
    return colours, depths


def _to_uint8(colours: Floats) -> RgbImage:
    return np.asarray((colours.clip(0, 1) * 255).round(), np.uint8)
