"""Measuring, and stating a figure beside its target."""

import math
import statistics
import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass


@dataclass(frozen=True)
class Figure:
    name: str
    value: float
    low: float = -math.inf
    high: float = math.inf

    @property
    def met(self) -> bool:
        return self.low <= self.value <= self.high

    def __str__(self) -> str:
        bounds = [f"{sign} {bound:g}" for sign, bound in ((">=", self.low), ("<=", self.high)) if math.isfinite(bound)]
        target = f" (target {' and '.join(bounds)})" if bounds else ""
        return f"{'ok   ' if self.met else 'SHORT'} {self.name}: {self.value:.4g}{target}"


def report(figures: Iterable[Figure]) -> int:
    """Print each figure as it comes, so that a stopped run keeps them. Return the exit code."""
    code = 0
    for figure in figures:
        print(figure, flush=True)
        code |= not figure.met
    return code


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def ratio(slow: Callable[[], object], quick: Callable[[], object], repeats: int = 9) -> float:
    """The median ratio of times. The two take turns, so that a busy machine slows both; the first turn warms up."""
    return statistics.median([seconds(slow) / seconds(quick) for _ in range(repeats + 1)][1:])
