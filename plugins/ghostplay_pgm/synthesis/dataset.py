"""The neural renderer's training data: images, each with its camera and the poses of the objects in it.

A dataset is a folder of images with an index, frames.json. A pose is a position in metres and a quaternion. A clip is a
set of frames from one performance of a level. A frame's position in the index is its row.
"""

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
INDEX_FILE = "frames.json"

RgbImage = NDArray[np.uint8]  # (rows, columns, 3)

_MAX_INDEX_VALUES = 5_000_000  # a frame with a body and a few objects has about 250
_BONE_BOX_RADII = 1.45  # how far a bone's bounding box extends from its axis, in radii
_CUBE_CORNERS = np.array(list(itertools.product((-1, 1), repeat=3)))


@frozen(kw_only=True)
class Bone:
    """A capsule in a body's skeleton.

    Attributes:
        pose: The rest pose, with the origin at the bone's start and the z axis along it.
        length_m: The length of its axis.
        radius_m: Its radius.
    """

    pose: Pose
    length_m: float
    radius_m: float

    def __attrs_post_init__(self) -> None:
        if not (self.length_m >= 0 and self.radius_m > 0):
            raise ValueError("'radius_m' must be above 0, and 'length_m' must not be negative")

    @property
    def half_size_m(self) -> Vector:
        """The half extents of the bone's bounding box. Points outside the box are not deformed by this bone."""
        margin_m = _BONE_BOX_RADII * self.radius_m
        return margin_m, margin_m, margin_m + self.length_m / 2


Skeletons = Mapping[str, tuple[Bone, ...]]  # for each kind of object; a rigid one has no bones


@frozen(kw_only=True)
class SceneObject:
    """One object in one frame. It is either rigid or an articulated body.

    Attributes:
        kind: The name of its type. Objects of one kind look the same.
        pose: The pose of a rigid object's centre.
        size_m: The size of a rigid object's bounding box.
        bones: The pose of each of a body's bones.
        scale: A body's size relative to its skeleton.
    """

    kind: str
    pose: Pose | None = None
    size_m: Vector | None = None
    bones: tuple[Pose, ...] = ()
    scale: float = 1.0

    def __attrs_post_init__(self) -> None:
        is_rigid = self.pose and self.size_m and not self.bones
        is_body = self.bones and not self.pose and not self.size_m
        if not (is_rigid or is_body):
            raise ValueError("an object has either 'pose' and 'size_m', or 'bones'")
        if not min(self.scale, *(self.size_m or (1,))) > 0:
            raise ValueError("'size_m' and 'scale' must be above 0")

    def oriented_boxes(self, skeletons: Skeletons) -> tuple[Floats, Floats, Floats]:
        """Return the centres (n, 3), axes (n, 3, 3) and half extents (n, 3) of the object's oriented bounding boxes.

        A rigid object has one box, and a body has one for each bone.
        """
        poses = np.array(self.bones or [self.pose], np.float32)
        axes = axes_of(poses)
        if not self.bones:
            return poses[:, :3], axes, np.array([self.size_m], np.float32) / 2
        bones = skeletons[self.kind]
        half_lengths_m = np.array([[bone.length_m / 2] for bone in bones], np.float32) * self.scale
        half_sizes_m = np.array([bone.half_size_m for bone in bones], np.float32) * self.scale
        return poses[:, :3] + half_lengths_m * axes[:, 2], axes, half_sizes_m

    def corners(self, skeletons: Skeletons) -> Floats:
        """Return the corners of all its bounding boxes, as (corners, 3)."""
        centres, axes, half_sizes_m = self.oriented_boxes(skeletons)
        return np.reshape(centres[:, None] + (_CUBE_CORNERS * half_sizes_m[:, None]) @ axes, (-1, 3))


@frozen(kw_only=True)
class Frame:
    """A description of one image.

    Attributes:
        camera: The camera that took it.
        objects: The objects in the scene.
        image: The image's path within the dataset's folder.
        clip: The name of its clip. A clip's frames have one appearance, and are held out together.
        style: The name by which a user can ask for that appearance.
    """

    camera: Camera
    objects: tuple[SceneObject, ...] = ()
    image: str = ""
    clip: str = ""
    style: str = "usual"

    def bounding_boxes_px(self, skeletons: Skeletons) -> Floats:
        """Return each object's ((left, top), (right, bottom)) in the image, as (objects, 2, 2)."""
        projected = [self.camera.project(scene_object.corners(skeletons)) for scene_object in self.objects]
        return np.array([(corners.min(0), corners.max(0)) for corners in projected]).reshape(-1, 2, 2)


@frozen(kw_only=True)
class FrameIndex:
    """The contents of frames.json.

    Attributes:
        version: The file format's version.
        kinds: The skeleton of each kind of object.
        frames: The description of each image.
    """

    version: int = FORMAT_VERSION
    kinds: Mapping[str, tuple[Bone, ...]]
    frames: tuple[Frame, ...]

    def __attrs_post_init__(self) -> None:
        if not self.frames:
            raise ValueError("'frames' must not be empty")
        for index, frame in enumerate(self.frames):
            for scene_object in frame.objects:
                kind = scene_object.kind
                bone_count = len(scene_object.bones)
                if kind not in self.kinds or bone_count != len(self.kinds[kind]):
                    raise ValueError(f"frames.{index}: 'kinds' has no {kind!r} with {bone_count} bones")

    def group_by(self, attribute: str, rows: Sequence[int] | None = None) -> dict[str, list[int]]:
        """Group the indices of all frames, or only of `rows`, by "clip" or by "style"."""
        groups: dict[str, list[int]] = {}
        for row in range(len(self.frames)) if rows is None else rows:
            groups.setdefault(getattr(self.frames[row], attribute), []).append(row)
        return groups

    def to_json(self) -> bytes:
        """Serialise the index, leaving out the fields that are None."""
        return json.dumps(asdict(self, filter=lambda _, value: value is not None)).encode()


def load_frames(folder: Path) -> tuple[FrameIndex, list[RgbImage]]:
    """Read a dataset's index and all its images.

    Raises:
        ConfigError: The index is invalid.
        FileError: A file cannot be read, an image's path leaves the folder, or the images differ in size.
    """
    path = folder / INDEX_FILE
    with blaming(path):
        data = path.read_bytes()
    index = parse_config(data, path, FrameIndex, newest=FORMAT_VERSION, most_values=_MAX_INDEX_VALUES)
    images = []
    for row, frame in enumerate(index.frames):
        name = PurePosixPath(frame.image.replace("\\", "/"))
        if name.is_absolute() or ".." in name.parts:
            raise FileError(f"{path}: frames.{row}.image: must be a path within the folder")
        images.append(_read_image(folder / name))
        if images[-1].shape != images[0].shape:
            raise FileError(f"{folder / name}: differs in size from {index.frames[0].image}")
    return index, images


def _read_image(path: Path) -> RgbImage:
    """Read an image as RGB, or raise FileError."""
    try:
        with Image.open(path) as image:
            return np.array(image.convert("RGB"))
    except (OSError, ValueError, Image.DecompressionBombError) as error:
        cause = getattr(error, "strerror", None) or "it is not a valid image"
        raise FileError(f"{path}: cannot be read: {cause}") from error
