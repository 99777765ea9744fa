"""Setting the interpreter up for a compiler that is written in Python."""

import gc
from collections.abc import Callable
from typing import Any

_OBJECTS_PER_COLLECTION, _COLLECTIONS_PER_FULLER = 200_000, 1000
_STACK_WORDS = 1 << 17


def with_room(work: Callable[..., Any], *args: Any) -> Any:
    """Do work that recurses deeply and makes millions of objects, which the collector then looks at only once."""
    thresholds = gc.get_threshold()
    gc.set_threshold(thresholds[0] and _OBJECTS_PER_COLLECTION, _COLLECTIONS_PER_FULLER)  # 0 means off
    try:
        return work(*args)
    finally:
        gc.set_threshold(*thresholds)


# CPython maps and unmaps 16 kB of its stack whenever a call crosses the end of the last block, which a deep recursion
# does all the time. A frame that is this large gets a block of twice its size, and the frames below it share the rest.
with_room.__code__ = with_room.__code__.replace(co_stacksize=_STACK_WORDS)
