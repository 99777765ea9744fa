"""Open SQLite files, and lock an output folder so that only one command at a time adds to it."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from ghostplay._util.errors import FileError
from ghostplay._util.waiting import announce_wait

QUIET_WAIT_S = 1.0  # a longer wait for a lock is announced
LOCK_TIMEOUT_S = 60.0

_LOCK_NAME = ".lock"


@contextmanager
def connect(path: Path | None, *, read_only: bool = False) -> Iterator[sqlite3.Connection]:
    """Open a SQLite file, or a temporary database if `path` is None. SQLite's errors become FileError.

    `read_only` says that the caller will not write, so that no wait for another writer is announced.
    """
    try:
        if path is not None and _is_locked(path, read_only):
            announce_wait(f"Waiting up to {LOCK_TIMEOUT_S:g} s for another program to unlock {path}.")
        with closing(sqlite3.connect(path or "", timeout=LOCK_TIMEOUT_S)) as database:
            yield database
    except sqlite3.Error as error:
        raise FileError(f"{path or 'a temporary file'}: cannot be used: {error}") from error


def _is_locked(path: Path, read_only: bool) -> bool:
    """Return whether another program holds the lock for more than a moment.

    Python has no hook into SQLite's busy handler, so this probes with a short timeout.
    """
    with closing(sqlite3.connect(path, timeout=QUIET_WAIT_S)) as database:
        try:
            database.execute("PRAGMA schema_version" if read_only else "BEGIN IMMEDIATE")
        except sqlite3.OperationalError as error:
            return error.sqlite_errorcode == sqlite3.SQLITE_BUSY
    return False


@contextmanager
def lock_output_dir(folder: Path, marker_file: str, description: str) -> Iterator[None]:
    """Create and lock an output folder. The lock is released when the block ends or the process dies.

    Args:
        folder: It must be new or empty, or hold `marker_file`.
        marker_file: The file that shows that an earlier run of this command made the folder.
        description: What the folder is for, in error messages, such as "a dataset".

    Raises:
        FileError: The folder holds other files, is already locked, or cannot be written.
    """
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


def to_valid_utf8(text: object) -> str:
    """Convert a value to valid UTF-8 text for SQLite. A file's name may hold undecodable bytes."""
    return str(text).encode("utf-8", "replace").decode("utf-8")
