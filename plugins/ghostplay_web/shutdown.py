"""Stopping the server in order when its terminal is closed or the system asks, so that its files are removed."""

import ctypes
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

import uvicorn

_SIGNAL_NAMES = "SIGTERM", "SIGHUP", "SIGQUIT", "SIGBREAK"  # no system has all of them
_CONSOLE_END_EVENTS = 2, 5, 6  # Windows' CTRL_CLOSE_EVENT, CTRL_LOGOFF_EVENT and CTRL_SHUTDOWN_EVENT


@contextmanager
def stop_on_signals(server: uvicorn.Server) -> Iterator[None]:
    """Turn the signals that would end the process at once into a request to stop, until the block ends."""
    with ExitStack() as stack:
        for number in (getattr(signal, name) for name in _SIGNAL_NAMES if hasattr(signal, name)):
            if signal.getsignal(number) != signal.SIG_IGN:  # nohup asks for a hangup to be ignored
                previous = signal.signal(number, lambda *_: setattr(server, "should_exit", True))
                stack.callback(signal.signal, number, previous)
        if sys.platform == "win32":
            stack.callback(_handle_console_close(server).set)
        yield


if sys.platform == "win32":
    _console_handlers: list[object] = []  # Windows may call one until the process ends

    def _handle_console_close(server: uvicorn.Server) -> threading.Event:
        """Request a stop when the console closes, and return the event to set once the cleanup is done.

        Windows ends the process as soon as the handler returns, or after five seconds, so the handler has to wait.
        """
        cleaned_up = threading.Event()

        def handle(event: int) -> bool:
            if event not in _CONSOLE_END_EVENTS:
                return False
            server.should_exit = True
            return cleaned_up.wait()

        handler = ctypes.WINFUNCTYPE(ctypes.c_int, ctypes.c_ulong)(handle)
        _console_handlers.append(handler)
        ctypes.windll.kernel32.SetConsoleCtrlHandler(handler, True)
        return cleaned_up
