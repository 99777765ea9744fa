"""A map's files, in a folder or a zip, found by name in any letter case as on Windows."""

import functools
import hashlib
import itertools
import re
import unicodedata
import zipfile
import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path, PurePosixPath
from typing import IO, Any, TypeAlias

from attrs import define, field

from ghostplay._base.entries import Entry, parse
from ghostplay._base.errors import GhostplayError, blaming
from ghostplay._base.files import decode_text

Opener: TypeAlias = Callable[[], IO[bytes]]

LARGEST_FILE_BYTES = 100 << 20  # unpacked
LARGEST_MAP_BYTES = 500 << 20  # all that is read of one map, unpacked
MOST_FILES = 10_000  # in a zip or a folder

_UNWRITABLE = re.compile(r"[\\:\x00-\x1f]")
_ZIP_FAULTS = (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, UnicodeError, ValueError)


@define
class Bundle:
    """A map's files, from `open_bundle`. `in` asks for one by its name, in any letter case.

    Only the map's own files can be read, so no name in one of them leads out of it.
    """

    info_name: str  # the file that describes the map
    _files: dict[str, Opener]  # by their paths from the info file's folder
    _bytes_read: int = 0
    folder: Path | None = field(default=None, kw_only=True)  # of the info file, unless that is in a zip
    warnings: list[str] = field(factory=list, init=False)  # from `parse`, and any that the game adds
    _digest: Any = field(factory=lambda: hashlib.sha1(usedforsecurity=False), init=False)
    _names: dict[str, str] = field(init=False)  # by their keys

    @_names.default
    def _index(self) -> dict[str, str]:
        return {_key(name): name for name in self._files}

    @property
    def hash(self) -> str:
        """The SHA-1 of all that has been read, in the order of reading, in capitals."""
        return str(self._digest.hexdigest().upper())

    def __contains__(self, name: str) -> bool:
        return _key(name) in self._names

    def stored_name(self, name: str) -> str:
        """Return a file's name as it is stored, or `name` itself if there is no such file."""
        return self._names.get(_key(name), name)

    def contents(self) -> dict[str, bytes]:
        """Read all of its files by their names, but for hidden ones and any whose name leads out of a folder."""
        contents = {}
        for name in filter(_is_plain, self._names.values()):
            with blaming(name):
                contents[name] = self._stored(name)
        return contents

    def read(self, name: str) -> bytes:
        """Read a file that it holds, or raise GhostplayError if that is damaged or too large."""
        data = self._stored(name)
        self._digest.update(data)
        return data

    def _stored(self, name: str) -> bytes:
        try:
            with self._files[self.stored_name(name)]() as file:
                data = file.read(LARGEST_FILE_BYTES + 1)
        except _ZIP_FAULTS as error:
            raise GhostplayError(f"is damaged in the zip ({error}); download or pack it again") from error
        self._bytes_read += len(data)
        if len(data) > LARGEST_FILE_BYTES:
            raise GhostplayError(f"is larger than {LARGEST_FILE_BYTES >> 20} MB")
        if self._bytes_read > LARGEST_MAP_BYTES:
            raise GhostplayError(f"makes the map larger than {LARGEST_MAP_BYTES >> 20} MB")
        return data

    def parse(self, name: str) -> Entry:
        """Read a file as a JSON object, as `parse` does. Doubts about it go to `warnings`."""
        return parse(self.read(name), lambda doubt: self.warnings.append(f"{name} {doubt}"))


@contextmanager
def open_bundle(path: Path, *info_names: str) -> Iterator[Bundle]:
    """Open a map: a folder or a zip that holds a file by one of these names, or any one file with those beside it.

    Raises:
        GhostplayError: It holds no such file or several maps, or is a damaged zip.
    """
    if path.is_dir():
        yield _around_info(_on_disk(path, itertools.chain(path.glob("*"), path.glob("*/*"))), info_names, path)
    elif _is_zip(path):
        try:
            archive = zipfile.ZipFile(path)
        except _ZIP_FAULTS as error:
            raise GhostplayError("is not a whole zip file; download or pack it again") from error
        with archive:
            yield _around_info(_in_zip(archive), info_names, None)
    else:
        beside = _on_disk(path.parent, itertools.chain([path], path.parent.iterdir()))
        yield Bundle(path.name, dict(reversed(beside.items())), folder=path.parent)


def peek(path: Path, info_name: str) -> str:
    """Read the text of a map's main file, for `Game.recognise`. It is empty if the path holds no such file.

    A single file counts if it has the suffix of `info_name`, whatever its name.
    """
    with suppress(GhostplayError, OSError):
        if path.is_dir() or path.suffix.lower() == Path(info_name).suffix or zipfile.is_zipfile(path):
            with open_bundle(path, info_name) as bundle:
                return decode_text(bundle.read(bundle.info_name), lambda _: None)
    return ""


def _is_zip(path: Path) -> bool:
    with path.open("rb") as file:
        return path.suffix.lower() == ".zip" or file.read(4) == b"PK\3\4"


def _key(name: str) -> str:
    """macOS stores an accent apart from its letter, and some Windows tools pack backslashes."""
    return str(PurePosixPath(unicodedata.normalize("NFC", name).strip().replace("\\", "/").casefold()))


def _is_plain(name: str) -> bool:
    return all(part and not part.startswith(".") and not _UNWRITABLE.search(part) for part in name.split("/"))


def _on_disk(folder: Path, paths: Iterable[Path]) -> dict[str, Opener]:
    files = filter(Path.is_file, itertools.islice(paths, MOST_FILES))
    return {path.relative_to(folder).as_posix(): functools.partial(_open, path) for path in files}


def _open(path: Path) -> IO[bytes]:
    return path.open("rb")


def _in_zip(archive: zipfile.ZipFile) -> dict[str, Opener]:
    def unpack(member: zipfile.ZipInfo) -> IO[bytes]:
        if member.flag_bits & 1:
            raise GhostplayError("is locked with a password; unpack the zip first")
        # The other methods cannot be stopped part of the way through a huge file.
        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise GhostplayError("is packed by a method other than Deflate; unpack the zip first")
        return archive.open(member)

    if len(archive.infolist()) > MOST_FILES:
        raise GhostplayError(f"holds more than {MOST_FILES:,} files")
    members = {member.filename.replace("\\", "/"): member for member in archive.infolist()}
    return {name: functools.partial(unpack, member) for name, member in members.items() if not name.endswith("/")}


def _around_info(files: dict[str, Opener], info_names: tuple[str, ...], root: Path | None) -> Bundle:
    """The topmost Info is the map's; deeper ones are an editor's autosaves."""
    infos = sorted(path for path in map(PurePosixPath, files) if _key(path.name) in map(_key, info_names))
    if not infos:
        raise GhostplayError(f"holds no {info_names[0]}")
    info = min(infos, key=lambda path: (len(path.parts), path.name.casefold()))
    if (maps := len({path.parent for path in infos if len(path.parts) == len(info.parts)})) > 1:
        raise GhostplayError(f"holds {maps} maps; name each map's own folder")
    inside = {name: PurePosixPath(name) for name in files if PurePosixPath(name).is_relative_to(info.parent)}
    own = {str(path.relative_to(info.parent)): files[name] for name, path in inside.items()}
    return Bundle(info.name, own, folder=root and root / info.parent)
