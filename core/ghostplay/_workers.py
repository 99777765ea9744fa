"""Running independent jobs on several cores."""

import itertools
import os
import pickle
import time
from collections import deque
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import Future
from concurrent.futures.process import BrokenProcessPool
from typing import Generic, TypeVar

from ghostplay._errors import GhostplayError
from ghostplay._pool import pool_of

Job = TypeVar("Job")
Answer = TypeVar("Answer")

_WORTH_A_POOL_S = 2.0  # about what it takes a new process to load the compiled kernels
_QUEUED_PER_WORKER = 3


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class _Backlog(Generic[Job]):
    """The next jobs, topped up as they are taken."""

    def __init__(self, jobs: Iterable[Job], ahead: int | None) -> None:
        self._later = iter(jobs)
        self._next = deque(itertools.islice(self._later, ahead))

    def __len__(self) -> int:
        return len(self._next)

    def __getitem__(self, index: int) -> Job:
        return self._next[index]

    def popleft(self) -> Job:
        self._next.extend(itertools.islice(self._later, 1))
        return self._next.popleft()


def in_order(
    work: Callable[[Job], Answer], jobs: Iterable[Job], workers: int, *, ahead: int | None = None
) -> Generator[Answer, None, None]:
    """Answer the jobs in their order, drawing at most `ahead` early. Close the generator to drop the rest."""
    waiting = _Backlog(jobs, ahead)
    if waiting:  # the first compiles here, once, rather than in every worker
        yield work(waiting.popleft())
    while waiting:
        start_s = time.perf_counter()
        answer = work(waiting.popleft())
        left_s = (time.perf_counter() - start_s) * len(waiting)
        yield answer
        if workers > 1 and len(waiting) > 1 and left_s > _WORTH_A_POOL_S and _can_travel((work, waiting[0])):
            yield from _pooled(work, waiting, min(workers, len(waiting)))


def _pooled(work: Callable[[Job], Answer], waiting: _Backlog[Job], workers: int) -> Generator[Answer, None, None]:
    """This process is one of the workers, so it is busy while the others start."""
    started, most_queued = deque[Future[Answer]](), _QUEUED_PER_WORKER * (workers - 1)
    try:
        with pool_of(workers - 1) as pool:
            while waiting or started:
                if started and (started[0].done() or not waiting):
                    yield started.popleft().result()
                elif sum(not future.done() for future in started) < min(most_queued, len(waiting)):
                    started.append(pool.submit(work, waiting.popleft()))
                else:
                    started.append(Future())
                    started[-1].set_result(work(waiting.popleft()))
    except BrokenProcessPool as error:
        raise GhostplayError("a worker process died; try again with one worker to see why") from error


def _can_travel(job: object) -> bool:
    """A component that was defined inside a function cannot be sent to another process."""
    try:
        pickle.dumps(job)
    except (pickle.PicklingError, AttributeError, TypeError):
        return False
    return True
