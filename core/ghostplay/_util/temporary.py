"""Temporary folders that are cleaned up later even if their process is killed.

A folder is in use while its lock is held, and the operating system releases a lock however its process ends.
"""

import secrets
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from pathlib import Path

_LOCK_NAME = "ghostplay-owner.lock"
_FILES_NAME = "files"


def temporary_folder() -> AbstractContextManager[Path]:
    """Return a context manager that yields an empty, private temporary folder, and removes it at the end.

    Temporary folders that killed processes left behind are removed first.
    """
    return locked_folder(Path(tempfile.gettempdir()), "ghostplay-", mode=0o700)


@contextmanager
def locked_folder(parent: Path, prefix: str, mode: int = 0o777) -> Iterator[Path]:
    """Yield an empty folder under `parent`, and remove it when the block ends.

    Folders with the same prefix whose locks are no longer held were abandoned, and are removed first.
    """
    from filelock import FileLock  # it is slow to import

    root = parent / f"{prefix}{secrets.token_hex(8)}"
    root.mkdir(mode, parents=True)
    try:
        for other in parent.glob(f"{prefix}*"):
            with suppress(OSError):  # also raised for a lock that is held
                if _is_removable(other, user_id=root.stat().st_uid):
                    with FileLock(other / _LOCK_NAME, timeout=0):
                        pass
                    _remove(other)
        with FileLock(root / _LOCK_NAME):
            (root / _FILES_NAME).mkdir()  # after locking, so that a new folder is never taken for an abandoned one
            yield root / _FILES_NAME
    finally:
        with suppress(OSError):
            _remove(root)


def _is_removable(root: Path, user_id: int) -> bool:
    """Return whether `locked_folder` made this folder, for this user. It may still be in use."""
    belongs_to_user = not root.is_symlink() and root.stat().st_uid == user_id
    return belongs_to_user and (root / _FILES_NAME).is_dir() and (root / _LOCK_NAME).is_file()


def _remove(root: Path) -> None:
    """Remove a folder. If a file stays, as an open one does on Windows, leave the folder for a later clean-up."""
    shutil.rmtree(root / _FILES_NAME, ignore_errors=True)
    if (root / _FILES_NAME).exists():
        (root / _LOCK_NAME).touch()  # releasing the lock may have removed its file
    else:
        shutil.rmtree(root)
