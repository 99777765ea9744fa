"""What an executor does."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Generator, Iterable
from contextlib import closing
from typing import Any, ClassVar, TypeVar

from attrs import frozen

from ghostplay._errors import GhostplayError

Job = TypeVar("Job")
Answer = TypeVar("Answer")

RETRIES = 3


class Lost:
    """In place of the answer to a job whose worker died every time."""


class Executor(ABC):
    shares_files: ClassVar[bool] = True  # whether what a job writes is on this machine

    workers: int  # on this machine

    @abstractmethod
    def answers(
        self, work: Callable[[Job], Answer], jobs: Iterable[Job]
    ) -> Generator[tuple[Job, Answer | Lost], None, None]:
        """Each job with its answer, as soon as it is done. Jobs are drawn only a little ahead."""

    def in_order(self, work: Callable[[Job], Answer], jobs: Iterable[Job]) -> Generator[tuple[Job, Answer], None, None]:
        """The same in the jobs' order, and a lost job is an error."""
        early, due = dict[int, tuple[Job, Any]](), 0
        with closing(self.answers(_Numbered(work), enumerate(jobs))) as answers:
            for (number, job), answer in answers:
                if isinstance(answer, Lost):
                    raise GhostplayError("a worker died again and again; try one worker to see why")
                early[number] = job, answer
                while due in early:
                    yield early.pop(due)
                    due += 1


@frozen
class _Numbered:
    work: Callable[..., object]

    def __call__(self, job: tuple[int, object]) -> object:
        return self.work(job[1])
