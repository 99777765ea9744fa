"""Surviving a broken pipe, so that `ghostplay ... | head` still saves its results."""

import errno
import os
import sys
from typing import Any, TextIO

# Windows reports a broken pipe as an invalid argument.
_BROKEN_PIPE_ERRNOS = errno.EPIPE, errno.EINVAL


class PipeGuard:
    """A wrapper for a text stream that discards output once the pipe is broken, instead of raising an error.

    Attributes:
        is_broken: Whether the program that read the stream has closed it.
    """

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream
        self.is_broken = False

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def write(self, text: str) -> int:
        """Write text, or discard it if the pipe is broken, and return its length."""
        try:
            return self._stream.write(text)
        except OSError as error:
            self._handle_error(error)
            return len(text)

    def flush(self) -> None:
        """Flush the stream, ignoring a broken pipe."""
        try:
            self._stream.flush()
        except OSError as error:
            self._handle_error(error)

    def _handle_error(self, error: OSError) -> None:
        """Redirect the stream to the null device, and raise the error again unless it is a broken pipe."""
        # Without this, flushing the rest of the buffer would fail again at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), self._stream.fileno())
        if error.errno not in _BROKEN_PIPE_ERRNOS:
            raise error
        self.is_broken = True


def is_stdout_closed() -> bool:
    """Return whether the program that reads standard output has closed it, as `head` does."""
    return isinstance(sys.stdout, PipeGuard) and sys.stdout.is_broken
