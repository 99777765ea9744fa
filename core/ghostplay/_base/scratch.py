"""Scratch folders that a killed command cannot leave behind for good."""

import re
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

_SCRATCH_NAME = re.compile(r"\.[0-9a-f]{8}\.part")
_LOCK_NAME = "lock"


@contextmanager
def scratch_folder(parent: Path) -> Iterator[Path]:
    """Make an empty, hidden folder in `parent`, and remove it afterwards.

    Those that killed processes left there are removed first. A folder is in use while its lock is held, and the
    operating system releases a lock when its process ends.
    """
    from filelock import FileLock  # it is slow to import

    for leftover in parent.glob(".*.part"):
        if _SCRATCH_NAME.fullmatch(leftover.name) and leftover.is_dir() and not leftover.is_symlink():
            with suppress(OSError):  # a timeout is one
                with FileLock(leftover / _LOCK_NAME, timeout=0):
                    pass
                shutil.rmtree(leftover)
    root = parent / f".{secrets.token_hex(4)}.part"
    try:
        root.mkdir(parents=True)
        with FileLock(root / _LOCK_NAME):
            (root / "files").mkdir()
            yield root / "files"
    finally:
        shutil.rmtree(root, ignore_errors=True)
