"""The `workers` argument: where a function's runs are played."""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from typing import TypeAlias

from attrs import frozen

from ghostplay._play.local import Local
from ghostplay._play.pool import usable_cores
from ghostplay._play.scheduler import Scheduler
from ghostplay._util.errors import GhostplayError


@frozen
class Ray:
    """Give this as `workers` to play on Ray, which needs `pip install "ghostplay[ray]"`.

    Args:
        address: The cluster to join, as HOST:PORT. With None, a Ray that your program has started is used, or else
            one is started on this machine and ended afterwards.
        workers: The processes to use on this machine; by default, one for each core.
    """

    address: str | None = None
    workers: int | None = None


Workers: TypeAlias = int | Ray


def local_workers(workers: Workers) -> int:
    """The number of processes on this machine."""
    count = (usable_cores() if workers.workers is None else workers.workers) if isinstance(workers, Ray) else workers
    if count < 1:
        raise GhostplayError("there must be at least one worker")
    return count


@contextmanager
def open_scheduler(workers: Workers) -> Iterator[Scheduler]:
    if not isinstance(workers, Ray):
        with closing(Local(local_workers(workers))) as scheduler:
            yield scheduler
        return
    from ghostplay._play.on_ray import OnRay  # these are slow to import
    from ghostplay._play.ray_start import connect_ray

    with connect_ray(workers.address, local_workers(workers)) as ray:
        yield OnRay(ray, local_workers(workers))
