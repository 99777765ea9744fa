"""A job's inputs: every path in it, but for those in fields that take no part in comparison."""

import hashlib
from collections.abc import Callable, Iterator, Mapping
from copy import copy as shallow_copy
from pathlib import Path
from typing import Any

import attrs
import numpy as np

from ghostplay._util.file_cache import cache_until_changed
from ghostplay._util.files import files_in

_LARGEST_READ_BYTES = 64 << 20  # a larger file is known by its size and date


def replace_paths(value: Any, change: Callable[[Any], Any], kind: type = Path) -> Any:
    """Copy a value, with each path in it, or each `kind`, changed."""
    if isinstance(value, kind):
        return change(value)
    if type(value) in (list, tuple):
        return type(value)(replace_paths(item, change, kind) for item in value)
    if type(value) is dict:
        return {key: replace_paths(item, change, kind) for key, item in value.items()}
    if not attrs.has(type(value)):
        return value
    copy = shallow_copy(value)
    for one in (one for one in attrs.fields(type(value)) if one.eq):  # no validator sees a stand-in for a path
        object.__setattr__(copy, one.name, replace_paths(getattr(value, one.name), change, kind))
    return copy


def fingerprint(*values: object) -> str:
    """Digest some values. The digest changes when a value does, or the content of a file that one names.

    It is the same on every machine.
    """
    digest = hashlib.sha256()
    for part in _parts(values):
        digest.update(len(part).to_bytes(8, "little") + part)
    return digest.hexdigest()[:32]


def key_of(*parts: object) -> str:
    """A short digest of plain values. Datasets store these, so it never changes."""
    return hashlib.sha256(repr(parts).encode("utf-8", "replace")).hexdigest()[:32]


def file_key(path: Path) -> str:
    """A key that stays the same until the file moves or changes."""
    status = path.stat()
    return key_of(str(path.resolve()), status.st_size, status.st_mtime_ns)


def _parts(value: Any) -> Iterator[bytes]:
    if isinstance(value, Path):
        for file in files_in([value]) if value.exists() else ():
            yield file.relative_to(value).as_posix().encode("utf-8", "replace") + content_digest(file)
    elif isinstance(value, np.ndarray):
        fields = [value[name] for name in value.dtype.names or ()]  # the padding between them holds anything
        yield from _parts(fields) if fields else (f"{value.dtype}{value.shape}".encode(), value.tobytes())
    elif isinstance(value, Mapping):
        yield from _parts(sorted(value.items()))
    elif isinstance(value, list | tuple):
        yield f"[{len(value)}".encode()
        for item in value:
            yield from _parts(item)
    elif attrs.has(type(value)):
        yield f"{type(value).__module__}.{type(value).__qualname__}".encode()
        yield from _parts({one.name: getattr(value, one.name) for one in attrs.fields(type(value)) if one.eq})
    else:
        is_address = repr(value) == object.__repr__(value)
        yield (type(value).__qualname__ if is_address else repr(value)).encode("utf-8", "replace")


@cache_until_changed(max_size=8192)
def content_digest(file: Path | str) -> bytes:
    """Hash a file. It is read again only once it has changed."""
    status = Path(file).stat()
    if status.st_size > _LARGEST_READ_BYTES:
        return hashlib.sha256(f"{status.st_size} {status.st_mtime_ns}".encode()).digest()
    return hashlib.sha256(Path(file).read_bytes()).digest()
