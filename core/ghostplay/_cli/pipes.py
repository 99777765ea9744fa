"""Standard streams that outlive their reader, so that `ghostplay ... | head` still saves its results."""

import errno
import os
import sys
from typing import Any, TextIO

# Windows reports a closed pipe as an invalid argument.
_CLOSED_PIPE_ERRORS = errno.EPIPE, errno.EINVAL


class PipeGuard:
    """A text stream that discards its output once the reader has left, instead of raising an error."""

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream
        self.is_broken = False

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def write(self, text: str) -> int:
        try:
            return self._stream.write(text)
        except OSError as error:
            self._handle(error)
            return len(text)

    def flush(self) -> None:
        try:
            self._stream.flush()
        except OSError as error:
            self._handle(error)

    def _handle(self, error: OSError) -> None:
        # What is left in the buffer would fail again at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), self._stream.fileno())
        if error.errno not in _CLOSED_PIPE_ERRORS:
            raise error
        self.is_broken = True


def has_reader_left() -> bool:
    """Say whether the reader of standard output has left, as `head` does."""
    return isinstance(sys.stdout, PipeGuard) and sys.stdout.is_broken
