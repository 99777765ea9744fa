"""The scheduler on this machine, with jobs that are no plays."""

import multiprocessing
import operator
import os
from contextlib import closing

import pytest

from ghostplay._play import local
from ghostplay._play.local import Local


@pytest.fixture(autouse=True)
def _always_worth_a_pool(monkeypatch):
    monkeypatch.setattr(local, "_WORTH_A_POOL_S", 1e-12)


def test_answers_keep_the_jobs_order():
    with closing(Local(3)) as scheduler:
        assert list(scheduler.map(abs, range(0, -50, -1))) == [(-n, n) for n in range(50)]


def test_threads_keep_the_order_too_and_a_fault_drops_the_rest():
    threads = Local(3).in_threads()
    assert list(threads.map(abs, range(0, -50, -1))) == [(-n, n) for n in range(50)]
    jobs = iter([1, 1, 0, *[1] * 1000])
    with pytest.raises(ZeroDivisionError):
        list(threads.map(lambda job: 1 / job, jobs))
    assert len(list(jobs)) > 900


def test_one_helper_serves_every_map_until_one_is_left_early():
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


def test_what_cannot_be_sent_is_done_here_with_one_warning(caplog):
    assert dict(Local(2).map_isolated(lambda job: os.getpid(), range(9))) == dict.fromkeys(range(9), os.getpid())
    assert ["this process plays alone" in record.message for record in caplog.records] == [True]
