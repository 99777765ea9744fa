"""Reading text as people save it, and writing without losing anything."""

import codecs
import gzip
import io
import itertools
import os
import re
import secrets
import sys
import zlib
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import TypeAlias

from ghostplay._util.errors import GhostplayError

AnyPath: TypeAlias = str | os.PathLike[str]

LARGEST_FILE_BYTES = 100 << 20  # of a map, unpacked
GZIP_MARK = b"\x1f\x8b"

# UTF-32's marks begin with UTF-16's, so they go first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
_STRAY_BYTES = re.compile("[\udc80-\udcff]+")
_WINDOWS_DEVICE = re.compile(r"con|prn|aux|nul|com\d|lpt\d", re.IGNORECASE)


def decode_text(data: bytes, warn: Callable[[str], object]) -> str:
    """Decode UTF-8, UTF-16 or UTF-32. Other bytes are taken for Windows-1252, and `warn` is called with the cause."""
    if (encoding := encoding_of(data)) != "utf-8":
        return data.decode(encoding, "replace").removeprefix("\ufeff")
    try:
        return data.decode("utf-8-sig")
    except UnicodeDecodeError:
        warn("is not UTF-8, so Windows-1252 is assumed and names may be wrong; save it as UTF-8")
        text = data.decode("utf-8-sig", "surrogateescape")
        return _STRAY_BYTES.sub(lambda run: run[0].encode("utf-8", "surrogateescape").decode("cp1252", "replace"), text)


def encoding_of(data: bytes) -> str:
    """A name with its byte order, under which a mark decodes as a character."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    if b"\0" in data[:2]:  # UTF-16 with no mark: the first character of a config or a map is ASCII
        return "utf-16-be" if data[0] == 0 else "utf-16-le"
    return "utf-8"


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
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            partial.write_bytes(data)
            partial.replace(path)
        finally:
            partial.unlink(missing_ok=True)
    except OSError as error:
        raise GhostplayError(f"{path}: cannot be written: {error.strerror or error}") from error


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
    chosen = os.environ.get("LOCALAPPDATA" if sys.platform == "win32" else "XDG_CACHE_HOME")
    return Path(chosen or Path.home() / ("Library/Caches" if sys.platform == "darwin" else ".cache")) / "ghostplay"
