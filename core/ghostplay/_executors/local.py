"""A pool of processes on this machine."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ProcessPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager

from attrs import frozen

from ghostplay._executors.base import RETRIES, Answer, Executor, Job, Lost
from ghostplay._workers import MOST_WORKERS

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
        with _pool(self.workers) as pool:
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
            with _pool(1) as pool:
                while jobs:
                    yield jobs[0], pool.submit(work, jobs[0]).result()
                    jobs, deaths = jobs[1:], 0
        except BrokenProcessPool:
            if (deaths := deaths + 1) == RETRIES:
                yield jobs[0], Lost()
                jobs, deaths = jobs[1:], 0


@contextmanager
def _pool(workers: int) -> Iterator[ProcessPoolExecutor]:
    pool = ProcessPoolExecutor(min(workers, MOST_WORKERS), multiprocessing.get_context("spawn"), _prepare_worker)
    try:
        yield pool
    finally:
        pool.shutdown(cancel_futures=True)


def _prepare_worker() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C reaches every process, and only the driver answers it
    os.environ.setdefault("OMP_NUM_THREADS", "1")  # the other cores have workers of their own
    threading.Thread(target=_end_with_driver, daemon=True).start()


def _end_with_driver() -> None:
    """A killed driver cannot stop its workers."""
    driver = multiprocessing.parent_process()
    assert driver is not None
    driver.join()
    os._exit(1)
