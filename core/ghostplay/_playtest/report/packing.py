"""Tables of numbers, made small enough to live inside a page. assets/unpack.js undoes this."""

import base64
import zlib
from typing import TypedDict

import numpy as np
from numpy.lib.recfunctions import structured_to_unstructured

from ghostplay._util.arrays import Floats, Table

_LARGEST = 1 << 28  # so that a second difference still fits 32 bits, sign and all


class Packed(TypedDict):
    rows: int
    columns: int
    step: float
    differences: int
    data: str


def pack_shapes(shapes: Table) -> Packed:
    """Their fields keep the order of SHAPE."""
    return pack(structured_to_unstructured(shapes, float), 0.001, differences=1)


def pack(table: Floats, step: float, differences: int) -> Packed:
    """Round to steps, take differences down each column, and deflate the bytes plane by plane.

    Smooth motion has tiny second differences, so three of the four planes are nearly all zeros.
    """
    counts = np.nan_to_num(table.T / step).round().clip(-_LARGEST, _LARGEST).astype(np.int32)  # (columns, rows)
    for _ in range(differences):
        counts = np.diff(counts, prepend=np.zeros((len(counts), 1), np.int32))
    zigzag = ((counts << 1) ^ (counts >> 31)).astype("<i4").ravel()
    deflater = zlib.compressobj(strategy=zlib.Z_RLE)
    data = deflater.compress(zigzag.view(np.uint8).reshape(-1, 4).T.tobytes()) + deflater.flush()
    rows, columns = table.shape
    return Packed(rows=rows, columns=columns, step=step, differences=differences, data=base64.b64encode(data).decode())
