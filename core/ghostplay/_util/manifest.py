"""The manifest of an output folder, .written.json: which files Ghostplay wrote there, and what they held."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import attrs

from ghostplay._util.errors import check_format
from ghostplay._util.files import sha256_of, write_atomically

MANIFEST_NAME = ".written.json"
FORMAT_VERSION = 2


@attrs.frozen
class Record:
    """What is known of one file that Ghostplay wrote."""

    kind: str  # of the output that it belongs to
    digests: tuple[str, ...]  # while a save is pending, the file may hold its old content or its new
    is_pending: bool = False  # its save has begun and not finished

    def matches(self, path: Path) -> bool:
        """Say whether the file is there, as Ghostplay wrote it."""
        return path.is_file() and not path.is_symlink() and digest_of(path) in self.digests


def read_manifest(folder: Path) -> dict[str, Record]:
    """Read the records of a folder's files, by their paths in it.

    A missing or damaged manifest lists nothing, so that every file counts as the user's.

    Raises:
        GhostplayError: The manifest is of a newer format.
    """
    path = folder / MANIFEST_NAME
    try:
        manifest = json.loads(path.read_bytes())
        check_format(manifest["format_version"], FORMAT_VERSION, path)
        entries = _upgrade_format_1(manifest["files"]) if manifest["format_version"] == 1 else manifest["files"]
        return {name: _record(entry) for name, entry in entries.items() if _is_inside(folder, name)}
    except (OSError, ValueError, LookupError, TypeError, AttributeError, RecursionError):
        return {}


def write_manifest(folder: Path, records: Mapping[str, Record]) -> None:
    """Replace a folder's manifest, or remove it if there is nothing to list."""
    if not records:
        (folder / MANIFEST_NAME).unlink(missing_ok=True)
        return
    files = {name: attrs.asdict(record) for name, record in records.items()}
    write_atomically(folder / MANIFEST_NAME, json.dumps({"format_version": FORMAT_VERSION, "files": files}).encode())


def digest_of(path: Path) -> str:
    """Hash a file's content."""
    return sha256_of(path)[:32]


def _upgrade_format_1(digests: Mapping[str, str]) -> dict[str, Any]:
    """Convert format 1, which had a bare digest for each file, and which only playtests wrote."""
    return {name: attrs.asdict(Record("playtest", (digest,))) for name, digest in digests.items()}


def _record(entry: Mapping[str, Any]) -> Record:
    return Record(entry["kind"], tuple(entry["digests"]), entry["is_pending"])


def _is_inside(folder: Path, name: str) -> bool:
    return (folder / name).resolve().is_relative_to(folder.resolve())
