"""Running jobs on this machine, in processes or in threads."""

import itertools
import logging
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import closing
from typing import Any

from attrs import define, field

from ghostplay._play.pool import ProcessPool, UnsendableError
from ghostplay._play.scheduler import Answers, Scheduler, Task
from ghostplay._util.compiling import Compilation

_QUEUED_PER_WORKER = 2

log = logging.getLogger("ghostplay")


@define(eq=False)
class Local(Scheduler):
    """Runs jobs in this process and in `workers - 1` others. Close it after use.

    The first job runs here alone, and compiles the kernels for all. If two or more remain, the other processes start.
    They take jobs once they are ready, and last from one `map` to the next.
    """

    workers: int = 1
    _helpers: ProcessPool | None = field(default=None, init=False)

    def close(self) -> None:
        if self._helpers:
            self._helpers.close()
        self._helpers = None

    def compile_ahead(self, groups: Sequence[Sequence[Compilation]]) -> None:
        pending = [group for group in groups if self.workers > 1 and any(kernel.is_needed for kernel in group)]
        if len(pending) > 1:
            tasks = (Task(number, _compile, group) for number, group in enumerate(pending))
            with closing(ProcessPool(self.workers - 1)) as pool:
                list(_distribute(tasks, pool.submit, self.workers, also_here=True))

    def in_threads(self) -> Scheduler:
        return Threads(self.workers) if self.workers > 1 else self

    def _run(self, tasks: Iterator[Task], *, isolate: bool) -> Answers:
        if self.workers == 1:
            yield from _run_here(tasks)
        elif isolate:
            with closing(ProcessPool(self.workers)) as pool:
                yield from _distribute(tasks, pool.submit, self.workers)
        else:
            yield from self._run_with_helpers(tasks)

    def _run_with_helpers(self, tasks: Iterator[Task]) -> Answers:
        if not self._helpers:
            yield from _run_here(itertools.islice(tasks, 1))
            following = list(itertools.islice(tasks, 2))
            if len(following) < 2:
                yield from _run_here(iter(following))
                return
            tasks = itertools.chain(following, tasks)
            self._helpers = ProcessPool(self.workers - 1)
        try:
            yield from _distribute(tasks, self._helpers.submit, self.workers, also_here=True)
        except BaseException:
            self.close()  # which stops the jobs that are under way
            raise


@define(eq=False)
class Threads(Scheduler):
    """Runs jobs in threads, which start at once and share what this process has loaded."""

    workers: int

    def _run(self, tasks: Iterator[Task], *, isolate: bool) -> Answers:
        # The first task loads the kernels, and Ctrl-C could not stop a thread that compiles them.
        yield from _run_here(itertools.islice(tasks, 1))
        pool = ThreadPoolExecutor(self.workers)
        try:
            yield from _distribute(tasks, pool.submit, self.workers)
        finally:
            pool.shutdown(cancel_futures=True)


def _run_here(tasks: Iterator[Task]) -> Answers:
    return ((task, task()) for task in tasks)


def _distribute(
    tasks: Iterator[Task], submit: Callable[[Task], Future[Any]], workers: int, *, also_here: bool = False
) -> Answers:
    """Keep a pool's queue filled, and yield the answers. With `also_here`, this thread takes from that queue too."""
    queued: dict[Future[Any], Task] = {}
    has_warned = False
    while True:
        queued |= {submit(task): task for task in itertools.islice(tasks, _QUEUED_PER_WORKER * workers - len(queued))}
        if not queued:
            return
        is_idle = also_here and not any(future.done() for future in queued)
        if is_idle and (taken := next((future for future in queued if future.cancel()), None)):
            task = queued.pop(taken)
            yield task, task()
            continue
        for future in wait(queued, return_when=FIRST_COMPLETED).done:
            task = queued.pop(future)
            is_unsendable = isinstance(future.exception(), UnsendableError)
            if is_unsendable and not has_warned:
                log.warning("workers cannot have a component (%s), so this process plays alone", future.exception())
                has_warned = True
            yield task, task() if is_unsendable else future.result()


def _compile(group: Sequence[Compilation]) -> None:
    """Compile kernels that share callees. The machine code reaches the other processes through the disk."""
    for compilation in group:
        compilation()
