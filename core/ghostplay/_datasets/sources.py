"""Finding replay files, also inside tars, which are unpacked one member at a time."""

import shutil
import tarfile
import zlib
from collections.abc import Callable, Iterator
from pathlib import Path, PurePosixPath

from attrs import frozen

from ghostplay._roles.replays import SupportsReadReplay
from ghostplay._util.errors import FileError
from ghostplay._util.fingerprints import file_key, stable_hash

_TAR_SUFFIXES = (".tar", ".tar.gz", ".tgz")
_MAX_MEMBER_BYTES = 1 << 29
_MAX_SUFFIX_LENGTH = 9


@frozen(kw_only=True)
class ReplayFile:
    """A replay on the disk, or one that could not be unpacked."""

    key: str  # stays the same until the file moves or changes
    name: str  # to show to the user
    path: Path
    is_temporary: bool = False  # a copy from a tar, to delete after use
    owner: str = ""  # the tar's name: the BOXRR-23 dataset has one tar for each player
    error: str | None = None  # why it could not be unpacked


def is_tar(path: Path) -> bool:
    """Return whether a file is named as a tar, compressed or not."""
    return path.name.lower().endswith(_TAR_SUFFIXES)


def find_replays(
    path: Path, game: SupportsReadReplay, scratch_folder: Path, is_done: Callable[[str], bool]
) -> Iterator[ReplayFile]:
    """Yield `path` if it is a replay, or the replays in it if it is a tar, unpacked into `scratch_folder`.

    A replay is skipped if `is_done` returns True for its key.
    """
    if is_tar(path):
        yield from _unpack_replays(path, game, scratch_folder, is_done)
        return
    key = file_key(path)
    if not is_done(key) and game.recognise_replay(path):
        yield ReplayFile(key=key, name=str(path), path=path)


def _unpack_replays(
    tar: Path, game: SupportsReadReplay, scratch_folder: Path, is_done: Callable[[str], bool]
) -> Iterator[ReplayFile]:
    """Unpack and yield a tar's replays. A damaged tar or an oversized member is yielded with an `error`.

    Each member is unpacked to a file named after its key, so a member's own name cannot escape the folder. Hidden
    files, and members for whose key `is_done` returns True, are skipped.

    Raises:
        FileError: The operating system reported an error, such as a full disk.
    """
    tar_key = file_key(tar)
    owner = tar.name.partition(".")[0]
    try:
        with tarfile.open(tar) as archive:
            for member in archive:
                key = stable_hash(tar_key, member.offset)
                member_path = PurePosixPath(member.name)
                if is_done(key) or member_path.name.startswith(".") or not member.isfile():
                    continue
                name = f"{tar}/{member_path}"
                suffix = member_path.suffix if member_path.suffix[1:].isalnum() else ""
                path = scratch_folder / (key + suffix[:_MAX_SUFFIX_LENGTH])
                if member.size > _MAX_MEMBER_BYTES:
                    cause = f"is larger than {_MAX_MEMBER_BYTES >> 20} MB"
                    yield ReplayFile(key=key, name=name, path=path, error=cause)
                    continue
                _unpack_member(archive, member, path)
                if game.recognise_replay(path):
                    yield ReplayFile(key=key, name=name, path=path, is_temporary=True, owner=owner)
                else:
                    path.unlink()
    except (tarfile.TarError, zlib.error, EOFError, OSError) as error:
        if getattr(error, "errno", None):  # an OS error may be temporary, whereas a yielded `error` is final
            raise FileError(f"{tar}: cannot be unpacked: {error}") from error
        if not is_done(tar_key):
            cause = "is cut short or is not a tar"
            yield ReplayFile(key=tar_key, name=str(tar), path=scratch_folder / tar_key, error=cause)


def _unpack_member(archive: tarfile.TarFile, member: tarfile.TarInfo, path: Path) -> None:
    content = archive.extractfile(member)
    assert content is not None
    path.parent.mkdir(exist_ok=True)
    with content, path.open("wb") as copy:
        shutil.copyfileobj(content, copy)
