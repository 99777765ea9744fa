"""A level's difficulty, on the scale of the ranks that mappers give."""

import math

import numpy as np

from ghostplay import Floats

_WINDOW_S = 4.0
_AT_ONE_A_SECOND, _PER_DOUBLING = -2.81, 4.24  # benchmarks/ragnarock_ranks.py fits these to community maps


def rating_of(times_s: Floats) -> float:
    """It rises evenly with each doubling of the pace: the runes a second around each rune, where bursts count more."""
    counts = times_s.searchsorted(times_s + _WINDOW_S / 2) - times_s.searchsorted(times_s - _WINDOW_S / 2)
    pace = math.sqrt(np.mean(np.square(counts / _WINDOW_S))) if len(times_s) else 1.0
    return round(max(_AT_ONE_A_SECOND + _PER_DOUBLING * math.log2(pace), 0.0), 2)
