"""For a game's reader: the files of a folder or a zip, and JSON as people save it, with errors that say where."""

from ghostplay._errors import blaming, check_format
from ghostplay._reading.bundle import Bundle, open_bundle
from ghostplay._reading.entries import Entry, entries, number, numbers, parse, section, text

__all__ = [
    "Bundle",
    "Entry",
    "blaming",
    "check_format",
    "entries",
    "number",
    "numbers",
    "open_bundle",
    "parse",
    "section",
    "text",
]
