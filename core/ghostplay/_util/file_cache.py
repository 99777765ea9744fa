"""Cache what is loaded from a file until the file changes."""

import functools
import os
from collections.abc import Callable
from typing import Any, TypeVar, cast

Loader = TypeVar("Loader", bound=Callable[..., Any])


def cache_until_changed(max_size: int) -> Callable[[Loader], Loader]:
    """Return a decorator like `functools.lru_cache`, whose entries expire when a file changes.

    The decorated function's first argument must be the file's path.

    Args:
        max_size: How many results to keep.
    """

    def decorate(load: Loader) -> Loader:
        @functools.lru_cache(max_size)
        def load_version(version: object, /, *args: Any, **kwargs: Any) -> Any:
            return load(*args, **kwargs)

        @functools.wraps(load)
        def cached(path: Any, /, *args: Any, **kwargs: Any) -> Any:
            try:
                status = os.stat(path)  # noqa: PTH116 - pathlib would double the time for a package's many files
            except OSError:
                return load(path, *args, **kwargs)  # let the loader report the missing file
            version = status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns
            return load_version(version, path, *args, **kwargs)

        return cast("Loader", cached)

    return decorate
