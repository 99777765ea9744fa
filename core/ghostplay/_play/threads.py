"""Running jobs in threads, which start at once and share what this process has loaded."""

import itertools
from collections.abc import Iterator
from concurrent.futures import FIRST_COMPLETED, ThreadPoolExecutor, wait

from attrs import define

from ghostplay._play.scheduler import QUEUED_PER_WORKER, Answers, Scheduler, Task


@define(eq=False)
class Threads(Scheduler):
    workers: int

    def _run(self, tasks: Iterator[Task], count: int, *, isolate: bool) -> Answers:
        """The first task runs alone: it loads the kernels, and Ctrl-C could not stop a thread that compiles them."""
        yield from ((task, task()) for task in itertools.islice(tasks, 1))
        pool = ThreadPoolExecutor(self.workers)
        try:
            started = {pool.submit(task): task for task in itertools.islice(tasks, QUEUED_PER_WORKER * self.workers)}
            while started:
                for future in wait(started, return_when=FIRST_COMPLETED).done:
                    started |= {pool.submit(task): task for task in itertools.islice(tasks, 1)}
                    yield started.pop(future), future.result()
        finally:
            pool.shutdown(cancel_futures=True)
