"""Change one value in a JSON file, and leave every other byte as it was."""

import codecs
import gzip
import json
import re
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from ghostplay._util.errors import FileError
from ghostplay._util.files import GZIP_MAGIC, gunzip_if_needed
from ghostplay._util.lenient_json import blank_comments

_SEPARATORS = re.compile(r"[\s,:\ufeff]*")
# Keyed by a file's first two bytes. The codecs that write a byte order mark would make the file little-endian.
_BIG_ENDIAN_CODECS = {codecs.BOM_UTF16_BE: "utf-16-be", b"\0\0": "utf-32-be"}
_decoder = json.JSONDecoder(strict=False)


class _Member(NamedTuple):
    """An object's member or a list's item, with its offsets in the text."""

    key: str | int  # its name, or its index in a list
    start: int  # of its key, if it has one
    value_start: int
    end: int


class _Splice(NamedTuple):
    """A replacement for `text[start:end]`."""

    start: int
    end: int
    replacement: str


def patched(data: bytes, keys: Sequence[str | int], value: Any) -> bytes:
    """Return a JSON file with one value set or removed.

    The file's compression, encoding, spacing, order and comments are kept.

    Args:
        data: The file's content: a JSON object, which may be gzipped and may have comments and trailing commas.
        keys: The path to the value, as object keys and list indices. A missing key is added, with any objects that
            lead to it. An index beyond a list's end appends.
        value: The new value, or None to remove the old one.

    Raises:
        FileError: The path leads through a value of the wrong type.
    """
    if data.startswith(GZIP_MAGIC):
        return gzip.compress(patched(gunzip_if_needed(data), keys, value), mtime=0)
    encoding = _BIG_ENDIAN_CODECS.get(data[:2]) or json.detect_encoding(data)
    errors = "surrogateescape" if encoding.startswith("utf-8") else "surrogatepass"
    text = codecs.decode(data, encoding, errors)
    strict_json = blank_comments(text)
    splice = _find_splice(strict_json, _skip_separators(strict_json, 0), keys, value)
    return codecs.encode(text[: splice.start] + splice.replacement + text[splice.end :], encoding, errors)


def _find_splice(text: str, bracket: int, keys: Sequence[str | int], value: Any) -> _Splice:
    """Return the splice that sets or removes a value within the object or list that opens at offset `bracket`.

    `keys` is the path from there to the value, and a `value` of None removes it. Where a key is missing or its value is
    null, the rest of the path is created. Removing a missing value gives a splice that changes nothing.
    """
    key, *inner_keys = keys
    if text[bracket] != ("{" if isinstance(key, str) else "["):
        raise FileError(f"{key} cannot be set, because its parent has the wrong type")
    members = list(_scan_members(text, bracket))
    matches = [index for index, member in enumerate(members) if member.key == key]
    if not matches:
        end = members[-1].end if members else bracket + 1
        if value is None:
            return _Splice(end, end, "")
        comma = "," if members else ""
        label = f"{json.dumps(key)}:" if isinstance(key, str) else ""
        return _Splice(end, end, comma + label + _dump_nested(inner_keys, value))
    index = matches[-1]  # a parser takes the last of duplicate keys
    member = members[index]
    if inner_keys and text[member.value_start : member.end] != "null":
        return _find_splice(text, member.value_start, inner_keys, value)
    if value is None:
        return _removal(text, members, index)
    return _Splice(member.value_start, member.end, _dump_nested(inner_keys, value))


def _removal(text: str, members: Sequence[_Member], index: int) -> _Splice:
    """Return the splice that removes a member, together with the comma beside it."""
    member = members[index]
    if index + 1 < len(members):
        return _Splice(member.start, members[index + 1].start, "")
    if index > 0:
        return _Splice(members[index - 1].end, member.end, "")
    return _Splice(member.start, _skip_separators(text, member.end), "")


def _scan_members(text: str, bracket: int) -> Iterator[_Member]:
    """Yield the members of the object or list that opens at offset `bracket`."""
    is_object = text[bracket] == "{"
    start = _skip_separators(text, bracket + 1)
    index = 0
    while text[start] not in "]}":
        key, key_end = _decoder.raw_decode(text, start) if is_object else (index, start)
        value_start = _skip_separators(text, key_end)
        _, end = _decoder.raw_decode(text, value_start)
        yield _Member(key, start, value_start, end)
        start = _skip_separators(text, end)
        index += 1


def _skip_separators(text: str, offset: int) -> int:
    """Return the offset of the next character that is not a space, a comma or a colon."""
    match = _SEPARATORS.match(text, offset)
    return match.end() if match else offset


def _dump_nested(keys: Sequence[str | int], value: Any) -> str:
    """Serialise a value as compact JSON, wrapped in an object or a list for each key."""
    for key in reversed(keys):
        value = {key: value} if isinstance(key, str) else [value]
    return json.dumps(value, separators=(",", ":"))
