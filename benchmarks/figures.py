"""Report measured figures beside their targets, and time calls."""

import math
import statistics
import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass

NO_MIN = -math.inf
NO_MAX = math.inf


@dataclass(frozen=True)
class Figure:
    """A measured value, with the bounds that it should lie within."""

    name: str
    value: float
    low: float = NO_MIN
    high: float = NO_MAX

    @property
    def meets_target(self) -> bool:
        """Whether the value is within its bounds."""
        return self.low <= self.value <= self.high

    def __str__(self) -> str:
        bounds = [f"{sign} {bound:g}" for sign, bound in ((">=", self.low), ("<=", self.high)) if math.isfinite(bound)]
        target = f" (target {' and '.join(bounds)})" if bounds else ""
        return f"{'ok   ' if self.meets_target else 'SHORT'} {self.name}: {self.value:.4g}{target}"


def report(figures: Iterable[Figure]) -> int:
    """Print the figures, and return an exit code that is 1 if any missed its target.

    Each is printed as it arrives, so that an interrupted run keeps its results.
    """
    exit_code = 0
    for figure in figures:
        print(figure, flush=True)
        if not figure.meets_target:
            exit_code = 1
    return exit_code


def time_call(function: Callable[[], object]) -> float:
    """Return the wall time of one call, in seconds."""
    start_s = time.perf_counter()
    function()
    return time.perf_counter() - start_s


def median_time_ratio(slow: Callable[[], object], fast: Callable[[], object], repeats: int = 9) -> float:
    """Return the median ratio of two functions' times.

    The calls alternate, so that a busy machine slows both. An extra first pair warms up and is not counted.
    """
    ratios = [time_call(slow) / time_call(fast) for _ in range(repeats + 1)]
    return statistics.median(ratios[1:])
