"""Changing one value in a JSON file, and leaving every other byte as it was."""

import codecs
import gzip
import json
import re
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from ghostplay._util.entries import without_comments
from ghostplay._util.errors import GhostplayError
from ghostplay._util.files import GZIP_MARK, gunzipped

_BETWEEN = re.compile(r"[\s,:\ufeff]*")
# By a file's first bytes. The codecs that write a byte order mark would make it little-endian.
_BIG_ENDIAN = {codecs.BOM_UTF16_BE: "utf-16-be", b"\0\0": "utf-32-be"}
_decoder = json.JSONDecoder(strict=False)


class _Member(NamedTuple):
    key: str | int
    start: int  # of its key, if it has one
    value_start: int
    end: int


def patched(data: bytes, keys: Sequence[str | int], value: Any) -> bytes:
    """Return a JSON file with the value under some keys and indices set, or removed if `value` is None.

    A key that is missing is added, with any objects on the way to it; an index beyond a list's end appends. The
    file's packing, encoding, spacing, order and comments are kept. The file must be one that `parse` takes.

    Raises:
        GhostplayError: The keys lead through something that is neither an object nor a list.
    """
    if data.startswith(GZIP_MARK):
        return gzip.compress(patched(gunzipped(data), keys, value), mtime=0)
    encoding = _BIG_ENDIAN.get(data[:2]) or json.detect_encoding(data)
    errors = "surrogateescape" if encoding.startswith("utf-8") else "surrogatepass"
    text = codecs.decode(data, encoding, errors)
    plain = without_comments(text)
    start, end, new = _change(plain, _skip(plain, 0), keys, value)
    return codecs.encode(text[:start] + new + text[end:], encoding, errors)


def _change(text: str, at: int, keys: Sequence[str | int], value: Any) -> tuple[int, int, str]:
    """The span to replace, and with what. `at` is where an object or a list opens."""
    if text[at] != ("{" if isinstance(keys[0], str) else "["):
        raise GhostplayError(f"{keys[0]} cannot be set, as what should hold it is of another type")
    members = list(_members(text, at))
    index = next((n for n in reversed(range(len(members))) if members[n].key == keys[0]), None)
    if index is None:
        end = members[-1].end if members else at + 1
        name = f"{json.dumps(keys[0])}:" if isinstance(keys[0], str) else ""
        return end, end, "" if value is None else f"{',' if members else ''}{name}{_dumped(keys[1:], value)}"
    member = members[index]
    if keys[1:] and text[member.value_start : member.end] != "null":
        return _change(text, member.value_start, keys[1:], value)
    if value is not None:
        return member.value_start, member.end, _dumped(keys[1:], value)
    if index + 1 < len(members):
        return member.start, members[index + 1].start, ""
    return members[index - 1].end if index else member.start, member.end if index else _skip(text, member.end), ""


def _members(text: str, at: int) -> Iterator[_Member]:
    is_object, position, count = text[at] == "{", _skip(text, at + 1), 0
    while text[position] not in "]}":
        key, after = _decoder.raw_decode(text, position) if is_object else (count, position)
        end = _decoder.raw_decode(text, value_start := _skip(text, after))[1]
        yield _Member(key, position, value_start, end)
        position, count = _skip(text, end), count + 1


def _skip(text: str, at: int) -> int:
    return match.end() if (match := _BETWEEN.match(text, at)) else at


def _dumped(keys: Sequence[str | int], value: Any) -> str:
    for key in reversed(keys):
        value = {key: value} if isinstance(key, str) else [value]
    return json.dumps(value, separators=(",", ":"))
