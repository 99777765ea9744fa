"""SQLite files, and folders that one command at a time may add to."""

import sqlite3
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from types import TracebackType
from typing import Any, Literal, TypeVar

from ghostplay._util.errors import GhostplayError
from ghostplay._util.waiting import announce_wait

QUIET_WAIT_S = 1.0
LOCK_TIMEOUT_S = 60.0

_LOCK_NAME = ".lock"

Answer = TypeVar("Answer")


class _Connection(sqlite3.Connection):
    """A connection that says when it waits for another program's lock.

    Python has no hook for SQLite's busy handler. So a call that is still locked out after a moment is announced, and
    made again with the whole timeout.
    """

    path: Path | None

    def execute(self, sql: str, parameters: Any = (), /) -> sqlite3.Cursor:
        return self._with_wait(super().execute, sql, parameters)

    def executemany(self, sql: str, parameters: Iterable[Any], /) -> sqlite3.Cursor:
        return self._with_wait(super().executemany, sql, list(parameters))

    def executescript(self, script: str, /) -> sqlite3.Cursor:
        """Run a script. What it does before its last write to the file must be safe to repeat."""
        return self._with_wait(super().executescript, script)

    def commit(self) -> None:
        self._with_wait(super().commit)

    def __exit__(
        self, kind: type[BaseException] | None, error: BaseException | None, traceback: TracebackType | None, /
    ) -> Literal[False]:
        try:
            if kind is None:
                self.commit()
        finally:
            self.rollback()  # it does nothing after a commit
        return False

    def _with_wait(self, call: Callable[..., Answer], *arguments: object) -> Answer:
        try:
            return call(*arguments)
        except sqlite3.OperationalError as error:
            if error.sqlite_errorcode != sqlite3.SQLITE_BUSY:
                raise
        announce_wait(f"Waiting up to {LOCK_TIMEOUT_S:g} s for another program to unlock {self.path}.")
        self._set_timeout(LOCK_TIMEOUT_S)
        try:
            return call(*arguments)
        finally:
            self._set_timeout(QUIET_WAIT_S)

    def _set_timeout(self, timeout_s: float) -> None:
        super().execute(f"PRAGMA busy_timeout = {round(1000 * timeout_s)}")


@contextmanager
def connect(path: Path | None) -> Iterator[sqlite3.Connection]:
    """Open a SQLite file, or with None a temporary one. SQLite undoes what a killed writer left half done."""
    with _using(path), closing(sqlite3.connect(path or "", timeout=QUIET_WAIT_S, factory=_Connection)) as database:
        database.path = path
        yield database


@contextmanager
def lock_output_dir(folder: Path, marker_file: str, description: str) -> Iterator[None]:
    """Lock a folder that is new, empty or has `marker_file`. SQLite's lock is portable, and ends with its process."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        is_ours = (folder / marker_file).exists() or not any(folder.glob("[!.]*"))
    except OSError as error:
        raise GhostplayError(f"{folder}: cannot hold {description}: {error.strerror}") from error
    if not is_ours:
        raise GhostplayError(f"{folder}: holds other files; {description} starts in a new or empty folder")
    with _using(folder / _LOCK_NAME), closing(sqlite3.connect(folder / _LOCK_NAME, timeout=0)) as lock:
        try:
            lock.execute("BEGIN EXCLUSIVE")
        except sqlite3.OperationalError as error:
            if error.sqlite_errorcode != sqlite3.SQLITE_BUSY:
                raise
            raise GhostplayError(f"{folder}: another command is adding to it") from None
        yield


@contextmanager
def _using(path: Path | None) -> Iterator[None]:
    try:
        yield
    except sqlite3.Error as error:
        raise GhostplayError(f"{path or 'a temporary file'}: cannot be used: {error}") from error


def storable(text: object) -> str:
    """Make text that SQLite takes, as a file's name may hold bytes that are not text."""
    return str(text).encode("utf-8", "replace").decode("utf-8")
