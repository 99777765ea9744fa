"""Comparisons with a threshold that rounding cannot tip.

Maps store beats and positions in single precision, and turning beats into seconds rounds again. A gap that a mapper
put exactly at a threshold therefore comes out a little over or under it, depending on its place in the song.
"""

import bisect
from collections.abc import Sequence
from typing import overload

import numpy as np
from numpy.typing import NDArray

from ghostplay._util.arrays import Floats

# In seconds, metres or cells. It is above single precision's error in the first ten minutes of a song, and under the
# 0.24 ms between swings at 350 and at 351 effective BPM. Compare a rate as a time, since division magnifies the error.
TOLERANCE = 1e-4


@overload
def is_over(value: float, limit: float) -> bool: ...
@overload
def is_over(value: Floats, limit: float | Floats) -> NDArray[np.bool_]: ...
def is_over(value: float | Floats, limit: float | Floats) -> bool | NDArray[np.bool_]:
    """Tell whether a time or a distance is over a limit by more than rounding explains, which is 0.1 ms or 0.1 mm."""
    return value > limit + TOLERANCE


@overload
def is_under(value: float, limit: float) -> bool: ...
@overload
def is_under(value: Floats, limit: float | Floats) -> NDArray[np.bool_]: ...
def is_under(value: float | Floats, limit: float | Floats) -> bool | NDArray[np.bool_]:
    """Tell whether a time or a distance is under a limit by more than rounding explains, which is 0.1 ms or 0.1 mm."""
    return value < limit - TOLERANCE


def window(times_s: Sequence[float] | Floats, start_s: float, end_s: float) -> slice:
    """Return the slice of sorted times from a start to an end. A time at either is inside, however it was rounded."""
    return slice(bisect.bisect_left(times_s, start_s - TOLERANCE), bisect.bisect_right(times_s, end_s + TOLERANCE))
