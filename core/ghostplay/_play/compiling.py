"""Compiling kernels in several processes at once. Each leaves its machine code on disk for the others."""

from collections import deque
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from typing import TypeAlias

from ghostplay._play.pool import process_pool
from ghostplay._util.compiling import Compilation

Group: TypeAlias = Sequence[Compilation]  # one process compiles these, and the callees that they share only once


def compile_side_by_side(groups: Sequence[Group], workers: int) -> None:
    """This process takes the first, and then works from the end, while its helpers work from the start.

    A helper's failure is no fault here: the first call of that kernel will compile it, or say why not.
    """
    waiting, helpers = deque(groups[1:]), min(workers, len(groups)) - 1
    with ThreadPoolExecutor(helpers) as feeders, process_pool(helpers) as pool:
        fed = [
            feeders.submit(_work_through, waiting.popleft, lambda one: pool.submit(_compile, one).result())
            for _ in range(helpers)
        ]
        _compile(groups[0])
        _work_through(waiting.pop, _compile)
        for feeder in fed:
            feeder.exception()


def _work_through(take: Callable[[], Group], do: Callable[[Group], None]) -> None:
    with suppress(IndexError):  # none is left
        while True:
            do(take())


def _compile(group: Group) -> None:
    for compilation in group:
        compilation()  # its answer could not be sent to another process
