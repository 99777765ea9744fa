"""A bounded queue of jobs, which run one at a time."""

import multiprocessing
import queue
import re
import secrets
import shutil
import threading
from contextlib import suppress
from multiprocessing.process import BaseProcess
from pathlib import Path
from typing import Any

from attrs import define

from ghostplay_web.work import MAP_NAME, REPORT_NAME, SCRATCH_NAME, SHARED_NAMES, Order, work

_KEPT = 20  # jobs that have ended; older ones are removed with their results


@define(eq=False)
class Job:
    id: str
    name: str  # the user's, of the file
    order: Order
    folder: Path
    upload: Path
    status: str = "waiting"  # then running, and done or failed
    share: float = 0.0
    error: str = ""
    results: tuple[str, ...] = ()  # all that may be served of the folder
    process: BaseProcess | None = None

    @property
    def has_ended(self) -> bool:
        return self.status in ("done", "failed")

    def described(self) -> dict[str, Any]:
        return {key: getattr(self, key) for key in ("id", "name", "status", "share", "error", "results")}


class Jobs:
    def __init__(self, most: int, registry: Path | None, folder: Path) -> None:
        self._most, self._registry = most, registry
        self._folder = folder
        self._jobs: dict[str, Job] = {}
        self._lock, self._waiting = threading.RLock(), queue.SimpleQueue[Job | None]()
        self._runner = threading.Thread(target=self._run_all, daemon=True)
        self._runner.start()

    def listed(self) -> list[Job]:
        with self._lock:
            return list(self._jobs.values())

    def find(self, id: str) -> Job | None:
        return self._jobs.get(id)

    def reserve(self, name: str, order: Order) -> Job | None:
        """A place is taken before the upload is, so that uploads are bounded too. None if there is none."""
        with self._lock:
            ended = [job for job in self._jobs.values() if job.has_ended]
            if len(self._jobs) - len(ended) >= self._most:
                return None
            for job in ended[:-_KEPT]:
                self.remove(job)
            folder = self._folder / (id := secrets.token_hex(16))
            upload = folder / SCRATCH_NAME / "upload" / _file_name(name)
            upload.parent.mkdir(parents=True)
            self._jobs[id] = Job(id, name[:200], order, folder, upload)
            return self._jobs[id]

    def start(self, job: Job) -> None:
        self._waiting.put(job)

    def remove(self, job: Job) -> None:
        """Stop it if it runs, and delete its files."""
        with self._lock:
            self._jobs.pop(job.id, None)
            if job.process:
                job.process.kill()
                job.process.join()
            shutil.rmtree(job.folder, ignore_errors=True)

    def close(self) -> None:
        for job in reversed(self.listed()):
            self.remove(job)
        self._waiting.put(None)
        self._runner.join()

    def _run_all(self) -> None:
        while job := self._waiting.get():
            try:
                self._run(job)
            except OSError as error:
                job.error = f"The job cannot be started: {error.strerror}."
            shutil.rmtree(job.folder / SCRATCH_NAME, ignore_errors=True)
            if not job.error:
                names = REPORT_NAME, MAP_NAME, *SHARED_NAMES
                job.results = tuple(name for name in names if (job.folder / name).is_file())
            job.status = "failed" if job.error else "done"

    def _run(self, job: Job) -> None:
        context = multiprocessing.get_context("spawn")
        ours, theirs = context.Pipe(duplex=False)
        with ours:
            with theirs, self._lock:
                if job.id not in self._jobs:
                    return
                process = context.Process(
                    target=work, args=(job.order, job.upload, job.folder, self._registry, theirs), daemon=True
                )
                process.start()
                job.process, job.status = process, "running"
            with suppress(EOFError):
                while True:
                    news = ours.recv()
                    job.share, job.error = (job.share, news) if isinstance(news, str) else (news, "")
        process.join()
        if process.exitcode:
            job.error = "The job stopped unexpectedly. The terminal that runs Ghostplay may say why."


def _file_name(name: str) -> str:
    """As near to the user's as every system allows, as it may become a title."""
    stem, dot, suffix = re.sub(r"[^\w.,()'&+ -]", "_", name).strip(". ").rpartition(".")
    stem, suffix = (stem, suffix) if dot else (suffix, "")
    is_device = re.fullmatch(r"(con|prn|aux|nul|com\d|lpt\d) *(\..*)?", stem, re.IGNORECASE)
    return f"{'_' * bool(is_device or not stem)}{stem[:50]}{dot}{suffix[:12]}"
