"""Running jobs on this machine: in this process, and in a pool where that is worth its start."""

import itertools
import logging
import pickle
import time
from collections.abc import Generator, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Executor, Future, wait
from concurrent.futures.process import BrokenProcessPool
from typing import Any

from attrs import define, field

from ghostplay._play.compiling import compile_side_by_side
from ghostplay._play.pool import LastingPool, process_pool
from ghostplay._play.scheduler import QUEUED_PER_WORKER, RETRIES, Answers, Lost, Scheduler, Task
from ghostplay._play.threads import Threads
from ghostplay._util.compiling import Compilation
from ghostplay._util.errors import GhostplayError

_WORTH_A_POOL_S = 2.0  # about what it takes a new process to load the compiled kernels

log = logging.getLogger("ghostplay")


class _UnsendableError(Exception):
    """A task holds something that another process cannot have."""


@define(eq=False)
class Local(Scheduler):
    """With several workers, close it after use: the pool that helps this process lasts from one `map` to the next."""

    workers: int = 1
    _helpers: LastingPool = field(factory=LastingPool, init=False)
    _alone_s: float = field(default=0.0, init=False)  # spent in earlier maps on tasks that helpers could have shared

    def close(self) -> None:
        self._helpers.close()

    def compile_ahead(self, groups: Sequence[Sequence[Compilation]]) -> None:
        pending = [group for group in groups if self.workers > 1 and any(one.is_needed for one in group)]
        if len(pending) > 1:
            compile_side_by_side(pending, self.workers)

    def in_threads(self) -> Scheduler:
        return Threads(self.workers) if self.workers > 1 else self

    def _run(self, tasks: Iterator[Task], count: int, *, isolate: bool) -> Answers:
        if self.workers == 1 or not (isolate or self._helpers.is_open):
            yield from self._run_here(tasks, count)
        for first in tasks:
            unfinished, error = yield from self._run_pooled(itertools.chain([first], tasks), count, helps=not isolate)
            if error:
                self.close()
            if isinstance(error, _UnsendableError):
                advice = "define its class at the top of a .py file, outside any function or `if`"
                log.warning("workers cannot have a component (%s), so this process plays alone; %s", error, advice)
                yield from ((task, task()) for task in itertools.chain(unfinished, tasks))
            else:  # a death breaks the whole pool; alone, only the task that caused it can do so again
                yield from _run_one_by_one(unfinished)

    def _run_here(self, tasks: Iterator[Task], count: int) -> Answers:
        """Stop once a pool is worth its start. The first task compiles the kernels for all, and is not timed."""
        spent_s = 0.0
        for task in tasks:
            start_s, answer = time.perf_counter(), task()
            spent_s += time.perf_counter() - start_s if task.number else 0.0
            yield task, answer
            left = count - task.number - 1 if count else task.number  # at a guess, as many again
            is_long = spent_s * left > _WORTH_A_POOL_S * task.number > 0 or self._alone_s > _WORTH_A_POOL_S
            if self.workers > 1 and left > 1 and is_long:
                return
        self._alone_s += spent_s

    def _run_pooled(
        self, tasks: Iterator[Task], count: int, *, helps: bool
    ) -> Generator[tuple[Task, Any], None, tuple[list[Task], BaseException | None]]:
        """Return the tasks that the pool failed, and why. If it `helps`, this process is one of the workers."""
        started, failed, error = dict[Future[Any], Task](), list[Task](), None
        size, left = self.workers - helps, count or QUEUED_PER_WORKER
        with self._helpers.use(size) if helps else process_pool(size) as pool:
            while True:
                # Near the end the queue is kept short, or this process would be left to wait for it.
                while not failed and len(started) < min(QUEUED_PER_WORKER, max(left, 1)) * size:
                    if (task := next(tasks, None)) is None:
                        break
                    started[_submit(pool, task)], left = task, count - task.number - 1 if count else left
                if not started:
                    return failed, error
                if helps and not any(future.done() for future in started) and (own := next(tasks, None)):
                    left -= bool(count)
                    yield own, own()
                    continue
                for future in wait(started, return_when=FIRST_COMPLETED).done:
                    if isinstance(future.exception(), BrokenProcessPool | _UnsendableError):
                        failed, error = [*failed, started.pop(future)], future.exception()
                    else:
                        yield started.pop(future), future.result()


def _run_one_by_one(tasks: list[Task]) -> Answers:
    deaths = 0
    while tasks:
        with process_pool(1) as pool:
            if pool.submit(int).exception():
                raise GhostplayError(
                    'workers cannot start; a script must keep its work under if __name__ == "__main__":'
                )
            while tasks and not isinstance((future := _submit(pool, tasks[0])).exception(), BrokenProcessPool):
                yield tasks.pop(0), future.result()
                deaths = 0
        if tasks and (deaths := (deaths + 1) % RETRIES) == 0:
            yield tasks.pop(0), Lost()


def _submit(pool: Executor, task: Task) -> Future[Any]:
    """Any fault comes back in the future. The task is pickled here, so that one which cannot be loaded kills nobody."""
    failure = Future[Any]()
    try:
        return pool.submit(_load_and_run, pickle.dumps(task))
    except BrokenProcessPool as error:
        failure.set_exception(error)
    except (pickle.PicklingError, AttributeError, TypeError) as error:
        failure.set_exception(_UnsendableError(str(error)))
    return failure


def _load_and_run(pickled: bytes) -> Any:
    try:
        task = pickle.loads(pickled)  # from our own driver
    except (AttributeError, ImportError) as error:
        raise _UnsendableError(str(error).partition(" on <")[0]) from None
    return task()
