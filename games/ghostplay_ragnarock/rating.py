"""A level's difficulty, on the scale of the ranks that Ragnarock's mappers give.

Runes are the game's notes, and a rank is a difficulty number such as 1 to 10.
"""

import math

import numpy as np

from ghostplay import Floats

_WINDOW_S = 4.0

# benchmarks/ragnarock_ranks.py fits these to community maps.
_RANK_AT_ONE_NPS = -2.81
_RANKS_PER_DOUBLING = 4.24


def estimate_rank(times_s: Floats) -> float:
    """Estimate a level's rank from its runes' sorted times.

    The rank is linear in the logarithm of the notes per second (NPS). The NPS is counted in a window around each
    rune, and averaged by the root mean square, so bursts count for more.
    """
    counts = times_s.searchsorted(times_s + _WINDOW_S / 2) - times_s.searchsorted(times_s - _WINDOW_S / 2)
    nps = math.sqrt(np.mean(np.square(counts / _WINDOW_S))) if len(times_s) else 1.0
    return round(max(_RANK_AT_ONE_NPS + _RANKS_PER_DOUBLING * math.log2(nps), 0.0), 2)
