"""A map's files, in a folder or a zip, found by name in any letter case as on Windows."""

import functools
import hashlib
import itertools
import json
import re
import unicodedata
import zipfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path, PurePosixPath
from typing import IO, Any

from attrs import define, field

from ghostplay._util.entries import Entry, parse
from ghostplay._util.errors import GhostplayError, blaming
from ghostplay._util.files import LARGEST_FILE_BYTES, decode_text, gunzipped
from ghostplay._util.manifest import MANIFEST_NAME
from ghostplay._util.zips import MOST_FILES, ZIP_FAULTS, Opener, readings

LARGEST_MAP_BYTES = 500 << 20  # all that is read of one map, unpacked

_LARGEST_EXTRA_BYTES = 50 << 20  # of a file that a copy of the map can do without
_UNWRITABLE = re.compile(r"[\\:\x00-\x1f]")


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

    def contents(self, needed: Iterable[str] = ()) -> dict[str, bytes]:
        """Read its files by their names, for a copy of the map.

        Hidden files, Ghostplay's output folders, and names that lead out of a folder are passed over. A file that is
        too large or cannot be read is left out with a line in `warnings`, unless it is needed.

        Args:
            needed: The names of the files that the map uses.

        Raises:
            GhostplayError: A needed file is too large, or cannot be read.
        """
        names = [name for name in self._names.values() if _is_plain(name)]
        needed_keys = {_key(name) for name in needed}
        contents = {}
        for name in names:
            if _key(name) in needed_keys:
                with blaming(name):
                    contents[name] = self._stored(name)
        for name in names:
            is_output = "/" in name and f"{name.partition('/')[0]}/{MANIFEST_NAME}" in self
            if name not in contents and not is_output:
                try:
                    with blaming(name):
                        contents[name] = self._stored(name, _LARGEST_EXTRA_BYTES)
                except GhostplayError as error:
                    self.warnings.append(f"{error}, so it is left out of the copy")
        return contents

    def read(self, name: str, *, as_text: bool = False) -> bytes:
        """Read a file that it holds, unpacked if it is gzipped; or raise GhostplayError if it is damaged or too large.

        The hash takes the file as it is stored, or with `as_text` as UTF-8 with no byte order mark.
        """
        data = self._stored(name)
        content = gunzipped(data)
        self._count(max(len(content) - len(data), 0))
        if as_text:
            data = content.decode(json.detect_encoding(content), "replace").encode("utf-8")
        self._digest.update(data)
        return content

    def _stored(self, name: str, largest_bytes: int = LARGEST_FILE_BYTES) -> bytes:
        try:
            with self._files[self.stored_name(name)]() as file:
                data = file.read(largest_bytes + 1)
        except ZIP_FAULTS as error:
            raise GhostplayError(f"is damaged in the zip ({error}); download or pack it again") from error
        if len(data) > largest_bytes:
            raise GhostplayError(f"is larger than {largest_bytes >> 20} MB")
        self._count(len(data))
        return data

    def _count(self, size: int) -> None:
        self._bytes_read += size
        if self._bytes_read > LARGEST_MAP_BYTES:
            raise GhostplayError(f"makes the map larger than {LARGEST_MAP_BYTES >> 20} MB")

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
        files = _on_disk(path, itertools.chain(path.glob("*"), path.glob("*/*")))
        bundle = _around_info(files, info_names, path)
        zips = sorted(name for name in files if "/" not in name and name.lower().endswith(".zip"))
        if zips and bundle.folder and bundle.folder != path:
            bundle.warnings.append(f"the map in {bundle.folder.name} is read, and not {zips[0]} or any zip beside it")
        yield bundle
    elif _is_zip(path):
        try:
            archive = zipfile.ZipFile(path)
        except ZIP_FAULTS as error:
            raise GhostplayError("is not a whole zip file; download or pack it again") from error
        with archive:
            yield _in_zip(archive, info_names)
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


def _in_zip(archive: zipfile.ZipFile, info_names: tuple[str, ...]) -> Bundle:
    """Where the encoding of the names is in doubt, it is the one under which the Info names the most files."""
    first, *others = (_around_info(files, info_names, None) for files in readings(archive))
    if not others:
        return first
    with blaming(first.info_name):
        info = parse(first._stored(first.info_name), lambda _: None)
    text = unicodedata.normalize("NFC", json.dumps(info, ensure_ascii=False)).casefold()
    return max([first, *others], key=lambda bundle: sum(PurePosixPath(name).name in text for name in bundle._names))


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
