"""SQLite files, and folders that one command at a time may add to."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from ghostplay._util.errors import FileError
from ghostplay._util.waiting import announce_wait

QUIET_WAIT_S = 1.0
LOCK_TIMEOUT_S = 60.0

_LOCK_NAME = ".lock"


@contextmanager
def connect(path: Path | None, *, read_only: bool = False) -> Iterator[sqlite3.Connection]:
    """Open a SQLite file, or with None a temporary one. SQLite undoes what a killed writer left half done."""
    try:
        if path is not None and _is_locked(path, read_only):
            announce_wait(f"Waiting up to {LOCK_TIMEOUT_S:g} s for another program to unlock {path}.")
        with closing(sqlite3.connect(path or "", timeout=LOCK_TIMEOUT_S)) as database:
            yield database
    except sqlite3.Error as error:
        raise FileError(f"{path or 'a temporary file'}: cannot be used: {error}") from error


def _is_locked(path: Path, read_only: bool) -> bool:
    """Say whether another program keeps us out for more than a moment. Python has no hook for SQLite's own wait."""
    with closing(sqlite3.connect(path, timeout=QUIET_WAIT_S)) as database:
        try:
            database.execute("PRAGMA schema_version" if read_only else "BEGIN IMMEDIATE")
        except sqlite3.OperationalError as error:
            return error.sqlite_errorcode == sqlite3.SQLITE_BUSY
    return False


@contextmanager
def lock_output_dir(folder: Path, marker_file: str, description: str) -> Iterator[None]:
    """Lock a folder that is new, empty or has `marker_file`. The lock ends with its process, however that ends."""
    from filelock import FileLock, Timeout  # it is slow to import

    try:
        folder.mkdir(parents=True, exist_ok=True)
        if not (folder / marker_file).exists() and any(folder.glob("[!.]*")):
            raise FileError(f"{folder}: holds other files; {description} starts in a new or empty folder")
        lock = FileLock(folder / _LOCK_NAME).acquire(timeout=0)
    except Timeout:
        raise FileError(f"{folder}: another command is adding to it") from None
    except OSError as error:
        raise FileError(f"{folder}: cannot hold {description}: {error.strerror}") from error
    with lock:
        yield


def storable(text: object) -> str:
    """Make text that SQLite takes, as a file's name may hold bytes that are not text."""
    return str(text).encode("utf-8", "replace").decode("utf-8")
