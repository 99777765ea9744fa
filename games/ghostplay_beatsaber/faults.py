"""Naming the file in an error, in one place for all the code that reads it."""

from collections.abc import Iterator
from contextlib import contextmanager

from ghostplay import GhostplayError


@contextmanager
def blaming(name: object) -> Iterator[None]:
    """Put a name before the message of any error within."""
    try:
        yield
    except GhostplayError as error:
        raise GhostplayError(f"{name}: {error}") from error.__cause__
    except OSError as error:
        raise GhostplayError(f"{name}: cannot be read: {error.strerror or error}") from error
