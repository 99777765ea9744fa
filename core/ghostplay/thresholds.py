"""Comparisons for a game's static checks, in which a value exactly at a threshold is neither over nor under it."""

from ghostplay._util.thresholds import TOLERANCE, is_over, is_under, window

__all__ = ["TOLERANCE", "is_over", "is_under", "window"]
