"""Importing librosa in one process at a time, and telling the user when they have to wait for it.

Its first import compiles code, and caches each function in two files. If two processes do that at once, the files can
be mixed up, and then every use of librosa crashes: https://github.com/numba/numba/issues/10128
"""

import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any

import librosa  # this alone loads nothing
from filelock import FileLock, Timeout
from numba.core import event

from ghostplay.reading import announce_wait, user_cache

_UNCACHED_FUNCTIONS = 1  # librosa compiles one small function on every import, which is too quick to announce


@contextmanager
def importing_librosa() -> Iterator[None]:
    """Hold the lock on librosa's compiled code, and announce a wait for that lock or for the compiler."""
    with ExitStack() as stack:
        with suppress(OSError, RuntimeError):  # where nothing can be written, nothing is cached
            lock = FileLock(_lock_path())
            try:
                stack.enter_context(lock.acquire(timeout=0))
            except Timeout:
                announce_wait(f"Waiting for another Ghostplay process to load librosa. It holds {lock.lock_file}.")
                stack.enter_context(lock.acquire())
        stack.enter_context(event.install_listener("numba:run_pass", _CompileAnnouncer()))
        yield


def _lock_path() -> Path:
    """Return the lock file. numba caches beside librosa if it can write there, and then all users share the cache."""
    package = Path(librosa.__file__).parent
    folder = package / "__pycache__" if os.access(package, os.W_OK) else user_cache()
    return folder / "ghostplay-librosa.lock"


class _CompileAnnouncer(event.Listener):  # type: ignore[misc]
    """Tells the user once that librosa is being compiled.

    It listens to the compiler's passes, because librosa's ufuncs do not raise the event "numba:compile".
    """

    def __init__(self) -> None:
        self._functions: set[str] = set()

    def on_start(self, started: Any) -> None:
        """Count the librosa functions that are compiled, and announce the wait when there are more than usual."""
        name = started.data["qualname"]
        if str(started.data["module"]).startswith("librosa.") and name not in self._functions:
            self._functions.add(name)
            if len(self._functions) == _UNCACHED_FUNCTIONS + 1:
                announce_wait("Compiling librosa, which analyses songs. That takes up to a minute, the first time.")

    def on_end(self, ended: Any) -> None:
        """Do nothing; numba requires this method."""
