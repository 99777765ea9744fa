"""The scheduler on this machine, with jobs that are no plays."""

import multiprocessing
import operator
import os
import subprocess
import sys
import threading
import types
from contextlib import closing
from pathlib import Path

import psutil
import pytest

import ghostplay
from ghostplay._play.local import Local
from ghostplay._play.scheduler import Lost

SLOW_START = """
import sys, time
if "--pipe" in sys.orig_argv:
    time.sleep(600)
"""
BUSY_DRIVER = """
import os, time
from ghostplay._play.local import Local
list(Local(2).map_isolated(lambda job: print(os.getpid(), flush=True) or time.sleep(600), [0]))
"""


def test_answers_keep_the_jobs_order(sent_to_workers):
    with closing(Local(3)) as scheduler:
        assert list(scheduler.map(abs, range(0, -50, -1))) == [(-n, n) for n in range(50)]


def test_threads_keep_the_order_too_and_a_fault_drops_the_rest():
    threads = Local(3).in_threads()
    assert list(threads.map(abs, range(0, -50, -1))) == [(-n, n) for n in range(50)]
    jobs = iter([1, 1, 0, *[1] * 1000])
    with pytest.raises(ZeroDivisionError):
        list(threads.map(lambda job: 1 / job, jobs))
    assert len(list(jobs)) > 900


def test_one_helper_serves_every_map_until_one_is_left_early(sent_to_workers):
    def helpers():
        return {pid for _, pid in scheduler.map(operator.call, [os.getpid] * 8)} - {os.getpid()}

    others = set(multiprocessing.active_children())
    with closing(Local(2)) as scheduler:
        assert len(first := helpers()) == 1
        assert helpers() == first
        next(answers := scheduler.map(abs, range(50)))
        answers.close()
        assert len(helpers() - first) == 1
    assert set(multiprocessing.active_children()) <= others


def test_two_jobs_start_no_worker(sent_to_workers):
    assert list(Local(3).map(abs, [-1, -2])) == [(-1, 1), (-2, 2)]
    assert not sent_to_workers


def test_no_job_waits_for_a_worker_that_is_still_starting(monkeypatch):
    Path("sitecustomize.py").write_text(SLOW_START, encoding="utf-8")
    monkeypatch.setenv("PYTHONPATH", str(Path.cwd()), prepend=os.pathsep)
    with closing(Local(2)) as scheduler:
        assert {pid for _, pid in scheduler.map(operator.call, [os.getpid] * 50)} == {os.getpid()}


def test_a_job_that_kills_its_worker_is_tried_four_times_and_costs_no_other_job():
    def work(job):
        with Path(f"tries-{job}").open("ab") as tries:
            tries.write(b".")
        return job or os._exit(1)

    answers = dict(Local(2).map_isolated(work, range(3)))
    assert isinstance(answers.pop(0), Lost)
    assert answers == {1: 1, 2: 2}
    assert [len(Path(f"tries-{job}").read_bytes()) for job in range(3)] == [4, 1, 1]


def test_a_busy_worker_ends_with_its_killed_driver():
    with subprocess.Popen([sys.executable, "-c", BUSY_DRIVER], stdout=subprocess.PIPE) as driver:
        worker = psutil.Process(int(driver.stdout.readline()))
        driver.kill()
        try:
            driver.communicate(timeout=60)  # which returns once the worker has let go of the pipe too
        except subprocess.TimeoutExpired:
            worker.kill()
            raise


def test_workers_have_the_plugins_that_a_script_registered(register):
    class Plugin:
        @ghostplay.hookimpl
        def ghostplay_selectors(self):
            return [ghostplay.Offer("mine", "ghostplay_selectors.selectors:First")]

    register(Plugin())
    found = Local(2).map_isolated(lambda name: type(ghostplay.component("selector", name)).__name__, ["mine"])
    assert dict(found) == {"mine": "First"}


def test_jobs_are_drawn_only_a_little_ahead():
    jobs = iter(range(1000))
    answers = Local(2).map_isolated(abs, jobs)
    next(answers)
    answers.close()
    assert next(jobs) <= 5


def test_workers_get_one_thread_unless_the_user_says_otherwise(monkeypatch):
    monkeypatch.delenv("OPENBLAS_NUM_THREADS", raising=False)
    monkeypatch.setenv("OMP_NUM_THREADS", "3")
    found = dict(Local(2).map_isolated(os.getenv, ["OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS"]))
    assert found == {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "3"}
    assert "OPENBLAS_NUM_THREADS" not in os.environ


@pytest.mark.parametrize("fault", ["pickling", "importing"])
def test_what_cannot_be_sent_is_done_here_with_one_warning(caplog, monkeypatch, fault):
    monkeypatch.setitem(sys.modules, "only_here", types.ModuleType("only_here"))
    held = threading.Lock() if fault == "pickling" else sys.modules["only_here"]
    answers = Local(2).map_isolated(lambda job: held and os.getpid(), range(9))
    assert dict(answers) == dict.fromkeys(range(9), os.getpid())
    assert ["this process plays alone" in record.message for record in caplog.records] == [True]
