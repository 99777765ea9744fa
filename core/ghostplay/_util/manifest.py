"""Read and write an output folder's manifest, .written.json, which lists the files that Ghostplay wrote there."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import attrs

from ghostplay._util.errors import check_format
from ghostplay._util.files import file_sha256, write_atomically

MANIFEST_NAME = ".written.json"
FORMAT_VERSION = 2


@attrs.frozen
class Record:
    """The manifest's entry for one file.

    Attributes:
        kind: The kind of output that the file belongs to, such as "playtest".
        digests: Hashes of its content. During a save there are several, as the file may hold the old or the new.
        is_pending: A save of this file has begun and not finished.
    """

    kind: str
    digests: tuple[str, ...]
    is_pending: bool = False

    def matches(self, path: Path) -> bool:
        """Return whether the file exists, with the content that Ghostplay wrote."""
        return path.is_file() and not path.is_symlink() and manifest_digest(path) in self.digests


def read_manifest(folder: Path) -> dict[str, Record]:
    """Read the records of a folder's files, by their paths in it.

    A missing or damaged manifest lists nothing, so that every file counts as the user's.

    Raises:
        FileError: The manifest is of a newer format.
    """
    path = folder / MANIFEST_NAME
    try:
        manifest = json.loads(path.read_bytes())
        check_format(manifest["format_version"], FORMAT_VERSION, path)
        entries = manifest["files"]
        if manifest["format_version"] == 1:
            entries = _upgrade_format_1(entries)
        return {name: _parse_record(entry) for name, entry in entries.items() if _is_inside(folder, name)}
    except (OSError, ValueError, LookupError, TypeError, AttributeError, RecursionError):
        return {}


def write_manifest(folder: Path, records: Mapping[str, Record]) -> None:
    """Replace a folder's manifest, or remove it if there is nothing to list."""
    if not records:
        (folder / MANIFEST_NAME).unlink(missing_ok=True)
        return
    files = {name: attrs.asdict(record) for name, record in records.items()}
    write_atomically(folder / MANIFEST_NAME, json.dumps({"format_version": FORMAT_VERSION, "files": files}).encode())


def manifest_digest(path: Path) -> str:
    """Return the hash of a file's content that a manifest stores."""
    return file_sha256(path)[:32]


def _upgrade_format_1(digests: Mapping[str, str]) -> dict[str, Any]:
    """Convert format 1, which had a bare digest for each file, and which only playtests wrote."""
    return {name: attrs.asdict(Record("playtest", (digest,))) for name, digest in digests.items()}


def _parse_record(entry: Mapping[str, Any]) -> Record:
    return Record(entry["kind"], tuple(entry["digests"]), entry["is_pending"])


def _is_inside(folder: Path, name: str) -> bool:
    """Return whether a relative path stays inside a folder, after following links."""
    return (folder / name).resolve().is_relative_to(folder.resolve())
