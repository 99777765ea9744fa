"""Copying input files and folders to a remote worker, which does not share the driver's file system.

The driver (the process that submits jobs) replaces each path in a job with a handle. The worker fetches the content
and keeps it in an LRU cache on disk.
"""

import atexit
import functools
import shutil
import tempfile
from collections import OrderedDict
from collections.abc import Callable, Mapping
from contextlib import ExitStack
from pathlib import Path
from typing import Any, TypeAlias

from attrs import field, frozen

from ghostplay._util.temporary import temporary_folder

MAX_CACHED_FILES = 128  # on the driver and on each worker; the largest job has 32 inputs

Content: TypeAlias = Mapping[str, bytes]  # the bytes of each file, by its path relative to the input's parent folder

_cached_folders: OrderedDict[str, Path] = OrderedDict()  # by digest, with the least recently used first


@frozen
class FileHandle:
    """A handle that stands for a file or a folder in a job that is sent to a remote worker."""

    digest: str  # a hash of the name and the content, used as the cache key
    name: str  # the last part of the original path
    content: Any = field(eq=False)  # a reference to its Content, such as a Ray ObjectRef


def fetch_to_disk(file: FileHandle, fetch: Callable[[Any], Content]) -> Path:
    """Return a file's path on this worker, fetching it unless it is cached, so that a large file is sent only once."""
    if file.digest not in _cached_folders:
        folder = Path(tempfile.mkdtemp(dir=_cache_root()))
        for name, data in fetch(file.content).items():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_bytes(data)
        _cached_folders[file.digest] = folder
    _cached_folders.move_to_end(file.digest)
    while len(_cached_folders) > MAX_CACHED_FILES:
        _, oldest = _cached_folders.popitem(last=False)
        shutil.rmtree(oldest, ignore_errors=True)
    return _cached_folders[file.digest] / file.name


@functools.cache
def _cache_root() -> Path:
    """Create a temporary folder that is deleted when this process exits."""
    stack = ExitStack()
    atexit.register(stack.close)
    return stack.enter_context(temporary_folder())
