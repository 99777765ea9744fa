"""The XR Open Recording format: BSON, with its tables packed by fpzip."""

import itertools
import struct
from collections.abc import Callable, Mapping
from typing import Any, TypeVar

import numpy as np

from ghostplay import FileError, Floats, NotSupportedError, Table
from ghostplay_beatsaber.replays.recording import EVENT, FRAME, HEIGHT, WALL_HIT, Header, Outcome, Recording
from ghostplay_beatsaber.replays.unpacking import unpacked

T = TypeVar("T")

_JOINTS = ("HEAD", "HAND_LEFT", "HAND_RIGHT")
_OUTCOMES = {"gc": Outcome.GOOD, "bc": Outcome.BAD, "m": Outcome.MISS, "b": Outcome.BOMB}
_FIELDS = {  # by XROR's name for each; its first column is the time
    "": "judged_s",
    "spawnTime": "time_s",
    "noteID": "id",
    "wallID": "id",
    "energy": "energy",
    "speedOK": "speed_ok",
    "directionOK": "direction_ok",
    "saberTypeOK": "colour_ok",
    "wasCutTooSoon": "too_soon",
    "saberSpeed": "speed",
    "saberType": "hand",
    "timeDeviation": "early_s",
    "cutDirDeviation": "deviation_deg",
    "cutDistanceToCenter": "distance_m",
    "cutAngle": "angle_deg",
    "beforeCutRating": "before",
    "afterCutRating": "after",
}
_VECTORS = {"saberDir": "travel", "cutPoint": "point", "cutNormal": "normal"}


def is_xror(start: bytes) -> bool:
    return b"xror" in start or start[4:10] == b"\3info\0"


def decode(data: bytes) -> Recording:
    return _decoded(data, _recording)


def decode_header(data: bytes) -> Header:
    return _decoded(data, lambda document: _header(document["info"]))


def _decoded(data: bytes, read: Callable[[Mapping[str, Any]], T]) -> T:
    try:
        import bson
        import fpzip  # noqa: F401
    except ModuleNotFoundError as error:
        raise NotSupportedError(f'reading XROR needs {error.name}: pip install "ghostplay[torch]"') from error
    try:
        with np.errstate(all="ignore"):
            return read(bson.decode(data))
    except (bson.errors.BSONError, struct.error, RecursionError) as error:
        raise FileError(f"is cut short or damaged ({error})") from error
    except (AttributeError, LookupError, OverflowError, TypeError, ValueError) as error:
        raise FileError(f"is not laid out as a Beat Saber recording in XROR ({error!r})") from error


def _recording(document: Mapping[str, Any]) -> Recording:
    info, filled = document["info"], [group for group in document.get("events", ()) if "floatData" in group]
    if not (tables := unpacked([document["frames"], *(group["floatData"] for group in filled)])):
        raise FileError("is damaged: its tables cannot be unpacked")
    table, groups = (
        tables[0][~_is_padding(tables[0])],
        {group["id"]: _columns(group, one) for group, one in zip(filled, tables[1:], strict=True)},
    )
    joints = [device.get("joint") for device in info["hardware"]["devices"]]
    frames = np.zeros(len(table), FRAME)
    frames["time_s"] = table[:, 0]
    frames["poses"] = table[:, 1:].reshape(len(table), len(joints), 7)[:, [joints.index(joint) for joint in _JOINTS]]
    events = np.concatenate([_events(groups.get(name, {}), outcome) for name, outcome in _OUTCOMES.items()])
    changes = groups.get("h", {})
    return Recording(
        header=_header(info),
        frames=frames,
        events=events[np.argsort(events["judged_s"], kind="stable")],
        wall_hits=_filled(groups.get("wh", {}), WALL_HIT),
        heights=np.array(list(zip(changes.get("height", ()), changes.get("", ()), strict=True)), HEIGHT),
    )


def _header(info: Mapping[str, Any]) -> Header:
    play = info["software"]["activity"]
    modifiers = play.get("modifiers", "")
    return Header(
        game_version=str(info["software"].get("app", {}).get("version", "")),
        player_id=str(info.get("user", {}).get("id", "")),
        player_name=str(info.get("user", {}).get("name", "")),
        hash=str(play.get("songHash", "")),
        song=str(play.get("name", "")),
        difficulty=str(play.get("difficulty", "")),
        score=int(play.get("score", 0)),
        characteristic=str(play.get("mode", "")),
        modifiers=modifiers if isinstance(modifiers, str) else ",".join(modifiers),
        jump_distance_m=float(play.get("jumpDistance", 0)),
        left_handed=bool(play.get("leftHanded", False)),
        height_m=float(play.get("height", 0)),
        start_s=float(play.get("startTime", 0)),
        fail_s=float(play.get("failTime", 0)),
        speed=float(play.get("speed", 0)),
    )


def _columns(group: Mapping[str, Any], table: Floats) -> dict[str, Any]:
    """The first attributes are packed together, and the rest are plain lists."""
    is_kept, others = ~_is_padding(table), group.get("otherData", ())
    if len(others) == len(table):
        others = list(itertools.compress(others, is_kept))
    columns = [*table[is_kept].T, *zip(*others, strict=True)]
    return dict(zip(["", *group["attr"]], columns, strict=False))


def _is_padding(table: Floats) -> Table:
    """fpzip cannot pack a very short table, so writers add rows of -1."""
    return np.asarray((table == -1).all(axis=1))


def _filled(columns: Mapping[str, Any], dtype: np.dtype[np.void]) -> Table:
    rows = np.zeros(len(columns.get("", ())), dtype)
    for name, values in columns.items():
        if _FIELDS.get(name) in (dtype.names or ()):
            rows[_FIELDS[name]] = values
        elif name[:-1] in _VECTORS:
            rows[_VECTORS[name[:-1]]][:, "XYZ".index(name[-1])] = values
    return rows


def _events(columns: Mapping[str, Any], outcome: Outcome) -> Table:
    events = _filled(columns, EVENT)
    events["outcome"] = outcome
    for flag in "speed_ok", "direction_ok", "colour_ok":
        events[flag] |= outcome == Outcome.GOOD
    return events
