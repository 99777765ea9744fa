"""For a game's reader: the files of a folder or a zip, and JSON or YAML as people save it. Errors say where."""

from ghostplay._base.bundle import Bundle, open_bundle, peek
from ghostplay._base.entries import Entry, entries, number, numbers, parse, section, text
from ghostplay._base.errors import blaming, check_format
from ghostplay._base.files import user_cache
from ghostplay._base.patching import patched
from ghostplay._base.temporary import temporary_folder
from ghostplay._base.waiting import announce_wait
from ghostplay._config.parsing import parse_config, parse_yaml
from ghostplay._model.level import chords_of

__all__ = [
    "Bundle",
    "Entry",
    "announce_wait",
    "blaming",
    "check_format",
    "chords_of",
    "entries",
    "number",
    "numbers",
    "open_bundle",
    "parse",
    "parse_config",
    "parse_yaml",
    "patched",
    "peek",
    "section",
    "temporary_folder",
    "text",
    "user_cache",
]
