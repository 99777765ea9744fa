"""Opening a dataset's index."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from ghostplay._errors import GhostplayError

FORMAT_VERSION = 1
INDEX_NAME, SHARDS_NAME = "index.sqlite", "shards"


@contextmanager
def connected(path: Path, patience_s: float = 60.0) -> Iterator[sqlite3.Connection]:
    """SQLite opens a write-protected file to read, and otherwise undoes what a killed writer left half done."""
    try:
        with closing(sqlite3.connect(path, timeout=patience_s)) as database:
            yield database
    except sqlite3.Error as error:
        raise GhostplayError(f"{path}: cannot be used: {error}") from error


@contextmanager
def opened_index(folder: Path) -> Iterator[sqlite3.Connection]:
    if not (folder / INDEX_NAME).is_file():
        cause = f"it has no {INDEX_NAME}" if folder.exists() else "there is no such folder"
        raise GhostplayError(f"{folder}: is not a dataset: {cause}")
    with connected(folder / INDEX_NAME) as database:
        (version,) = database.execute("PRAGMA user_version").fetchone()
        if version > FORMAT_VERSION:
            raise GhostplayError(f"{folder}: format {version} is newer than this Ghostplay reads; upgrade Ghostplay")
        yield database


def storable(text: object) -> str:
    """A file's name may hold bytes that are not text."""
    return str(text).encode("utf-8", "replace").decode("utf-8")
