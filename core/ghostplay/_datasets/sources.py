"""Finding replay files in folders and tars, one at a time."""

import shutil
import tarfile
import zlib
from collections.abc import Callable, Iterator
from pathlib import Path, PurePosixPath

from attrs import frozen

from ghostplay._roles.replays import SupportsReadReplay
from ghostplay._util.errors import FileError
from ghostplay._util.fingerprints import file_key, key_of

_TAR_SUFFIXES = (".tar", ".tar.gz", ".tgz")
_LARGEST_MEMBER_BYTES = 1 << 29


@frozen(kw_only=True)
class Source:
    key: str  # the same until the file moves or changes
    name: str  # for the user
    path: Path
    is_unpacked: bool = False  # a copy out of a tar, to delete after use
    owner: str = ""  # the tar's name: BOXRR-23 has one for each player
    fault: str | None = None


def is_tar(path: Path) -> bool:
    return path.name.lower().endswith(_TAR_SUFFIXES)


def sources_in(file: Path, game: SupportsReadReplay, scratch: Path, is_done: Callable[[str], bool]) -> Iterator[Source]:
    """The replays in a file that are not done yet."""
    if is_tar(file):
        yield from _members(file, game, scratch, is_done)
    elif not is_done(key := file_key(file)) and game.recognise_replay(file):
        yield Source(key=key, name=str(file), path=file)


def _members(tar: Path, game: SupportsReadReplay, scratch: Path, is_done: Callable[[str], bool]) -> Iterator[Source]:
    """Yield a tar's replays. Each is unpacked under a name of ours, so no name in a tar leads anywhere."""
    tar_key, owner = file_key(tar), tar.name.partition(".")[0]
    try:
        with tarfile.open(tar) as archive:
            for member in archive:
                key, inner = key_of(tar_key, member.offset), PurePosixPath(member.name)
                if is_done(key) or inner.name.startswith(".") or not member.isfile():
                    continue
                name, path = (
                    f"{tar}/{inner}",
                    scratch / (key + (inner.suffix if inner.suffix[1:].isalnum() else "")[:9]),
                )
                if member.size > _LARGEST_MEMBER_BYTES:
                    yield Source(
                        key=key, name=name, path=path, fault=f"is larger than {_LARGEST_MEMBER_BYTES >> 20} MB"
                    )
                    continue
                _unpack(archive, member, path)
                if game.recognise_replay(path):
                    yield Source(key=key, name=name, path=path, is_unpacked=True, owner=owner)
                else:
                    path.unlink()
    except (tarfile.TarError, zlib.error, EOFError, OSError) as error:
        if getattr(error, "errno", None):  # the machine's fault, which may pass, and not the tar's
            raise FileError(f"{tar}: cannot be unpacked: {error}") from error
        if not is_done(tar_key):
            yield Source(key=tar_key, name=str(tar), path=scratch / tar_key, fault="is cut short or is not a tar")


def _unpack(archive: tarfile.TarFile, member: tarfile.TarInfo, path: Path) -> None:
    content = archive.extractfile(member)
    assert content is not None
    path.parent.mkdir(exist_ok=True)
    with content, path.open("wb") as copy:
        shutil.copyfileobj(content, copy)
