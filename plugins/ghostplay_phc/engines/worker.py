"""An engine in a process of its own: `python worker.py ENGINE`, spoken to through standard input and output.

A message is a letter, a length and that many bytes. Numbers are little-endian doubles. Each request gets one answer.
"""

from __future__ import annotations

import importlib
import os
import signal
import struct
import sys
from typing import IO

import numpy as np

LOAD, PLACE, STEP = b"L", b"P", b"S"  # with MJCF; with positions and then velocities; with torques
DONE, MISSING, FAILED = b"=", b"?", b"!"  # with what a step leads to, as for PLACE; with a module's name; with a cause
NUMBER = "<f8"

_HEAD = struct.Struct("<cI")


def send(stream: IO[bytes], letter: bytes, content: bytes = b"") -> None:
    stream.write(_HEAD.pack(letter, len(content)) + content)
    stream.flush()


def receive(stream: IO[bytes]) -> tuple[bytes, bytes]:
    """The letter is empty once the other side has gone."""
    head = stream.read(_HEAD.size)
    letter, length = _HEAD.unpack(head) if len(head) == _HEAD.size else (b"", 0)
    if letter not in (LOAD, PLACE, STEP, DONE, MISSING, FAILED):
        return b"", b""
    content = stream.read(length)
    return (letter, content) if len(content) == length else (b"", b"")


def _serve(engine: str, requests: IO[bytes], answers: IO[bytes]) -> None:
    xml = receive(requests)[1].decode("utf-8")
    world = importlib.import_module(f"on_{engine}").World(xml)
    send(answers, DONE)
    for letter, content in iter(lambda: receive(requests), (b"", b"")):
        numbers = np.frombuffer(content, NUMBER)
        if letter == STEP:
            send(answers, DONE, np.concatenate(world.step(numbers)).astype(NUMBER).tobytes())
        else:
            world.place(*np.array_split(numbers, 2))
            send(answers, DONE)
    world.close()


def _main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # it ends when its input does
    with os.fdopen(os.dup(1), "wb") as answers:
        os.dup2(2, 1)  # engines print as they please
        try:
            _serve(sys.argv[1], sys.stdin.buffer, answers)
        except ModuleNotFoundError as error:
            send(answers, MISSING, str(error.name).encode("utf-8"))
        except Exception as error:
            send(answers, FAILED, f"{type(error).__name__}: {error}".encode("utf-8", "replace"))


if __name__ == "__main__":
    _main()
