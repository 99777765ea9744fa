"""Worker processes that never outlive their driver."""

import atexit
import gc
import multiprocessing
import os
import signal
import threading
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import ExitStack, contextmanager
from multiprocessing.connection import Connection

from ghostplay._util.waiting import relaying_waits, send_waits_to

_MOST_WORKERS = 61  # Windows allows no more
# Each core has a worker of its own. NumPy and PyTorch read these as they load, which is before a worker's first job.
_ONE_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def process_pool(workers: int) -> Iterator[ProcessPoolExecutor]:
    """Open a pool of one-threaded workers. If the driver leaves early or is killed, they stop at once."""
    context = multiprocessing.get_context("spawn")
    theirs, lifeline = context.Pipe(duplex=False)
    relay = ExitStack()
    waits = relay.enter_context(relaying_waits())
    pool = ProcessPoolExecutor(min(workers, _MOST_WORKERS), context, _prepare_worker, (theirs, waits))
    limits = {name: value for name, value in _ONE_THREAD.items() if name not in os.environ}
    os.environ.update(limits)
    try:
        yield pool
    except BaseException:
        lifeline.close()
        raise
    finally:
        pool.shutdown(cancel_futures=True)
        lifeline.close()
        theirs.close()
        relay.close()
        for name in limits:
            os.environ.pop(name, None)


class LastingPool:
    """A pool that starts on its first use and serves the later ones too, until it is closed or a use is left early."""

    def __init__(self) -> None:
        self._pool: ProcessPoolExecutor | None = None
        self._held = ExitStack()

    @property
    def is_open(self) -> bool:
        return self._pool is not None

    @contextmanager
    def use(self, workers: int) -> Iterator[ProcessPoolExecutor]:
        self._pool = self._pool or self._held.enter_context(process_pool(workers))
        try:
            yield self._pool
        except BaseException:
            self._pool = None
            with self._held:  # which stops the workers at once
                raise

    def close(self) -> None:
        self._pool = None
        self._held.close()


def _prepare_worker(lifeline: Connection, waits: Connection) -> None:
    send_waits_to(waits)
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C reaches every process, and only the driver answers it
    atexit.register(gc.freeze)  # the last collections would take longer than a run
    threading.Thread(target=_end_with, args=(lifeline,), daemon=True).start()


def _end_with(lifeline: Connection) -> None:
    multiprocessing.connection.wait([lifeline])
    os._exit(1)
