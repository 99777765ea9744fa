"""Finding which of the files in a map's folder belong to the map."""

from collections.abc import Iterator
from typing import Any

from ghostplay.reading import Entry

# Editors and the mods Cinema and Vivify find these by name, and BeatSaver accepts them.
_UNLISTED_NAMES = (
    "BPMInfo.dat",
    "cinema-video.json",
    "bundleAndroid2021.vivify",
    "bundleWindows2019.vivify",
    "bundleWindows2021.vivify",
)
_FILE_KEY_ENDINGS = ("filename", "path")


def used_file_names(info: Entry) -> Iterator[str]:
    """Yield the names of the files that a map may use, given its parsed Info file. Some may not exist.

    They are a few well-known names, and every string at any depth whose key ends in "filename" or "path".
    """
    yield from _UNLISTED_NAMES
    pending: list[tuple[str, Any]] = list(info.items())
    while pending:
        key, value = pending.pop()
        if isinstance(value, dict):
            pending += value.items()
        elif isinstance(value, list):
            pending += ((key, item) for item in value)
        elif isinstance(value, str) and key.casefold().endswith(_FILE_KEY_ENDINGS):
            yield value
