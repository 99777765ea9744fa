"""A server that runs a physics engine in its own process: `python worker.py ENGINE`, with `mujoco` or `isaacgym`.

It reads requests from standard input, and writes one response to each on standard output. A message is a one-byte code,
the length of its payload, and the payload. Numbers are little-endian doubles.
"""

from __future__ import annotations

import importlib
import os
import signal
import struct
import sys
from typing import IO

import numpy as np

# Requests, with their payloads
LOAD = b"L"  # the model, in MuJoCo's XML format (MJCF)
RESET = b"R"  # positions and then velocities
STEP = b"S"  # torques

# Responses, with their payloads
OK = b"="  # after STEP, positions and then velocities
MISSING_MODULE = b"?"  # the module's name
FAILED = b"!"  # the error message

DTYPE = "<f8"

_HEADER = struct.Struct("<cI")
_END_OF_STREAM = (b"", b"")


def send(stream: IO[bytes], code: bytes, payload: bytes = b"") -> None:
    """Write one message."""
    stream.write(_HEADER.pack(code, len(payload)) + payload)
    stream.flush()


def receive(stream: IO[bytes]) -> tuple[bytes, bytes]:
    """Read one message's code and payload. Both are empty if the stream has ended or holds no valid message."""
    header = stream.read(_HEADER.size)
    if len(header) < _HEADER.size:
        return _END_OF_STREAM
    code, length = _HEADER.unpack(header)
    if code not in (LOAD, RESET, STEP, OK, MISSING_MODULE, FAILED):
        return _END_OF_STREAM
    payload = stream.read(length)
    return (code, payload) if len(payload) == length else _END_OF_STREAM


def _serve(engine_name: str, requests: IO[bytes], responses: IO[bytes]) -> None:
    """Load the model from the first request, and then handle requests until the input ends."""
    _, xml = receive(requests)
    # on_mujoco.py and on_isaacgym.py lie beside this script.
    engine = importlib.import_module(f"on_{engine_name}").Simulation(xml.decode("utf-8"))
    send(responses, OK)
    for code, payload in iter(lambda: receive(requests), _END_OF_STREAM):
        values = np.frombuffer(payload, DTYPE)
        if code == STEP:
            send(responses, OK, np.concatenate(engine.step(values)).astype(DTYPE).tobytes())
        else:  # RESET; there is one more position than velocity, and array_split puts it in the first half
            engine.reset(*np.array_split(values, 2))
            send(responses, OK)
    engine.close()


def _main() -> None:
    """Serve on standard input and output, and send any exception to the client as a response."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the worker exits when its input is closed
    with os.fdopen(os.dup(1), "wb") as responses:
        os.dup2(2, 1)  # whatever an engine prints goes to stderr, where it cannot corrupt a response
        try:
            _serve(sys.argv[1], sys.stdin.buffer, responses)
        except ModuleNotFoundError as error:
            send(responses, MISSING_MODULE, str(error.name).encode("utf-8"))
        except Exception as error:
            send(responses, FAILED, f"{type(error).__name__}: {error}".encode("utf-8", "replace"))


if __name__ == "__main__":
    _main()
