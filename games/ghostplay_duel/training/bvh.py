"""Reading a BVH motion capture file as the positions of its joints."""

import re
from pathlib import Path

import numpy as np
from attrs import define, field, frozen
from scipy.spatial.transform import Rotation

from ghostplay import FileError, Floats, decode_text
from ghostplay.reading import blaming

_MAX_FILE_BYTES = 200 << 20
_MAX_JOINTS = 1000
_MAX_POSITIONS = 20_000_000  # joints times frames
_MAX_MAGNITUDE = 1e6
_MIN_FRAME_S = 1e-4
_MAX_FRAME_S = 1.0
_MOTION_HEADER = re.compile(r"\bMOTION\s+Frames\s*:\s*(\d{1,9})\s+Frame\s+Time\s*:\s*(\S+)", re.IGNORECASE)
_CHANNELS = {f"{axis}{kind}": (kind, index) for kind in ("position", "rotation") for index, axis in enumerate("xyz")}


@frozen(eq=False)
class Bvh:
    """A BVH file's motion, in its own units and axes."""

    frame_s: float
    positions: dict[str, Floats]  # (frames, 3) by the joint's name; the end site of "Head" is "Head End"


@define(eq=False)
class _Joint:
    """A joint or an end site of a BVH file's hierarchy."""

    name: str
    parent: "_Joint | None"
    offset: Floats = field(factory=lambda: np.zeros(3))
    channels: list[tuple[str, int]] = field(factory=list)  # each is "position" or "rotation", and an axis


def read_bvh(path: Path) -> Bvh:
    """Read a BVH file. Raise FileError if it is invalid or too large."""
    with blaming(path):
        if path.stat().st_size > _MAX_FILE_BYTES:
            raise FileError(f"is larger than {_MAX_FILE_BYTES >> 20} MB")
        text = decode_text(path.read_bytes(), lambda _: None)
        header = _MOTION_HEADER.search(text)
        if not header:
            raise FileError("is not a BVH file: it has no MOTION section with Frames and Frame Time")
        joints = _parse_hierarchy(text[: header.start()])
        frame_count = int(header[1])
        (frame_s,) = _parse_numbers([header[2]])
        values = _parse_numbers(text[header.end() :].split())
        if not _MIN_FRAME_S <= frame_s <= _MAX_FRAME_S:
            raise FileError(f"its Frame Time must be from {_MIN_FRAME_S:g} to {_MAX_FRAME_S:g} s, not {frame_s:g}")
        channel_count = sum(len(joint.channels) for joint in joints)
        if not len(values) or len(values) != frame_count * channel_count:
            raise FileError(
                f"should hold {frame_count:,} frames of {channel_count} numbers, and holds {len(values):,} numbers"
            )
        if frame_count * len(joints) > _MAX_POSITIONS:
            raise FileError(f"has more than {_MAX_POSITIONS:,} joints in all its frames; cut it into pieces")
        return Bvh(float(frame_s), _forward_kinematics(joints, values.reshape(frame_count, channel_count)))


def _parse_hierarchy(text: str) -> list[_Joint]:
    """Parse the HIERARCHY section, and return its joints with each parent before its children."""
    joints: list[_Joint] = []
    current = None
    for line in filter(None, re.split(r"[\r\n]|([{}])", text)):  # a brace counts as a line of its own
        keyword, *arguments = line.split() or [""]
        match keyword.upper():
            case "ROOT" | "JOINT":
                current = _Joint(" ".join(arguments), current)
                joints.append(current)
            case "END" if current:
                current = _Joint(f"{current.name} End", current)
                joints.append(current)
            case "OFFSET" if current and len(arguments) == 3:
                current.offset = _parse_numbers(arguments)
            case "CHANNELS" if current and all(name.lower() in _CHANNELS for name in arguments[1:]):
                current.channels = [_CHANNELS[name.lower()] for name in arguments[1:]]
            case "}" if current:
                current = current.parent
            case "" | "{" | "HIERARCHY":
                pass
            case _:
                raise FileError(f"its HIERARCHY has an unexpected line: {line.strip()[:60]!r}")
    if current or not 0 < len(joints) <= _MAX_JOINTS:
        raise FileError(f"its HIERARCHY must have from 1 to {_MAX_JOINTS} joints, each closed by a }}")
    return joints


def _parse_numbers(words: list[str]) -> Floats:
    """Parse finite numbers. Decimal commas are accepted, as some exporters follow the locale."""
    try:
        values = np.array([word.replace(",", ".") for word in words], float)
    except ValueError as error:
        bad_word = str(error)[-40:].rpartition(": ")[2]
        raise FileError(f"holds something that is not a number: {bad_word}") from None
    if not (np.abs(values) <= _MAX_MAGNITUDE).all():
        raise FileError(f"holds a NaN, or a number beyond {_MAX_MAGNITUDE:,.0f}")
    return values


def _forward_kinematics(joints: list[_Joint], values: Floats) -> dict[str, Floats]:
    """Compute each joint's world positions from the channels' values, (frames, channels).

    A position channel replaces that axis of the joint's offset. Rotations apply in the order in which they are listed.
    """
    columns = iter(values.T)
    origin = np.zeros((len(values), 3))
    positions: dict[_Joint | None, Floats] = {None: origin}
    rotations: dict[_Joint | None, Floats] = {None: np.tile(np.eye(3), (len(values), 1, 1))}
    for joint in joints:
        offset = origin + joint.offset
        rotation = rotations[joint.parent]
        for kind, axis in joint.channels:
            column = next(columns)
            if kind == "position":
                offset[:, axis] = column
            else:
                rotation = rotation @ Rotation.from_euler("xyz"[axis], column[:, None], degrees=True).as_matrix()
        positions[joint] = positions[joint.parent] + np.einsum("fij,fj->fi", rotations[joint.parent], offset)
        rotations[joint] = rotation
    return {joint.name: positions[joint] for joint in reversed(joints)}  # of two with the same name, the first wins
