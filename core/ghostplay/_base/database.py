"""SQLite files, and folders that one command at a time may add to."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from ghostplay._base.errors import GhostplayError

_LOCK_NAME = ".lock"


@contextmanager
def connect(path: Path | None, patience_s: float = 60.0) -> Iterator[sqlite3.Connection]:
    """Open a SQLite file, or with None a temporary one. SQLite undoes what a killed writer left half done."""
    try:
        with closing(sqlite3.connect(path or "", timeout=patience_s)) as database:
            yield database
    except sqlite3.Error as error:
        raise GhostplayError(f"{path or 'a temporary file'}: cannot be used: {error}") from error


@contextmanager
def claim(folder: Path, own_file: str, noun: str) -> Iterator[None]:
    """Take a folder that is new, empty or has `own_file`. SQLite's lock works everywhere, and ends with its process."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        is_ours = (folder / own_file).exists() or not any(folder.glob("[!.]*"))
    except OSError as error:
        raise GhostplayError(f"{folder}: cannot hold {noun}: {error.strerror}") from error
    if not is_ours:
        raise GhostplayError(f"{folder}: holds other files; {noun} starts in a new or empty folder")
    with connect(folder / _LOCK_NAME, patience_s=0) as lock:
        try:
            lock.execute("BEGIN EXCLUSIVE")
        except sqlite3.OperationalError:
            raise GhostplayError(f"{folder}: another command is adding to it") from None
        yield


def storable(text: object) -> str:
    """Make text that SQLite takes, as a file's name may hold bytes that are not text."""
    return str(text).encode("utf-8", "replace").decode("utf-8")
