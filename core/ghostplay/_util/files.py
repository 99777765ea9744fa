"""Reading text as people save it, and writing without losing anything."""

import gzip
import hashlib
import io
import itertools
import os
import re
import secrets
import zlib
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import TypeAlias

import chardet

from ghostplay._util.errors import GhostplayError, writing_to

AnyPath: TypeAlias = str | os.PathLike[str]

LARGEST_FILE_BYTES = 100 << 20  # of a map, unpacked
GZIP_MARK = b"\x1f\x8b"

# A map or a config has too few letters beyond ASCII to tell one old code page from another.
_ENCODINGS = "utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "utf-32-le", "utf-32-be", "cp1252"
_WINDOWS_DEVICE = re.compile(r"con|prn|aux|nul|com\d|lpt\d", re.IGNORECASE)


def decode_text(data: bytes, warn: Callable[[str], object]) -> str:
    """Decode Unicode or Windows-1252 text, without any NULs or Ctrl-Z at the end.

    If it is not valid Unicode, `warn` is called with the cause.
    """
    encoding = chardet.detect(data, max_bytes=len(data) + 1, include_encodings=_ENCODINGS, compat_names=False)[
        "encoding"
    ]
    text = data.decode(encoding or "utf-8-sig", "replace")
    if encoding == "cp1252" and not text.isascii():
        warn("is not UTF-8, so Windows-1252 is assumed and names may be wrong; save it as UTF-8")
    elif "\N{REPLACEMENT CHARACTER}" in text:
        warn("has letters that cannot be read, so names may be wrong; save it as UTF-8")
    return text.rstrip("\0\x1a")


def gunzipped(data: bytes) -> bytes:
    """What a gzipped file holds, or any other file as it is."""
    if not data.startswith(GZIP_MARK):
        return data
    try:
        with gzip.open(io.BytesIO(data)) as file:
            content = file.read(LARGEST_FILE_BYTES + 1)
    except (OSError, EOFError, zlib.error) as error:
        raise GhostplayError(f"is gzipped, and damaged or cut short ({error})") from error
    if len(content) > LARGEST_FILE_BYTES:
        raise GhostplayError(f"is larger than {LARGEST_FILE_BYTES >> 20} MB when unpacked")
    return content


def write_atomically(path: Path, data: bytes) -> None:
    """Write the whole file, making its folder if need be; or leave the old one and raise GhostplayError."""
    partial = path.with_name(f".{path.name}.{secrets.token_hex(4)}.part")
    with writing_to(path):
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            partial.write_bytes(data)
            partial.replace(path)
        finally:
            partial.unlink(missing_ok=True)


def sha256_of(path: Path) -> str:
    """Return the SHA-256 of a file's content, in hexadecimal."""
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def files_in(paths: Iterable[Path]) -> Iterator[Path]:
    """Yield the files in some files and folders, in the same order on every system, without hidden ones."""
    for path in paths:
        if not path.exists():
            raise GhostplayError(f"{path}: no such file or folder")
        if not path.is_dir():
            yield path
        for folder, folders, names in os.walk(path):
            folders[:] = sorted(name for name in folders if not name.startswith("."))
            files = (Path(folder, name) for name in sorted(names) if not name.startswith("."))
            yield from filter(Path.is_file, files)


def content_of(path: Path) -> dict[str, bytes]:
    """A file, or a folder's files, by their paths from its parent."""
    return {Path(path.name, file.relative_to(path)).as_posix(): file.read_bytes() for file in files_in([path])}


def safe_name(text: str) -> str:
    """Turn a user's text into a file name's stem that is valid on every system."""
    name = re.sub(r"[^\w+-]+", "-", text).strip("-")[:60] or "unnamed"
    return f"{name}_" if _WINDOWS_DEVICE.fullmatch(name) else name


def distinct_names(texts: Iterable[str]) -> Iterator[str]:
    """Safe names that differ even where letter case does not count."""
    taken = set()
    for text in texts:
        stem = safe_name(text)
        names = itertools.chain([stem], (f"{stem}-{number}" for number in itertools.count(2)))
        name = next(name for name in names if name.casefold() not in taken)
        taken.add(name.casefold())
        yield name


def user_cache() -> Path:
    """Return Ghostplay's folder among the user's caches. It may not exist yet."""
    import platformdirs  # only some commands need it

    return platformdirs.user_cache_path("ghostplay", appauthor=False, opinion=False)
