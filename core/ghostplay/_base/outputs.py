"""An output folder that can be written again: what is stale goes, and nothing that is not ours."""

import hashlib
import json
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path

from ghostplay._base.errors import GhostplayError
from ghostplay._base.files import write_atomically

LIST_NAME, _FORMAT_VERSION = ".written.json", 1


def write_outputs(folder: Path, files: Mapping[str, bytes], stale: Iterable[str] = ()) -> None:
    """Write files by their paths in a folder, in order, and remove those that the last call wrote and this did not.

    One that has been changed since is the user's, and stays. `stale` names more to remove.
    """
    earlier = _listed(folder)
    for name, content in files.items():
        write_atomically(folder / name, content)
    kept = {name.casefold(): folder / name for name in files}  # some file systems ignore letter case
    for name, digest in (dict.fromkeys(stale) | earlier).items():
        path = folder / name
        if name in files or not (path.is_file() and path.resolve().is_relative_to(folder.resolve())):
            continue
        if not (name.casefold() in kept and path.samefile(kept[name.casefold()])):
            _remove(path, digest, folder)
    listing = {"format_version": _FORMAT_VERSION, "files": {name: _digest(data) for name, data in files.items()}}
    write_atomically(folder / LIST_NAME, json.dumps(listing).encode("ascii"))


def _listed(folder: Path) -> dict[str, str]:
    """A list that cannot be read, or is newer, names nothing: then nothing is removed."""
    with suppress(OSError, ValueError, LookupError, TypeError, AttributeError, RecursionError):
        listing = json.loads((folder / LIST_NAME).read_bytes())
        if listing["format_version"] <= _FORMAT_VERSION:
            return {name: str(digest) for name, digest in listing["files"].items() if "\0" not in name}
    return {}


def _remove(path: Path, digest: str | None, folder: Path) -> None:
    try:
        if digest in (None, _digest(path.read_bytes())):
            path.unlink()
    except OSError as error:
        raise GhostplayError(f"{path}: is stale, but cannot be removed: {error.strerror}") from error
    with suppress(OSError):  # only empty folders go
        for parent in path.relative_to(folder).parents[:-1]:
            (folder / parent).rmdir()


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:32]
