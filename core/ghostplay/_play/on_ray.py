"""Running jobs on Ray, which retries those of a lost worker or node by itself."""

import functools
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from attrs import frozen

from ghostplay._config.references import local_modules
from ghostplay._play.ray_start import import_ray
from ghostplay._play.scheduler import RETRIES, Answers, Lost, Scheduler, Task
from ghostplay._play.shipping import KEPT, ShippedFile, unpack
from ghostplay._util.errors import GhostplayError
from ghostplay._util.files import content_of
from ghostplay._util.fingerprints import fingerprint, replace_paths

_QUEUED_PER_CORE = 2


@frozen
class OnRay(Scheduler):
    """Every node needs the same Ghostplay and plugins installed. It needs none of the driver's files."""

    shares_files = False

    ray: Any  # the module, once it is connected
    workers: int

    def _run(self, tasks: Iterator[Task], *, isolate: bool) -> Answers:
        function, started = self.ray.remote(max_retries=RETRIES)(_unpack_and_run), dict[Any, Task]()
        ship = functools.lru_cache(maxsize=KEPT)(self._ship)
        for module in local_modules():  # no worker can import these
            self.ray.cloudpickle.register_pickle_by_value(module)
        for task in tasks:
            started[function.remote(replace_paths(task, ship))] = task
            while len(started) >= _QUEUED_PER_CORE * max(self.ray.cluster_resources().get("CPU", 0), 1):
                yield self._pop_first_done(started)
        while started:
            yield self._pop_first_done(started)

    def _ship(self, path: Path) -> ShippedFile | Path:
        if not path.exists():
            return path
        return ShippedFile(fingerprint(path.name, path), path.name, self.ray.put(content_of(path)))

    def _pop_first_done(self, started: dict[Any, Task]) -> tuple[Task, Any]:
        (done,), _ = self.ray.wait(list(started))
        task = started.pop(done)
        try:
            return task, self.ray.get(done)
        except self.ray.exceptions.RayTaskError as error:
            if isinstance(error.cause, GhostplayError):
                raise error.cause from None
            raise
        except self.ray.exceptions.RayError:
            return task, Lost()


def _unpack_and_run(shipped: Task) -> Any:
    return replace_paths(shipped, lambda file: unpack(file, import_ray().get), ShippedFile)()
