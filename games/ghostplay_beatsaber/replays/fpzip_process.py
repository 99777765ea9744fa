"""Decompressing fpzip tables in a subprocess, as the library crashes on damaged data.

Run as a script, this module is that subprocess. It reads an .npz of byte arrays, and writes an .npz of their tables.
"""

import io
import subprocess
import sys
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

_BASE_TIMEOUT_S = 10.0
_MIN_BYTES_PER_S = 1e6


def decompress_tables(streams: Sequence[bytes]) -> list[NDArray[Any]] | None:
    """Return the table in each fpzip stream, or None if any is damaged."""
    request = _to_npz(np.frombuffer(stream, np.uint8) for stream in streams)
    timeout_s = _BASE_TIMEOUT_S + len(request) / _MIN_BYTES_PER_S
    command = [sys.executable, "-P", __file__]  # -P keeps this folder's modules from hiding others
    try:
        process = subprocess.run(command, input=request, capture_output=True, timeout=timeout_s, check=True)
    except subprocess.SubprocessError:
        return None
    return list(np.load(io.BytesIO(process.stdout)).values())


def _to_npz(arrays: Iterable[NDArray[Any]]) -> bytes:
    """Return the bytes of an .npz file that holds the arrays."""
    file = io.BytesIO()
    np.savez(file, *arrays)
    return file.getvalue()


if __name__ == "__main__":
    import fpzip

    compressed = np.load(io.BytesIO(sys.stdin.buffer.read())).values()
    sys.stdout.buffer.write(_to_npz(fpzip.decompress(stream.tobytes())[0, 0] for stream in compressed))
