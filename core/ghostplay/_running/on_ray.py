"""Ray, which retries the jobs of a lost worker or node by itself."""

import functools
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from attrs import frozen

from ghostplay._base.errors import GhostplayError
from ghostplay._base.files import content_of
from ghostplay._base.fingerprints import fingerprint, replace_paths
from ghostplay._running.ray_start import connect_ray, import_ray
from ghostplay._running.scheduler import RETRIES, Answers, Lost, Scheduler, Task
from ghostplay._running.shipping import KEPT, ShippedFile, unpack

_QUEUED_PER_CORE = 2


@frozen
class OnRay(Scheduler):
    """Every node needs the same Ghostplay and plugins installed. It needs none of the driver's files."""

    shares_files = False

    workers: int  # for a Ray that is started here
    address: str | None = None

    def _run(self, tasks: Iterator[Task], count: int, *, isolate: bool) -> Answers:
        with connect_ray(self.address, self.workers) as ray:
            remote, started = ray.remote(max_retries=RETRIES)(_unpack_and_run), dict[Any, Task]()

            @functools.lru_cache(maxsize=KEPT)
            def ship(path: Path) -> ShippedFile | Path:
                if not path.exists():
                    return path
                return ShippedFile(fingerprint(path.name, path), path.name, ray.put(content_of(path)))

            def first_done() -> tuple[Task, Any]:
                (done,), _ = ray.wait(list(started))
                return started.pop(done), _fetch(ray, done)

            for task in tasks:
                started[remote.remote(replace_paths(task, ship))] = task
                while len(started) >= _QUEUED_PER_CORE * max(ray.cluster_resources().get("CPU", 0), 1):
                    yield first_done()
            while started:
                yield first_done()


def _fetch(ray: Any, done: Any) -> Any:
    try:
        return ray.get(done)
    except ray.exceptions.RayTaskError as error:
        if isinstance(error.cause, GhostplayError):
            raise error.cause from None
        raise
    except ray.exceptions.RayError:
        return Lost()


def _unpack_and_run(shipped: Task) -> Any:
    return replace_paths(shipped, lambda file: unpack(file, import_ray().get), ShippedFile)()
