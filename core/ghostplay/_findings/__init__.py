"""From many runs to a short list of what a mapper should look at."""

from ghostplay._findings.levels import with_levels_judged
from ghostplay._findings.listing import find, shortened

__all__ = ["find", "shortened", "with_levels_judged"]
