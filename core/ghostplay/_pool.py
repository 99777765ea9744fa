"""Worker processes that never outlive their driver."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from multiprocessing.connection import Connection

_MOST_WORKERS = 61  # Windows allows no more


@contextmanager
def pool_of(workers: int) -> Iterator[ProcessPoolExecutor]:
    """If the driver leaves early, or is killed, the workers stop at once and do not finish their jobs."""
    context = multiprocessing.get_context("spawn")
    theirs, lifeline = context.Pipe(duplex=False)
    pool = ProcessPoolExecutor(min(workers, _MOST_WORKERS), context, _prepare_worker, (theirs,))
    try:
        yield pool
    except BaseException:
        lifeline.close()
        raise
    finally:
        pool.shutdown(cancel_futures=True)
        lifeline.close()
        theirs.close()


def _prepare_worker(lifeline: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C reaches every process, and only the driver answers it
    os.environ.setdefault("OMP_NUM_THREADS", "1")  # the other cores have workers of their own
    threading.Thread(target=_end_with, args=(lifeline,), daemon=True).start()


def _end_with(lifeline: Connection) -> None:
    multiprocessing.connection.wait([lifeline])
    os._exit(1)
