"""Calibrated frames with the state of each object. docs/formats.md describes the folder."""

import itertools
import json
from collections.abc import Mapping, Sequence
from pathlib import Path, PurePosixPath

import numpy as np
from attrs import asdict, frozen
from numpy.typing import NDArray
from PIL import Image

from ghostplay import FileError, Floats, axes_of
from ghostplay.reading import blaming, parse_config
from ghostplay_pgm.synthesis.cameras import Camera, Pose, Vector

FORMAT_VERSION = 1
INDEX_NAME = "frames.json"

Picture = NDArray[np.uint8]  # (rows, columns, 3)

_MOST_VALUES = 5_000_000  # a frame with a body and a few objects has about 250
_PADDING = 1.45  # a bone's box, in its radii
_CORNERS = np.array([*itertools.product((-1, 1), repeat=3)])


@frozen(kw_only=True)
class Bone:
    pose: Pose  # at rest: at its start, with its local z along it
    length_m: float
    radius_m: float

    def __attrs_post_init__(self) -> None:
        if not (self.length_m >= 0 and self.radius_m > 0):
            raise ValueError("'radius_m' must be above 0, and 'length_m' not below")

    @property
    def half_size_m(self) -> Vector:
        """Of the box in which it may have any weight."""
        return (side_m := _PADDING * self.radius_m), side_m, side_m + self.length_m / 2


Kinds = Mapping[str, tuple[Bone, ...]]  # a rigid kind has no bones


@frozen(kw_only=True)
class Thing:
    """One object in one frame: a rigid one has `pose` and `size_m`, and a body has `bones`."""

    kind: str
    pose: Pose | None = None  # of the middle of its box
    size_m: Vector | None = None
    bones: tuple[Pose, ...] = ()
    scale: float = 1.0  # of a body

    def __attrs_post_init__(self) -> None:
        if bool(self.bones) == bool(self.pose) or bool(self.pose) != bool(self.size_m):
            raise ValueError("an object has either 'pose' and 'size_m', or 'bones'")
        if not min(self.scale, *(self.size_m or (1,))) > 0:
            raise ValueError("'size_m' and 'scale' must be above 0")

    def boxes(self, kinds: Kinds) -> tuple[Floats, Floats, Floats]:
        """The middle (n, 3), the axes (n, 3, 3) and the half size (n, 3) of its box, or of each of its bones'."""
        poses = np.array(self.bones or [self.pose], np.float32)
        if not self.bones:
            return poses[:, :3], axes_of(poses), np.array([self.size_m], np.float32) / 2
        bones, axes = kinds[self.kind], axes_of(poses)
        along_m = np.array([[one.length_m / 2] for one in bones], np.float32) * self.scale
        halves = np.array([one.half_size_m for one in bones], np.float32) * self.scale
        return poses[:, :3] + along_m * axes[:, 2], axes, halves

    def corners(self, kinds: Kinds) -> Floats:
        middles, axes, halves = self.boxes(kinds)
        return np.reshape(middles[:, None] + (_CORNERS * halves[:, None]) @ axes, (-1, 3))


@frozen(kw_only=True)
class Shot:
    camera: Camera
    objects: tuple[Thing, ...] = ()
    image: str = ""  # its path in the folder
    clip: str = ""  # the frames of one look alike, and are held out together
    style: str = "usual"  # the name by which that look is asked for

    def frames_px(self, kinds: Kinds) -> Floats:
        """(objects, 2, 2): the least and the greatest column and row of each."""
        spans = [self.camera.pixels(one.corners(kinds)) for one in self.objects]
        return np.array([(one.min(0), one.max(0)) for one in spans]).reshape(-1, 2, 2)


@frozen(kw_only=True)
class Footage:
    version: int = FORMAT_VERSION
    kinds: Mapping[str, tuple[Bone, ...]]
    frames: tuple[Shot, ...]

    def __attrs_post_init__(self) -> None:
        if not self.frames:
            raise ValueError("'frames' must hold a frame")
        for number, shot in enumerate(self.frames):
            for thing in shot.objects:
                if thing.kind not in self.kinds or len(thing.bones) != len(self.kinds[thing.kind]):
                    raise ValueError(f"frames.{number}: 'kinds' has no {thing.kind!r} of {len(thing.bones)} bones")

    def rows_by(self, key: str, rows: Sequence[int] | None = None) -> dict[str, list[int]]:
        """Group the frames' rows, or only these, by their `clip` or their `style`."""
        groups: dict[str, list[int]] = {}
        for row in range(len(self.frames)) if rows is None else rows:
            groups.setdefault(getattr(self.frames[row], key), []).append(row)
        return groups

    def encode(self) -> bytes:
        return json.dumps(asdict(self, filter=lambda one, value: value is not None)).encode()


def load_frames(folder: Path) -> tuple[Footage, list[Picture]]:
    with blaming(path := folder / INDEX_NAME):
        data = path.read_bytes()
    footage, pictures = parse_config(data, path, Footage, newest=FORMAT_VERSION, most_values=_MOST_VALUES), []
    for number, shot in enumerate(footage.frames):
        if (name := PurePosixPath(shot.image.replace("\\", "/"))).is_absolute() or ".." in name.parts:
            raise FileError(f"{path}: frames.{number}.image: must be a path within the folder")
        try:
            with Image.open(folder / name) as image:
                pictures.append(np.array(image.convert("RGB")))
        except (OSError, ValueError, Image.DecompressionBombError) as error:
            cause = getattr(error, "strerror", None) or "it is not a whole picture"
            raise FileError(f"{folder / name}: cannot be read: {cause}") from error
        if pictures[-1].shape != pictures[0].shape:
            raise FileError(f"{folder / name}: differs in size from {footage.frames[0].image}")
    return footage, pictures
