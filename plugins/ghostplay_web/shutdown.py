"""Stopping the server gracefully on a signal or when its terminal closes, so that its files are removed."""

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
    """Within the block, make the signals that would kill the process ask the server to stop instead.

    The handler only sets a flag, so it works before the server has started and cannot interrupt a cleanup.
    """

    def request_stop(*_: object) -> None:
        server.should_exit = True

    signals = [getattr(signal, name) for name in _SIGNAL_NAMES if hasattr(signal, name)]
    with ExitStack() as stack:
        for signum in signals:
            if signal.getsignal(signum) != signal.SIG_IGN:  # nohup asks for a hangup to be ignored
                previous_handler = signal.signal(signum, request_stop)
                stack.callback(signal.signal, signum, previous_handler)
        if sys.platform == "win32":
            cleaned_up = _handle_console_close(server)
            stack.callback(cleaned_up.set)
        yield


if sys.platform == "win32":
    _console_handlers: list[object] = []  # keeps the callbacks alive, as Windows may call them until the process ends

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
