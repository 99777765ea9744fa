"""For a game's reader: the files of a folder or a zip, and JSON as people save it, with errors that say where."""

from ghostplay._errors import blaming
from ghostplay._reading.bundle import Bundle, open_bundle
from ghostplay._reading.entries import Entry, entries, number, numbers, parse, section, text

__all__ = ["Bundle", "Entry", "blaming", "entries", "number", "numbers", "open_bundle", "parse", "section", "text"]
