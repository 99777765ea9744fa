"""Tell the user the reason for a long wait, from the main process or from a worker."""

import functools
import logging
import multiprocessing
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from multiprocessing.connection import Connection

_JOIN_TIMEOUT_S = 1.0  # a daemon thread never ends once the interpreter is exiting

log = logging.getLogger("ghostplay")

_parent: Connection | None = None  # set in a pool's workers


def announce_wait(message: str) -> None:
    """Tell the user the reason for a long wait.

    The message goes to the logger "ghostplay" if logging is set up, and otherwise once to standard error. A worker
    process forwards it to its parent.
    """
    if _parent is not None:
        _parent.send(message)
    elif log.hasHandlers():
        log.info("%s", message)
    else:
        _print_once(message)


@functools.cache
def _print_once(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


@contextmanager
def relay_wait_messages() -> Iterator[Connection]:
    """Announce workers' waits in this process, so that a wait that they share is shown once.

    Each worker calls `forward_wait_messages` with the yielded connection, and must end before the block does.
    """
    receiver, sender = multiprocessing.Pipe(duplex=False)
    relay = threading.Thread(target=_relay, args=(receiver,), daemon=True)
    relay.start()
    with receiver, sender:
        try:
            yield sender
        finally:
            sender.send(None)
            relay.join(_JOIN_TIMEOUT_S)


def forward_wait_messages(parent: Connection) -> None:
    """Pass this worker's announcements to the process that called `relay_wait_messages`."""
    global _parent
    _parent = parent


def _relay(receiver: Connection) -> None:
    """Announce each message that arrives, until None does."""
    while (message := receiver.recv()) is not None:
        with suppress(OSError):  # standard error may be closed
            announce_wait(message)
