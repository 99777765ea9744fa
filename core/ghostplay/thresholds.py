"""Comparisons for a game's checks of its levels, which tolerate rounding error.

A value within `TOLERANCE` of a threshold is neither over nor under it.
"""

from ghostplay._util.thresholds import TOLERANCE, is_over, is_under, window

__all__ = ["TOLERANCE", "is_over", "is_under", "window"]
