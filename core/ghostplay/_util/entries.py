"""JSON as editors and people save it, and values taken from it with the key named in any error."""

import json
import math
import re
from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

import numpy as np

from ghostplay._util.arrays import Floats
from ghostplay._util.errors import GhostplayError
from ghostplay._util.files import decode_text, gunzipped

Entry: TypeAlias = dict[str, Any]

_TEXT = r'"(?:[^"\\]|\\.)*+"?'  # matched first, so that nothing inside a string is touched
_COMMENT = re.compile(rf"{_TEXT}|(//[^\n]*|/\*.*?(?:\*/|\Z)|\xa0)", re.DOTALL)
_TRAILING_COMMA = re.compile(rf"{_TEXT}|(,)(?=\s*[\]}}])", re.DOTALL)
_SUSPICIOUS = re.compile(r"/[/*]|\xa0|,\s*[\]}]")  # far quicker to rule out than the two above
_LARGEST_NUMBER = 1e15  # whole numbers stay exact below this


def parse(data: bytes, warn: Callable[[str], object]) -> Entry:
    """Parse a JSON object, or raise GhostplayError. It may be gzipped, or have comments and trailing commas.

    `warn` is called with any doubt about the text's encoding.
    """
    doubts: list[str] = []
    text = decode_text(gunzipped(data), doubts.append)
    if not text.strip():
        raise GhostplayError("is empty")
    try:
        try:
            document = json.loads(text, strict=False)
        except json.JSONDecodeError:
            document = json.loads(without_comments(text), strict=False)
    except json.JSONDecodeError as error:
        cause = f"line {error.lineno}, column {error.colno}: is not valid JSON ({error.msg})"
        raise GhostplayError("; it ".join([cause, *doubts])) from error
    except RecursionError as error:
        raise GhostplayError("is nested too deeply") from error
    except ValueError as error:
        raise GhostplayError("holds a number with thousands of digits") from error
    if not isinstance(document, dict):
        raise GhostplayError("must hold a JSON object, in { }")
    for doubt in doubts:
        warn(doubt)
    return document


def without_comments(text: str) -> str:
    """Replace comments and trailing commas with spaces.

    A JSON5 parser cannot stand in for this, because `patched` needs every value at its original offset.
    """
    if _SUSPICIOUS.search(text) is None:
        return text
    return _TRAILING_COMMA.sub(_blanked, _COMMENT.sub(_blanked, text))


def _blanked(match: re.Match[str]) -> str:
    """Spaces keep the line and column of a later error true."""
    return re.sub(r"[^\n]", " ", match[0]) if match[1] else match[0]


def section(parent: Entry, key: str) -> Entry:
    """Return the object under a key, or an empty one. Any other value raises GhostplayError."""
    value = parent.get(key) or {}
    if not isinstance(value, dict):
        raise GhostplayError(f"{key} must be an object, in {{ }}")
    return value


def entries(parent: Entry, key: str) -> list[Entry]:
    """Return the list of objects under a key, or an empty one. Any other value raises GhostplayError."""
    values = parent.get(key) or []
    if not (isinstance(values, list) and set(map(type, values)) <= {dict}):
        raise GhostplayError(f"{key} must be a list of objects, as in [{{ }}, {{ }}]")
    return values


def text(parent: Entry, key: str) -> str:
    """Return the text under a key, or "" if there is none. A list or an object raises GhostplayError."""
    value = parent.get(key)
    if isinstance(value, dict | list):
        raise GhostplayError(f"{key} must be text")
    # JSON can spell half of a surrogate pair, which no file or terminal will take.
    return "" if value is None else str(value).strip().encode("utf-8", "replace").decode("utf-8")


def number(parent: Entry, key: str) -> float:
    """Return the number under a key, even in quotes, or 0 if there is none. Any other value raises GhostplayError."""
    value = parent.get(key)
    try:
        result = 0.0 if value is None else float(value)
    except (TypeError, ValueError, OverflowError):
        result = math.nan
    if not abs(result) <= _LARGEST_NUMBER:
        raise GhostplayError(f"{key} must be a number such as 1.5, not {ascii(value)[:40]}")
    return result


def numbers(items: Sequence[Entry], key: str) -> Floats:
    """Return (items,): the number under one key in each, as `number` does."""
    try:
        values = np.fromiter([item.get(key, 0) for item in items], float, len(items))
        if (np.abs(values) <= _LARGEST_NUMBER).all():
            return values
    except (TypeError, ValueError, OverflowError):
        pass
    return np.array([number(item, key) for item in items])
