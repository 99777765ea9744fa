"""Measuring, and stating a figure beside its target."""

import math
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
    """Print the figures, and return the exit code."""
    figures = list(figures)
    print(*figures, sep="\n")
    return 0 if all(figure.met for figure in figures) else 1


def best_seconds(work: Callable[[], object], repeats: int = 5) -> float:
    """The least CPU time of several calls, after one that compiles and fills caches."""
    work()
    spans = []
    for _ in range(repeats):
        start = time.process_time()
        work()
        spans.append(time.process_time() - start)
    return min(spans)
