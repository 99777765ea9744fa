"""Zip files: reading their members under the names that they were packed with, and packing new ones."""

import functools
import io
import zipfile
import zlib
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from typing import IO, TypeAlias

import chardet

from ghostplay._util.errors import GhostplayError

Opener: TypeAlias = Callable[[], IO[bytes]]

MOST_FILES = 10_000  # in a zip or a folder
ZIP_FAULTS = (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, UnicodeError, ValueError)

_LOCKED, _UTF8 = 0x1, 0x800  # flags
_FLAGS_OFFSET = 6  # in a member's local header
_MS_DOS = 0  # as the system that made a member
_ARCHIVE_ATTRIBUTE = 0x20


def readings(archive: zipfile.ZipFile) -> Iterator[dict[str, Opener]]:
    """Yield a zip's files by their names, under each encoding that the names could be in, the likeliest first.

    macOS packs UTF-8 names without saying so, and Windows packs them in the code page of its language.
    """
    members = archive.infolist()
    if len(members) > MOST_FILES:
        raise GhostplayError(f"holds more than {MOST_FILES:,} files")
    parts = {part for member in members if _is_in_doubt(member) for part in member.orig_filename.split("/")}
    unflagged = " ".join(sorted(part for part in parts if not part.isascii())).encode("cp437")
    guesses = [guess["encoding"] for guess in chardet.detect_all(unflagged, ignore_threshold=True)]
    for encoding in [*guesses, "gb18030"] if unflagged else [None]:  # chardet rules out some short Chinese names
        with suppress(UnicodeError):
            named = {_name(member, encoding).replace("\\", "/"): member for member in members}
            yield {name: functools.partial(_open, archive, one) for name, one in named.items() if name[-1:] != "/"}


def zipped(files: Mapping[str, bytes]) -> bytes:
    """Pack files as Windows editors do, with no Unix permissions and with every name flagged as UTF-8.

    Synth Riders on the Quest refuses members with Python's defaults. The result has no dates, so it is reproducible.
    """
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        for name, content in sorted(files.items()):
            member = zipfile.ZipInfo(name)
            member.create_system = _MS_DOS
            member.external_attr = _ARCHIVE_ATTRIBUTE
            archive.writestr(member, content, zipfile.ZIP_DEFLATED)
            # Writing resets the flags, so they are set afterwards, for the central directory and the local header.
            member.flag_bits |= _UTF8
            flags_at = member.header_offset + _FLAGS_OFFSET
            buffer.getbuffer()[flags_at : flags_at + 2] = member.flag_bits.to_bytes(2, "little")
    return buffer.getvalue()


def _is_in_doubt(member: zipfile.ZipInfo) -> bool:
    return not (member.flag_bits & _UTF8 or member.filename.isascii())


def _name(member: zipfile.ZipInfo, encoding: str | None) -> str:
    """Decode a member's path. ASCII parts stay as they are, whatever the encoding."""
    if not (encoding and _is_in_doubt(member)):
        return member.filename
    parts = member.orig_filename.split("/")
    return "/".join(part if part.isascii() else part.encode("cp437").decode(encoding) for part in parts)


def _open(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> IO[bytes]:
    if member.flag_bits & _LOCKED:
        raise GhostplayError("is locked with a password; unpack the zip first")
    # The other methods cannot be stopped part of the way through a huge file.
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise GhostplayError("is packed by a method other than Deflate; unpack the zip first")
    return archive.open(member)
