"""A pool of processes on this machine."""

from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, wait
from concurrent.futures.process import BrokenProcessPool

from attrs import frozen

from ghostplay._executors.base import RETRIES, Answer, Executor, Job, Lost
from ghostplay._pool import pool_of

_QUEUED_PER_WORKER = 2


@frozen
class Local(Executor):
    """One worker is this process itself."""

    workers: int

    def answers(
        self, work: Callable[[Job], Answer], jobs: Iterable[Job]
    ) -> Generator[tuple[Job, Answer | Lost], None, None]:
        waiting = iter(jobs)
        if self.workers == 1:
            yield from ((job, work(job)) for job in waiting)
            return
        while suspects := (yield from self._until_broken(work, waiting)):
            # A death breaks the whole pool. Alone, only the job that caused it can do so again.
            yield from _one_by_one(work, suspects)

    def _until_broken(
        self, work: Callable[[Job], Answer], waiting: Iterator[Job]
    ) -> Generator[tuple[Job, Answer], None, list[Job]]:
        """Returns the jobs that were under way, if the pool broke."""
        started: dict[Future[Answer], Job] = {}
        broken: list[Job] = []
        with pool_of(self.workers) as pool:
            while True:
                for job in () if broken else waiting:
                    try:
                        started[pool.submit(work, job)] = job
                    except BrokenProcessPool:
                        broken.append(job)
                    if broken or len(started) >= _QUEUED_PER_WORKER * self.workers:
                        break
                if not started:
                    return broken
                for future in wait(started, return_when=FIRST_COMPLETED).done:
                    if isinstance(future.exception(), BrokenProcessPool):
                        broken.append(started.pop(future))
                    else:
                        yield started.pop(future), future.result()


def _one_by_one(work: Callable[[Job], Answer], jobs: list[Job]) -> Iterator[tuple[Job, Answer | Lost]]:
    deaths = 0
    while jobs:
        try:
            with pool_of(1) as pool:
                while jobs:
                    yield jobs[0], pool.submit(work, jobs[0]).result()
                    jobs, deaths = jobs[1:], 0
        except BrokenProcessPool:
            if (deaths := deaths + 1) == RETRIES:
                yield jobs[0], Lost()
                jobs, deaths = jobs[1:], 0
