"""Keeping local paths and account numbers out of the files that people share."""

import os
import platform
import re
from contextlib import suppress
from pathlib import Path

from ghostplay._util.errors import GhostplayError
from ghostplay._util.files import user_cache, write_atomically
from ghostplay._util.fingerprints import fingerprint, key_of

# From a root (/, ~/, C:\ or \\server) to the last separator before a quote, a colon or the end of the line.
_ABSOLUTE_FOLDER = re.compile(
    r"""(?<![\w.:/\\)\]}%])(?:~?/|[A-Za-z]:[\\/]|~\\|\\\\)(?!\s)(?:(?:[^\n:'"]|(?<=\w)'(?=\w))*[\\/])?"""
)
_UNSPACED_FOLDERS = re.compile(r"^\S*[\\/]")
_ACCOUNT_NUMBER = re.compile(r"(?<![^\W_])\d{15,20}(?![^\W_])")  # as Steam and Meta issue them
_ALIAS = re.compile(r"local:([0-9a-f]{16})(?:/.*)?", re.DOTALL)
_SHORT_DIGEST = 8


def public_name(path: Path) -> str:
    """Return the last part of a path, without an account number or the name of the home folder."""
    absolute = Path(os.path.abspath(path))  # noqa: PTH100 - `resolve` would follow a link to another name
    return "~" if absolute == _home() else _ACCOUNT_NUMBER.sub("ID", absolute.name)


def name_with_digest(path: Path) -> str:
    """Name a file or folder so that another of the same name can be told from it."""
    return f"{public_name(path)} ({fingerprint(path)[:_SHORT_DIGEST]})"


def without_paths(text: str, *known: Path) -> str:
    """Shorten each absolute path in a message to its last part, and hide account numbers.

    Args:
        text: The message.
        known: Relative paths, whose folders cannot otherwise be told from prose.
    """
    for path in known:
        if path.parent.name and not path.is_absolute():
            text = re.sub(rf"(?<![\w/\\.]){re.escape(f'{path.parent}{os.sep}')}", "", text)
    if (home := _home()).name:
        for spelling in str(home), repr(str(home))[1:-1], home.as_posix():
            text = re.sub(rf"(?<!\w){re.escape(spelling)}(?![\w-])", "~", text)
    return _ACCOUNT_NUMBER.sub("ID", _without_folders(text))


def _without_folders(text: str) -> str:
    start = 0
    while match := _ABSOLUTE_FOLDER.search(text, start):
        start = match.start()
        length = _folder_length(match[0])
        text = text[:start] + text[start + length :]
        start += not length
    return text


def _folder_length(candidate: str) -> int:
    """Find where the folders end in text that starts with an absolute path, and may go on as prose."""
    if candidate == "/":
        return 0
    if "\\" in candidate:  # prose has no backslashes
        return candidate.rindex("\\") + 1
    # A space belongs to the path if the folder exists.
    ends = [index + 1 for index, letter in enumerate(candidate) if letter == "/"]
    existing = max((end for end in ends if os.path.isdir(os.path.expanduser(candidate[:end]))), default=0)  # noqa: PTH111, PTH112
    rest = _UNSPACED_FOLDERS.match(candidate[existing:])
    return existing + (rest.end() if rest else 0)


def portable_path(path: Path, folder: Path, project: Path) -> str:
    """Write a path for a shared file that must be able to open it again.

    Args:
        path: The path to write.
        folder: The folder of the shared file.
        project: If it holds both, the path is written relative to `folder`. Otherwise it gets an alias.
    """
    path, folder, project = (Path(os.path.realpath(place)) for place in (path, folder, project))
    if path.is_relative_to(project) and folder.is_relative_to(project) and project not in _home().parents:
        relative = Path(os.path.relpath(path, folder)).as_posix()
        if not _ACCOUNT_NUMBER.search(relative):
            return relative
    return f"{alias_for(path)}/{public_name(path)}"


def alias_for(path: Path) -> str:
    """Return a name such as local:0123456789abcdef, which only this user's cache folder can turn back into the path."""
    location = str(path.absolute())
    key = key_of(platform.node(), location)[:16]
    with suppress(GhostplayError, RuntimeError):  # without a cache folder, the user gives the path again
        write_atomically(user_cache() / "paths" / key, os.fsencode(location))
    return f"local:{key}"


def resolve_alias(text: str) -> Path | None:
    """Return the path that an alias stands for, or None if the text is no alias.

    Raises:
        ValueError: It is an alias that this user's cache does not have.
    """
    if (match := _ALIAS.fullmatch(text)) is None:
        return None
    try:
        return Path(os.fsdecode((user_cache() / "paths" / match[1]).read_bytes()))
    except (OSError, RuntimeError):
        raise ValueError(f"{text} stands for a path on the computer that wrote it; give the path here") from None


def _home() -> Path:
    return Path(os.path.expanduser("~"))  # noqa: PTH111 - `Path.home` raises for a user who has none
