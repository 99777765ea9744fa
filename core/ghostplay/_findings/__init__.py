"""From many runs to a short list of what a mapper should look at."""

from ghostplay._findings.listing import find
from ghostplay._findings.order import with_order_checked

__all__ = ["find", "with_order_checked"]
