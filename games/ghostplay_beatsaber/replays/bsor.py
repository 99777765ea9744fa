"""The Beat Saber Open Replay format, version 1."""

import struct
from typing import Any

import attrs
import numpy as np

from ghostplay import FileError, Table
from ghostplay_beatsaber.limits import MOST_OBJECTS
from ghostplay_beatsaber.replays.recording import (
    EVENT,
    EVENT_HEAD,
    FRAME,
    HEIGHT,
    PAUSE,
    WALL_HIT,
    Header,
    Outcome,
    Recording,
)

MAGIC = struct.pack("<i", 0x442D3D69)
_VERSION = 1
_CODES: dict[object, str] = {int: "<i", float: "<f", bool: "<?"}
_LONGEST_NAME = 256  # bytes
# Sections 6 and 7, which BeatLeader's viewer looks for: each controller's offset and turn, and no data from mods.
_EMPTY_EXTRAS = struct.pack("<B14fBi", 6, *(0, 0, 0, 0, 0, 0, 1) * 2, 7, 0)


def decode(data: bytes) -> Recording:
    """Whatever follows the pauses is ignored: controller offsets are in the frames already."""
    cursor = _Cursor(data, len(MAGIC))
    return Recording(
        header=cursor.header(),
        frames=cursor.rows(1, FRAME),
        events=cursor.events(2),
        wall_hits=cursor.rows(3, WALL_HIT),
        heights=cursor.rows(4, HEIGHT),
        pauses=cursor.rows(5, PAUSE),
    )


def decode_header(data: bytes) -> Header:
    return _Cursor(data, len(MAGIC)).header()


def encode(recording: Recording) -> bytes:
    parts = [MAGIC, bytes([_VERSION, 0])]
    for entry in attrs.fields(Header):
        value = getattr(recording.header, entry.name)
        parts.append(_packed_text(value) if entry.type is str else struct.pack(_CODES[entry.type], value))
    sections = recording.frames, recording.events, recording.wall_hits, recording.heights, recording.pauses
    for number, rows in enumerate(sections, 1):
        parts += struct.pack("<Bi", number, len(rows)), _packed_events(rows) if rows.dtype == EVENT else rows.tobytes()
    return b"".join([*parts, _EMPTY_EXTRAS])


def _packed_text(text: str) -> bytes:
    data = text.encode("utf-8", "replace")
    return struct.pack("<i", len(data)) + data


def _stored(has_cut: Table) -> Table:
    """Which bytes of each EVENT are in the file."""
    return np.asarray(has_cut[:, None] | (np.arange(EVENT.itemsize) < EVENT_HEAD.itemsize))


def _packed_events(events: Table) -> bytes:
    return np.frombuffer(events.tobytes(), np.uint8)[_stored(events["outcome"] <= Outcome.BAD).ravel()].tobytes()


@attrs.define
class _Cursor:
    data: bytes
    at: int

    def skip(self, size: int) -> int:
        """Move on, and return where the skipped bytes start."""
        if size < 0:
            raise FileError(f"is damaged at byte {self.at}")
        if self.at + size > len(self.data):
            raise FileError("is cut short or damaged: it ends in the middle of the play")
        self.at += size
        return self.at - size

    def take(self, code: str) -> Any:
        return struct.unpack_from(code, self.data, self.skip(struct.calcsize(code)))[0]

    def expect(self, section: int) -> None:
        if self.take("<B") != section:
            raise FileError(f"is damaged at byte {self.at - 1}")

    def header(self) -> Header:
        if (version := self.take("<B")) != _VERSION:
            raise FileError(f"is BSOR version {version}; only version {_VERSION} can be read")
        self.expect(0)
        values: dict[str, Any] = {}
        for entry in attrs.fields(Header):
            values[entry.name] = self.text() if entry.type is str else self.take(_CODES[entry.type])
        return Header(**values)

    def text(self) -> str:
        """Some recorders count a name's characters, not its bytes; then it runs on to the next text's length."""
        length = self.take("<i")
        start = self.skip(length)
        if not self.data[start : self.at].isascii():
            self.skip(next((extra for extra in range(min(2 * length, _LONGEST_NAME) + 1) if self._is_length(extra)), 0))
        return self.data[start : self.at].decode("utf-8", "replace")

    def _is_length(self, ahead: int) -> bool:
        return int.from_bytes(self.data[self.at + ahead : self.at + ahead + 4], "little") < _LONGEST_NAME

    def rows(self, section: int, dtype: np.dtype[np.void]) -> Table:
        self.expect(section)
        count = self.take("<i")
        return np.frombuffer(self.data, dtype, count, self.skip(count * dtype.itemsize))

    def events(self, section: int) -> Table:
        self.expect(section)
        count, start, has_cut = self.take("<i"), self.at, []
        if not 0 <= count <= 3 * MOST_OBJECTS:
            raise FileError(f"is damaged: it claims {count:,} note events")
        for _ in range(count):
            if not 0 <= (outcome := self.take("<12xi")) <= Outcome.BOMB:
                raise FileError(f"is damaged at byte {self.at - 4}")
            has_cut.append(outcome <= Outcome.BAD)
            self.skip(has_cut[-1] * (EVENT.itemsize - EVENT_HEAD.itemsize))
        padded = np.zeros((count, EVENT.itemsize), np.uint8)
        padded[_stored(np.array(has_cut, bool))] = np.frombuffer(self.data, np.uint8, self.at - start, start)
        return padded.ravel().view(EVENT)
