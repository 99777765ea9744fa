"""Keep local paths and account numbers out of the files that people share.

An alias is an opaque name that stands for a path in a shared file. Only the user's own cache records what it means.
"""

import os
import platform
import re
from contextlib import suppress
from pathlib import Path

from ghostplay._util.errors import GhostplayError
from ghostplay._util.files import user_cache, write_atomically
from ghostplay._util.fingerprints import fingerprint, stable_hash

# From a root (/, ~/, C:\ or \\server) to the last separator before a quote, a colon or the end of the line.
_ABSOLUTE_FOLDER = re.compile(
    r"""(?<![\w.:/\\)\]}%])(?:~?/|[A-Za-z]:[\\/]|~\\|\\\\)(?!\s)(?:(?:[^\n:'"]|(?<=\w)'(?=\w))*[\\/])?"""
)
_FOLDERS_WITHOUT_SPACES = re.compile(r"^\S*[\\/]")
_ACCOUNT_NUMBER = re.compile(r"(?<![^\W_])\d{15,20}(?![^\W_])")  # as Steam and Meta issue them
_ALIAS = re.compile(r"local:([0-9a-f]{16})(?:/.*)?", re.DOTALL)
_DIGEST_LENGTH = 8


def public_name(path: Path) -> str:
    """Return the last part of a path, with any account number replaced by "ID". The home folder gives "~"."""
    absolute = Path(os.path.abspath(path))  # noqa: PTH100 - `resolve` would follow a link to another name
    return "~" if absolute == _home() else _ACCOUNT_NUMBER.sub("ID", absolute.name)


def name_with_digest(path: Path) -> str:
    """Return `public_name` with a short hash of the content, to distinguish files that have the same name."""
    return f"{public_name(path)} ({fingerprint(path)[:_DIGEST_LENGTH]})"


def redact_paths(text: str, *known: Path) -> str:
    """Shorten each absolute path in a message to its last part, and hide account numbers.

    Args:
        text: The message.
        *known: Relative paths to shorten too. A pattern cannot distinguish those from prose.
    """
    for path in known:
        if path.parent.name and not path.is_absolute():
            text = re.sub(rf"(?<![\w/\\.]){re.escape(f'{path.parent}{os.sep}')}", "", text)
    home = _home()
    if home.name:
        for spelling in str(home), repr(str(home))[1:-1], home.as_posix():
            text = re.sub(rf"(?<!\w){re.escape(spelling)}(?![\w-])", "~", text)
    return _ACCOUNT_NUMBER.sub("ID", _strip_absolute_folders(text))


def _strip_absolute_folders(text: str) -> str:
    """Remove the folders from each absolute path in a text, leaving its last part."""
    start = 0
    while match := _ABSOLUTE_FOLDER.search(text, start):
        start = match.start()
        length = _folder_length(match[0])
        text = text[:start] + text[start + length :]
        if length == 0:
            start += 1
    return text


def _folder_length(candidate: str) -> int:
    """Return how many leading characters of a text are the folders of an absolute path.

    The text starts with the path, but may run on into prose that has a slash too, so a space is ambiguous. The folders
    are taken to be the longest prefix that exists on disk, and then any more that come before the next space. A Windows
    path extends to its last backslash, and a lone "/" is not a path.
    """
    if candidate == "/":
        return 0
    if "\\" in candidate:  # prose has no backslashes
        return candidate.rindex("\\") + 1
    ends = [index + 1 for index, character in enumerate(candidate) if character == "/"]
    folder_ends = [end for end in ends if os.path.isdir(os.path.expanduser(candidate[:end]))]  # noqa: PTH111, PTH112
    existing_length = max(folder_ends, default=0)
    rest = _FOLDERS_WITHOUT_SPACES.match(candidate[existing_length:])
    return existing_length + (rest.end() if rest else 0)


def portable_path(path: Path, folder: Path, project: Path) -> str:
    """Return a form of a path that a shared file can store and open again, without revealing where it is.

    Args:
        path: The path to store.
        folder: The folder of the shared file.
        project: The project's folder. If it contains both `path` and `folder`, the result is relative to `folder`,
            unless that could reveal a user name or an account number. Otherwise the result is an alias.
    """
    path, folder, project = (Path(os.path.realpath(given)) for given in (path, folder, project))
    is_in_project = path.is_relative_to(project) and folder.is_relative_to(project)
    could_reveal_user_name = project in _home().parents
    if is_in_project and not could_reveal_user_name:
        relative = Path(os.path.relpath(path, folder)).as_posix()
        if not _ACCOUNT_NUMBER.search(relative):
            return relative
    return f"{alias_for(path)}/{public_name(path)}"


def alias_for(path: Path) -> str:
    """Return an opaque name for a path, such as local:0123456789abcdef, and record its meaning in the user's cache."""
    location = str(path.absolute())
    key = stable_hash(platform.node(), location)[:16]
    with suppress(GhostplayError, RuntimeError):  # without a cache folder, the user gives the path again
        write_atomically(user_cache() / "paths" / key, os.fsencode(location))
    return f"local:{key}"


def resolve_alias(text: str) -> Path | None:
    """Return the path that an alias stands for, or None if the text is no alias.

    Raises:
        ValueError: It is an alias that this user's cache does not have.
    """
    match = _ALIAS.fullmatch(text)
    if match is None:
        return None
    try:
        return Path(os.fsdecode((user_cache() / "paths" / match[1]).read_bytes()))
    except (OSError, RuntimeError):
        raise ValueError(f"{text} stands for a path on the computer that wrote it; give the path here") from None


def _home() -> Path:
    return Path(os.path.expanduser("~"))  # noqa: PTH111 - `Path.home` raises for a user who has none
