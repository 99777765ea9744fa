"""Tables as CSV that a spreadsheet opens safely."""

import csv
import functools
import io

from ghostplay._util.columns import Columns

_FORMULA_STARTS = ("=", "+", "-", "@")
_DIGITS = 4


def as_csv(columns: Columns) -> bytes:
    """The byte-order mark tells Excel the encoding."""
    text, cell = io.StringIO(), functools.lru_cache(None, typed=True)(_cell)  # most values come many times
    csv.writer(text).writerows([columns, *zip(*(map(cell, values) for values in columns.values()), strict=True)])
    return text.getvalue().encode("utf-8-sig", "replace")


def _cell(value: object) -> object:
    """A spreadsheet would run text that starts like a formula; an apostrophe keeps it text."""
    if isinstance(value, str) and (value.lstrip().startswith(_FORMULA_STARTS) or value.startswith(("\t", "\r"))):
        return f"'{value}"
    return round(value, _DIGITS) if isinstance(value, float) else value
