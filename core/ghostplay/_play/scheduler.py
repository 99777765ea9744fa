"""The one way to run many jobs, wherever they run."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from contextlib import closing
from typing import Any, ClassVar, TypeAlias, TypeVar

from attrs import frozen

from ghostplay._util.compiling import Compilation
from ghostplay._util.errors import GhostplayError

Job = TypeVar("Job")
Answer = TypeVar("Answer")
Progress: TypeAlias = Callable[[int, int], object]  # called with the steps done, and the steps in all

RETRIES = 3


class Lost:
    """The answer to a job whose worker died every time."""


@frozen
class Task:
    """A job, with its place in the order and the function that answers it."""

    number: int
    work: Callable[[Any], Any]
    job: Any

    def __call__(self) -> Any:
        return self.work(self.job)


Answers: TypeAlias = Generator[tuple[Task, Any], None, None]


class Scheduler(ABC):
    """Runs a function on many jobs, which it draws only a little ahead. Close a generator to drop the rest."""

    shares_files: ClassVar[bool] = True  # whether what a job writes is on this machine

    workers: int  # on this machine

    def compile_ahead(self, groups: Sequence[Sequence[Compilation]]) -> None:  # noqa: B027
        """Compile groups of kernels side by side, if that can be done. The slowest comes first."""

    def in_threads(self) -> "Scheduler":
        """The scheduler for work that spends its time outside Python, and is safe in threads."""
        return self

    def map(self, work: Callable[[Job], Answer], jobs: Iterable[Job]) -> Generator[tuple[Job, Answer], None, None]:
        """Yield each job with its answer, in the jobs' order. Some may run in this process."""
        early, due = dict[int, tuple[Job, Answer]](), 0
        with closing(self._run(_tasks(work, jobs), isolate=False)) as answers:
            for task, answer in answers:
                if isinstance(answer, Lost):
                    raise GhostplayError("a worker died again and again; try one worker to see why")
                early[task.number] = task.job, answer
                while due in early:
                    yield early.pop(due)
                    due += 1

    def map_isolated(
        self, work: Callable[[Job], Answer], jobs: Iterable[Job]
    ) -> Generator[tuple[Job, Answer | Lost], None, None]:
        """Yield each job with its answer as soon as it is done. With several workers, none can crash this process."""
        with closing(self._run(_tasks(work, jobs), isolate=True)) as answers:
            yield from ((task.job, answer) for task, answer in answers)

    @abstractmethod
    def _run(self, tasks: Iterator[Task], *, isolate: bool) -> Answers:
        """Answer the tasks in any order."""


def _tasks(work: Callable[[Job], Answer], jobs: Iterable[Job]) -> Iterator[Task]:
    return (Task(number, work, job) for number, job in enumerate(jobs))
