"""Drawing the frames to learn from, by tracing rays against exact shapes."""

from collections.abc import Iterator

import numpy as np
from attrs import frozen
from numpy.typing import NDArray
from PIL import Image, ImageFilter

from ghostplay import Floats, axes_of
from ghostplay_pgm.synthesis.dataset import Kinds, Picture, Shot, Thing
from ghostplay_pgm.synthesis.things import BODY, TOOL

Colour = tuple[float, float, float]

_FINER = 2  # rays to a pixel, each way
_SUN = np.array([0.25, 0.95, -0.2]) / np.linalg.norm([0.25, 0.95, -0.2])
_AMBIENT, _LINE_M, _HAZE_M, _GLOW_PX = 0.72, 0.035, 7.0, 4


@frozen(kw_only=True)
class Style:
    zenith: Colour
    horizon: Colour
    floor: Colour
    marks: Colour
    is_chequered: bool = False  # or else ruled, each metre
    cloth: Colour = (1, 1, 1)  # a body's colour is multiplied by it
    shadow: float = 0.0
    glow: float = 0.0  # around all but bodies


STYLES = {
    "neon": Style(
        zenith=(0.01, 0.01, 0.05),
        horizon=(0.16, 0.05, 0.28),
        floor=(0.03, 0.03, 0.07),
        marks=(0.1, 0.45, 0.6),
        glow=0.9,
    ),
    "day": Style(
        zenith=(0.25, 0.5, 0.9),
        horizon=(0.8, 0.88, 0.96),
        floor=(0.36, 0.56, 0.3),
        marks=(0.3, 0.48, 0.26),
        is_chequered=True,
        cloth=(1.5, 1.25, 0.5),
        shadow=0.4,
    ),
    "dusk": Style(
        zenith=(0.2, 0.15, 0.4),
        horizon=(0.98, 0.6, 0.35),
        floor=(0.5, 0.36, 0.3),
        marks=(0.3, 0.2, 0.2),
        cloth=(0.35, 0.3, 0.35),
        shadow=0.3,
        glow=0.35,
    ),
    "paper": Style(
        zenith=(0.9, 0.89, 0.85),
        horizon=(0.98, 0.97, 0.94),
        floor=(0.95, 0.94, 0.9),
        marks=(0.65, 0.68, 0.75),
        cloth=(0.6, 1.0, 0.75),
        shadow=0.2,
    ),
}


@frozen(eq=False)
class _Solid:
    """In its own frame: a box, or a rod along z with round ends."""

    form: str
    colour: Floats  # with its opacity
    middle: Floats
    axes: Floats
    half: Floats

    def hits(self, origins: Floats, rays: Floats) -> tuple[NDArray[np.intp], Floats, Floats]:
        """The rows of the rays that meet it, how far they go, and where they do in its own frame."""
        away = np.broadcast_to(self.middle - origins, rays.shape)
        misses = np.einsum("ni,ni->n", away, away) - np.einsum("ni,ni->n", away, rays) ** 2
        (rows,) = np.nonzero(misses < self.half @ self.half)
        starts, ways = -away[rows] @ self.axes.T, rays[rows] @ self.axes.T
        with np.errstate(divide="ignore", invalid="ignore"):
            depths = self._box(starts, ways) if self.form.endswith("box") else self._rod(starts, ways)
        is_hit = np.isfinite(depths) & (depths > 0)
        return rows[is_hit], depths[is_hit], starts[is_hit] + depths[is_hit, None] * ways[is_hit]

    def colours(self, points: Floats) -> Floats:
        x, y, z = (points / self.half).T
        marks = {"arrow_box": (y < -0.15) & (np.abs(x) < 1.4 * (y + 0.7)), "dot_box": np.hypot(x, y) < 0.4}
        is_marked = marks.get(self.form, np.False_) & (z < -0.999)
        light = _AMBIENT + (1 - _AMBIENT) * self._normals(points) @ self.axes @ _SUN
        return np.where(is_marked[:, None], 1, self.colour[:3] * (1 if self.form == TOOL else light[:, None]))

    def _normals(self, points: Floats) -> Floats:
        if self.form.endswith("box"):
            return np.asarray(np.eye(3)[np.abs(points / self.half).argmax(1)] * np.sign(points))
        core = np.array([0, 0, self.half[2] - self.half[0]])
        return np.asarray((points - points.clip(-core, core)) / self.half[0])

    def _box(self, starts: Floats, ways: Floats) -> Floats:
        ends = (-self.half - starts) / ways, (self.half - starts) / ways
        near, far = np.minimum(*ends).max(1), np.maximum(*ends).min(1)
        return np.where(near < far, np.where(near > 0, near, far), np.inf)

    def _rod(self, starts: Floats, ways: Floats) -> Floats:
        def entry(starts: Floats, ways: Floats) -> Floats:
            a, b, c = (ways * ways).sum(1), (starts * ways).sum(1), (starts * starts).sum(1) - self.half[0] ** 2
            return np.asarray((-b - np.sqrt(b * b - a * c)) / a)

        core, side = np.array([0, 0, self.half[2] - self.half[0]]), entry(starts[:, :2], ways[:, :2])
        side = np.where(np.abs(starts[:, 2] + side * ways[:, 2]) <= core[2], side, np.nan)
        return np.asarray(np.fmin(side, np.fmin(entry(starts - core, ways), entry(starts + core, ways))))


def traced(shot: Shot, kinds: Kinds, size: tuple[int, int]) -> Picture:
    style, origin = STYLES[shot.style], shot.camera.origin
    rays = shot.camera.rays(*((np.arange(side * _FINER) + 0.5) / _FINER for side in size))
    solids = [solid for thing in shot.objects for solid in _solids(thing, kinds, style)]
    colours, depths = _surroundings(origin, rays, style, [one for one in solids if one.colour[3] == 1])
    glows = np.zeros_like(colours)
    for solid in sorted(solids, key=lambda one: one.colour[3] < 1):
        rows, own, points = solid.hits(origin, rays)
        is_seen, opacity = own < depths[rows], solid.colour[3]
        rows = rows[is_seen]
        colours[rows] += opacity * (solid.colours(points[is_seen]) - colours[rows])
        if opacity == 1:
            depths[rows], glows[rows] = own[is_seen], colours[rows] * (solid.form != BODY)
    colours, glows = (one.reshape(size[1], _FINER, size[0], _FINER, 3).mean((1, 3)) for one in (colours, glows))
    glow = Image.fromarray(_bytes(glows)).filter(ImageFilter.GaussianBlur(_GLOW_PX))
    return _bytes(colours + style.glow * np.array(glow) / 255)


def _solids(thing: Thing, kinds: Kinds, style: Style) -> Iterator[_Solid]:
    form, _, digits = thing.kind.partition(" #")
    colour, (middles, axes, halves) = np.array([*bytes.fromhex(digits)]) / 255, thing.boxes(kinds)
    if not thing.bones:
        yield _Solid(form, colour, middles[0], axes_of(np.array(thing.pose)), halves[0])
    for bone, middle, own in zip(kinds[thing.kind], middles, axes, strict=False):
        half = thing.scale * (bone.radius_m + np.array([0, 0, bone.length_m / 2]))
        yield _Solid(form, (colour * (*style.cloth, 1)).clip(0, 1), middle, own, half)


def _surroundings(origin: Floats, rays: Floats, style: Style, solids: list[_Solid]) -> tuple[Floats, Floats]:
    """The colour of the sky or the floor along each ray, and how far that is."""
    horizon, is_floor = np.array(style.horizon), rays[:, 1] < 0
    colours = horizon + (style.zenith - horizon) * (2 * rays[:, 1:2]).clip(0, 1)
    depths = np.where(is_floor, origin[1] / -rays[:, 1].clip(max=-1e-6), np.inf)
    places = origin + depths[is_floor, None] * rays[is_floor]
    level = places[:, ::2]
    is_odd, is_on_a_line = np.floor(level).sum(1) % 2 > 0, np.abs(level - level.round()).min(1) < _LINE_M
    is_marked = is_odd if style.is_chequered else is_on_a_line
    floor, is_shaded = np.where(is_marked[:, None], style.marks, style.floor), np.zeros(len(places), bool)
    for solid in solids if style.shadow else ():
        is_shaded[solid.hits(places, np.broadcast_to(_SUN, places.shape))[0]] = True
    clear = np.exp(-np.square(level).sum(1, keepdims=True) / _HAZE_M**2)
    colours[is_floor] = horizon + (floor * (1 - style.shadow * is_shaded[:, None]) - horizon) * clear
    return colours, depths


def _bytes(colours: Floats) -> Picture:
    return np.asarray((colours.clip(0, 1) * 255).round(), np.uint8)
