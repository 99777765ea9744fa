"""Parse JSON leniently, as level editors and people write it, and read typed values with errors that name the key."""

import json
import math
import re
from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

import numpy as np

from ghostplay._util.arrays import Floats
from ghostplay._util.errors import FileError
from ghostplay._util.files import decode_text, gunzip_if_needed

Entry: TypeAlias = dict[str, Any]
"""A parsed JSON object."""

_STRING = r'"(?:[^"\\]|\\.)*+"?'  # matched first, so that nothing inside a string is touched
_COMMENT = re.compile(rf"{_STRING}|(//[^\n]*|/\*.*?(?:\*/|\Z)|\xa0)", re.DOTALL)
_TRAILING_COMMA = re.compile(rf"{_STRING}|(,)(?=\s*[\]}}])", re.DOTALL)
_MAY_NEED_BLANKING = re.compile(r"/[/*]|\xa0|,\s*[\]}]")  # far quicker to rule out than the two above
_MAX_MAGNITUDE = 1e15  # whole numbers stay exact below this


def parse(data: bytes, warn: Callable[[str], object]) -> Entry:
    """Parse a JSON object. It may be gzipped, and may have comments and trailing commas.

    Args:
        data: The file's content, in UTF-8, UTF-16, UTF-32 or Windows-1252.
        warn: Called with each warning about the text's encoding.

    Raises:
        FileError: The data is not a JSON object. The message does not name the file, so the caller should add that.
    """
    warnings: list[str] = []
    text = decode_text(gunzip_if_needed(data), warnings.append)
    if not text.strip():
        raise FileError("is empty")
    try:
        try:
            document = json.loads(text, strict=False)
        except json.JSONDecodeError:
            document = json.loads(blank_comments(text), strict=False)
    except json.JSONDecodeError as error:
        cause = f"line {error.lineno}, column {error.colno}: is not valid JSON ({error.msg})"
        raise FileError("; it ".join([cause, *warnings])) from error
    except RecursionError as error:
        raise FileError("is nested too deeply") from error
    except ValueError as error:
        raise FileError("holds a number with thousands of digits") from error
    if not isinstance(document, dict):
        raise FileError("must hold a JSON object, in { }")
    for warning in warnings:
        warn(warning)
    return document


def blank_comments(text: str) -> str:
    """Replace comments, trailing commas and no-break spaces outside strings with spaces, which gives strict JSON.

    Every value stays at its original offset, which editing a file in place needs. A JSON5 parser would not give that.
    """
    if _MAY_NEED_BLANKING.search(text) is None:
        return text
    return _TRAILING_COMMA.sub(_blank_match, _COMMENT.sub(_blank_match, text))


def _blank_match(match: re.Match[str]) -> str:
    """Replace a comment or a comma with spaces, keeping line breaks. A matched string is returned unchanged."""
    return re.sub(r"[^\n]", " ", match[0]) if match[1] else match[0]


def section(parent: Entry, key: str) -> Entry:
    """Return the object under a key, or an empty one if the key is missing.

    Raises:
        FileError: The value is not an object.
    """
    value = parent.get(key) or {}
    if not isinstance(value, dict):
        raise FileError(f"{key} must be an object, in {{ }}")
    return value


def entries(parent: Entry, key: str) -> list[Entry]:
    """Return the list of objects under a key, or an empty list if the key is missing.

    Raises:
        FileError: The value is not a list of objects.
    """
    values = parent.get(key) or []
    if not (isinstance(values, list) and set(map(type, values)) <= {dict}):
        raise FileError(f"{key} must be a list of objects, as in [{{ }}, {{ }}]")
    return values


def text(parent: Entry, key: str) -> str:
    """Return the value under a key as stripped text, or "" if the key is missing.

    Raises:
        FileError: The value is a list or an object.
    """
    value = parent.get(key)
    if isinstance(value, dict | list):
        raise FileError(f"{key} must be text")
    # JSON can escape a lone surrogate, which cannot be written to a file or a terminal.
    return "" if value is None else str(value).strip().encode("utf-8", "replace").decode("utf-8")


def number(parent: Entry, key: str) -> float:
    """Return the number under a key, or 0 if the key is missing. A number in quotes is accepted.

    Raises:
        FileError: The value is not a number, or its magnitude is above 1e15.
    """
    value = parent.get(key)
    try:
        result = 0.0 if value is None else float(value)
    except (TypeError, ValueError, OverflowError):
        result = math.nan
    if not abs(result) <= _MAX_MAGNITUDE:
        raise FileError(f"{key} must be a number such as 1.5, not {ascii(value)[:40]}")
    return result


def numbers(items: Sequence[Entry], key: str) -> Floats:
    """Return the number under a key in each of some objects, as an array of shape (items,).

    Raises:
        FileError: `number` refuses one of the values.
    """
    try:
        values = np.fromiter([item.get(key, 0) for item in items], float, len(items))
        if (np.abs(values) <= _MAX_MAGNITUDE).all():
            return values
    except (TypeError, ValueError, OverflowError):
        pass  # the slow path accepts null, and words the error
    return np.array([number(item, key) for item in items])
