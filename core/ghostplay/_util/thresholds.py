"""Compare values with thresholds, with a tolerance for rounding error.

Level files store beats and positions in single precision, and turning beats into seconds rounds again. A gap that the
level's author put exactly at a threshold therefore comes out a little over or under it, depending on its place in the
song.
"""

import bisect
from collections.abc import Sequence
from typing import overload

import numpy as np
from numpy.typing import NDArray

from ghostplay._util.arrays import Floats

# This is above single precision's error in the first ten minutes of a song, and under the 0.24 ms by which half a
# beat differs between 350 and 351 BPM. Convert a rate to a time before comparing, since division magnifies the error.
TOLERANCE = 1e-4
"""The largest difference that counts as rounding error, in seconds, metres or grid cells."""


@overload
def is_over(value: float, limit: float) -> bool: ...
@overload
def is_over(value: Floats, limit: float | Floats) -> NDArray[np.bool_]: ...
def is_over(value: float | Floats, limit: float | Floats) -> bool | NDArray[np.bool_]:
    """Return whether a time or a distance is above a limit by more than `TOLERANCE`. It also takes arrays."""
    return value > limit + TOLERANCE


@overload
def is_under(value: float, limit: float) -> bool: ...
@overload
def is_under(value: Floats, limit: float | Floats) -> NDArray[np.bool_]: ...
def is_under(value: float | Floats, limit: float | Floats) -> bool | NDArray[np.bool_]:
    """Return whether a time or a distance is below a limit by more than `TOLERANCE`. It also takes arrays."""
    return value < limit - TOLERANCE


def window(times_s: Sequence[float] | Floats, start_s: float, end_s: float) -> slice:
    """Return the slice of sorted times that lie from `start_s` to `end_s` inclusive, within `TOLERANCE`."""
    return slice(bisect.bisect_left(times_s, start_s - TOLERANCE), bisect.bisect_right(times_s, end_s + TOLERANCE))
