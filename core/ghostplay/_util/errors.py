"""The errors that users see, and help with wording them."""

import difflib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager


class GhostplayError(Exception):
    """Bad input or usage. The message is one line that names the file and the cause."""


class FileError(GhostplayError):
    """A map, replay, song, table or model cannot be read, or an output cannot be written."""


class ConfigError(GhostplayError):
    """A registry, a config or an argument has a wrong key, name or value."""


class PluginError(GhostplayError):
    """A plugin cannot be imported, or one of its components breaks its role's contract."""


class NotSupportedError(GhostplayError):
    """A game or a component cannot do what was asked of it."""


@contextmanager
def blaming(name: object) -> Iterator[None]:
    """Put a file's name before the message of any GhostplayError within, and make a FileError of any OSError.

    An error of a subclass keeps its class. A plain GhostplayError becomes a FileError.
    """
    try:
        yield
    except GhostplayError as error:
        if type(error) is GhostplayError:
            raise FileError(f"{name}: {error}") from error.__cause__
        error.args = (f"{name}: {error}",)
        raise
    except OSError as error:
        raise FileError(f"{name}: cannot be read: {error.strerror or error}") from error


@contextmanager
def writing_to(name: object) -> Iterator[None]:
    """Turn any OSError within into a FileError that says what cannot be written."""
    try:
        yield
    except OSError as error:
        raise FileError(f"{name}: cannot be written: {error.strerror or error}") from error


@contextmanager
def needing(what: str, extra: str) -> Iterator[None]:
    """Turn a missing import within into advice on what to install."""
    try:
        yield
    except ModuleNotFoundError as error:
        raise GhostplayError(f'{what} needs {error.name}: pip install "{extra}"') from error


def check_format(version: float, newest: int, name: object = None) -> None:
    """Raise GhostplayError, after the file's `name` if given, when its format `version` is above the `newest` known."""
    if version > newest:
        cause = f"format {version:g} is newer than this Ghostplay reads; upgrade Ghostplay"
        raise GhostplayError(cause if name is None else f"{name}: {cause}")


def unknown(kind: str, name: str, known: Iterable[str]) -> str:
    """Word a wrong name with the nearest valid one, or with all of them when none is near."""
    by_folded = {option.casefold(): option for option in known}
    if nearest := difflib.get_close_matches(name.casefold(), by_folded, n=1):
        return f"unknown {kind} {name!r}; did you mean {by_folded[nearest[0]]!r}?"
    return f"unknown {kind} {name!r}; choose from: {', '.join(by_folded.values()) or '(none)'}"
