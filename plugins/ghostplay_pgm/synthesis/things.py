"""A play as the objects that are drawn: the actors' bodies and tools, and the shapes of the game's scene."""

from collections.abc import Iterator, Mapping

import numpy as np

from ghostplay import (
    SHAPE,
    Floats,
    Form,
    Game,
    Motion,
    Narrator,
    Replay,
    Scene,
    SupportsScene,
    Table,
    axes_of,
    poses_along,
)
from ghostplay_pgm.body import BONES, ENDS, EYE_M, bones_of, facing_of, points_of, size_of
from ghostplay_pgm.cast import PLAYER
from ghostplay_pgm.synthesis.cameras import Pose, Vector
from ghostplay_pgm.synthesis.dataset import Bone, Thing

BODY, TOOL = "body", "tool"  # a kind is named by one of these or a Form, and then a colour

_COLOURS = {True: (135, 147, 179), False: (196, 120, 92)}  # of a body, by whether it is the player's
_STEEL, _TOOL_M = (200, 205, 215), 0.05
_SIGHT_M = 9.0
_AT_REST = np.array([[(0, EYE_M, 0, 0, 0, 0, 1), (-0.78, 1.3, -0.06, 0, 0, 0, 1), (0.78, 1.3, -0.06, 0, 0, 0, 1)]])


def skeleton() -> tuple[Bone, ...]:
    """The figure with its arms out, so that no two of its parts overlap."""
    points = points_of(_AT_REST)[0]
    poses, lengths_m = bones_of(points, facing_of(_AT_REST)[0]), np.linalg.norm(np.subtract(*points[ENDS.T]), axis=1)
    return tuple(
        Bone(pose=_pose(pose), length_m=round(length_m, 4), radius_m=radius_m)
        for pose, length_m, (_, _, radius_m) in zip(poses, lengths_m.tolist(), BONES, strict=True)
    )


def things_at(
    times_s: Floats, motions: Mapping[str, Motion], replay: Replay, game: Game, narrator: Narrator
) -> list[tuple[Thing, ...]]:
    scene = Scene(shapes=np.zeros(0, SHAPE))
    if isinstance(game, SupportsScene):
        scene = game.scene(replay.level, replay.player)
    columns = []
    for who, motion in motions.items():
        poses, size = motion.at(times_s).poses, round(size_of(motion), 3)
        kind, bones = _named(BODY, _COLOURS[who == PLAYER]), bones_of(points_of(poses, size), facing_of(poses))
        columns.append([Thing(kind=kind, bones=(*map(_pose, own),), scale=size) for own in bones])
        for hand in narrator.hands:
            kind, length_m = (
                _named(TOOL, scene.tool_colours[hand - 1] if who == PLAYER else _STEEL),
                scene.tool_length_m,
            )
            held = np.hstack([poses[:, hand, :3] + length_m / 2 * axes_of(poses[:, hand])[:, 2], poses[:, hand, 3:]])
            columns.append(
                [Thing(kind=kind, pose=_pose(own), size_m=(_TOOL_M, _TOOL_M, length_m or 0.1)) for own in held]
            )
    shapes, targets = scene.shapes.copy(), replay.recorded.targets if replay.recorded else None
    if targets is not None and len(targets):  # a target that was struck is gone from its time
        is_struck = (shapes["target"] >= 0) & (targets["points"].take(shapes["target"], mode="clip") > 0)
        shapes["end_s"][is_struck] = shapes["time_s"][is_struck]
    shapes = np.concatenate([shapes, replay.recorded.shapes]) if replay.recorded else shapes
    return [(*own, *_shapes_at(at_s, shapes)) for at_s, *own in zip(times_s.tolist(), *columns, strict=True)]


def _shapes_at(time_s: float, shapes: Table) -> Iterator[Thing]:
    for shape in shapes[(shapes["start_s"] <= time_s) & (time_s <= shapes["end_s"])]:
        since_s = time_s - shape["time_s"]
        place = shape["position"] + shape["velocity"] * since_s + shape["acceleration"] * since_s**2 / 2
        if np.linalg.norm(place) - shape["size_m"].max() / 2 < _SIGHT_M and shape["size_m"].min() > 1e-3:
            _, up, forward = _turned(*np.radians(shape["rotation_deg"]))
            size_m: Vector = (*shape["size_m"].round(4).tolist(),)
            kind = _named(Form(shape["form"]).name.lower(), (*shape["colour"].tolist(),))
            yield Thing(kind=kind, pose=_pose(poses_along(place, forward, up)), size_m=size_m)


def _turned(x: float, y: float, z: float) -> Floats:
    """The local axes as rows, after turns about z, then x, then y."""
    axes = np.eye(3)
    for angle, first, second in (z, 0, 1), (x, 1, 2), (y, 2, 0):
        turned = (axes[:, first] + 1j * axes[:, second]) * np.exp(1j * angle)
        axes[:, first], axes[:, second] = turned.real, turned.imag
    return axes


def _named(form: str, colour: tuple[int, ...]) -> str:
    return f"{form} #{bytes((*colour, 255)[:4]).hex()}"


def _pose(values: Floats) -> Pose:
    return (*values.astype(float).round(4).tolist(),)
