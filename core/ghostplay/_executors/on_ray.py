"""Ray, which retries the jobs of a lost worker or node by itself."""

import functools
from collections.abc import Callable, Generator, Iterable
from pathlib import Path
from typing import Any

from attrs import frozen

from ghostplay._errors import GhostplayError
from ghostplay._executors.base import RETRIES, Answer, Executor, Job, Lost
from ghostplay._executors.parcels import KEPT, Parcel, unpacked
from ghostplay._executors.ray_start import connected_ray, imported_ray
from ghostplay._files import content_of
from ghostplay._inputs import fingerprint, with_paths

_QUEUED_PER_CORE = 2


@frozen
class OnRay(Executor):
    """Every node needs the same Ghostplay and plugins installed. It needs none of the driver's files."""

    shares_files = False

    workers: int  # for a Ray that is started here
    address: str | None = None

    def answers(
        self, work: Callable[[Job], Answer], jobs: Iterable[Job]
    ) -> Generator[tuple[Job, Answer | Lost], None, None]:
        with connected_ray(self.address, self.workers) as ray:
            task, started = ray.remote(max_retries=RETRIES)(_answer), dict[Any, Job]()

            @functools.lru_cache(maxsize=KEPT)
            def parcel(path: Path) -> Parcel | Path:
                if not path.exists():
                    return path
                return Parcel(fingerprint(path.name, path), path.name, ray.put(content_of(path)))

            def first_done() -> tuple[Job, Answer | Lost]:
                (done,), _ = ray.wait(list(started))
                return started.pop(done), _fetched(ray, done)

            for job in jobs:
                started[task.remote(with_paths((work, job), parcel))] = job
                while len(started) >= _QUEUED_PER_CORE * max(ray.cluster_resources().get("CPU", 0), 1):
                    yield first_done()
            while started:
                yield first_done()


def _fetched(ray: Any, done: Any) -> Any:
    try:
        return ray.get(done)
    except ray.exceptions.RayTaskError as error:
        if isinstance(error.cause, GhostplayError):
            raise error.cause from None
        raise
    except ray.exceptions.RayError:
        return Lost()


def _answer(shipped: object) -> Any:
    work, job = with_paths(shipped, lambda parcel: unpacked(parcel, imported_ray().get), Parcel)
    return work(job)
