"""Reading a BVH file as its joints' places."""

import re
from pathlib import Path

import numpy as np
from attrs import define, field, frozen
from scipy.spatial.transform import Rotation

from ghostplay import FileError, Floats, decode_text
from ghostplay.reading import blaming

_LARGEST_BYTES, _MOST_JOINTS, _MOST_PLACES = 200 << 20, 1000, 20_000_000
_FRAME_S, _LARGEST_NUMBER = (1e-4, 1.0), 1e6
_MOTION = re.compile(r"\bMOTION\s+Frames\s*:\s*(\d{1,9})\s+Frame\s+Time\s*:\s*(\S+)", re.IGNORECASE)
_CHANNELS = {f"{axis}{kind}": (kind, index) for kind in ("position", "rotation") for index, axis in enumerate("xyz")}


@frozen(eq=False)
class Bvh:
    frame_s: float
    places: dict[str, Floats]  # by joint, (frames, 3) in the file's units and axes; an end site is "its joint End"


@define
class _Joint:
    name: str
    parent: "_Joint | None"
    offset: Floats = field(factory=lambda: np.zeros(3))
    channels: list[tuple[str, int]] = field(factory=list)


def read_bvh(path: Path) -> Bvh:
    with blaming(path):
        if path.stat().st_size > _LARGEST_BYTES:
            raise FileError(f"is larger than {_LARGEST_BYTES >> 20} MB")
        text = decode_text(path.read_bytes(), lambda _: None)
        if not (motion := _MOTION.search(text)):
            raise FileError("is not a BVH file: it has no MOTION section with Frames and Frame Time")
        joints, frames = _hierarchy(re.split(r"[\r\n]|([{}])", text[: motion.start()])), int(motion[1])
        (frame_s,), values = _numbers([motion[2]]), _numbers(text[motion.end() :].split())
        if not _FRAME_S[0] <= frame_s <= _FRAME_S[1]:
            raise FileError(f"its Frame Time must be from {_FRAME_S[0]:g} to {_FRAME_S[1]:g} s, not {frame_s:g}")
        if not (width := sum(len(joint.channels) for joint in joints)) or not frames or len(values) != frames * width:
            raise FileError(f"should hold {frames:,} frames of {width} numbers, and holds {len(values):,} numbers")
        if frames * len(joints) > _MOST_PLACES:
            raise FileError(f"has more than {_MOST_PLACES:,} joints in all its frames; cut it into pieces")
        return Bvh(float(frame_s), _places(joints, values.reshape(frames, width)))


def _hierarchy(lines: list[str | None]) -> list[_Joint]:
    joints, current = list[_Joint](), None
    for line in filter(None, lines):
        word, *rest = line.split() or [""]
        match word.upper():
            case "ROOT" | "JOINT":
                joints.append(current := _Joint(" ".join(rest), current))
            case "END" if current:
                joints.append(current := _Joint(f"{current.name} End", current))
            case "OFFSET" if current and len(rest) == 3:
                current.offset = _numbers(rest)
            case "CHANNELS" if current and all(name.lower() in _CHANNELS for name in rest[1:]):
                current.channels = [_CHANNELS[name.lower()] for name in rest[1:]]
            case "}" if current:
                current = current.parent
            case "" | "{" | "HIERARCHY":
                pass
            case _:
                raise FileError(f"its HIERARCHY has a line that makes no sense there: {line.strip()[:60]!r}")
    if current or not 0 < len(joints) <= _MOST_JOINTS:
        raise FileError(f"its HIERARCHY must have from 1 to {_MOST_JOINTS} joints, each closed by a }}")
    return joints


def _numbers(words: list[str]) -> Floats:
    try:
        values = np.array([word.replace(",", ".") for word in words], float)  # some exporters follow the locale
    except ValueError as error:
        raise FileError(f"holds something that is not a number: {str(error)[-40:].rpartition(': ')[2]}") from None
    if not (np.abs(values) <= _LARGEST_NUMBER).all():
        raise FileError(f"holds a NaN, or a number beyond {_LARGEST_NUMBER:,.0f}")
    return values


def _places(joints: list[_Joint], values: Floats) -> dict[str, Floats]:
    """A position channel replaces that axis of the offset. Rotations apply in the order that they are listed."""
    columns, found = iter(values.T), dict[int, tuple[Floats, Floats]]()
    origin = np.zeros((len(values), 3)), np.tile(np.eye(3), (len(values), 1, 1))
    for joint in joints:
        (place, turned), offset = found[id(joint.parent)] if joint.parent else origin, origin[0] + joint.offset
        rotation = turned
        for kind, axis in joint.channels:
            if kind == "position":
                offset[:, axis] = next(columns)
            else:
                rotation = rotation @ Rotation.from_euler("xyz"[axis], next(columns)[:, None], degrees=True).as_matrix()
        found[id(joint)] = place + np.einsum("fij,fj->fi", turned, offset), rotation
    return {joint.name: found[id(joint)][0] for joint in reversed(joints)}  # of two with one name, the first counts
