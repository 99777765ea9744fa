"""Unpacking fpzip tables in a process of their own, as the library crashes on damaged data.

Run as a script, this is that process: it reads an .npz of byte arrays, and writes an .npz of the tables in them.
"""

import io
import subprocess
import sys
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

_PATIENCE_S, _SLOWEST_BYTES_PER_S = 10.0, 1e6


def unpacked(streams: Sequence[bytes]) -> list[NDArray[Any]] | None:
    """Each stream's table, or None if one is damaged."""
    request = _joined(np.frombuffer(stream, np.uint8) for stream in streams)
    timeout_s = _PATIENCE_S + len(request) / _SLOWEST_BYTES_PER_S
    try:
        # -P keeps this folder's modules from hiding others.
        command = [sys.executable, "-P", __file__]
        answer = subprocess.run(command, input=request, capture_output=True, timeout=timeout_s, check=True)
    except subprocess.SubprocessError:
        return None
    return list(np.load(io.BytesIO(answer.stdout)).values())


def _joined(arrays: Iterable[NDArray[Any]]) -> bytes:
    file = io.BytesIO()
    np.savez(file, *arrays)
    return file.getvalue()


if __name__ == "__main__":
    import fpzip

    tables = (
        fpzip.decompress(stream.tobytes())[0, 0] for stream in np.load(io.BytesIO(sys.stdin.buffer.read())).values()
    )
    sys.stdout.buffer.write(_joined(tables))
