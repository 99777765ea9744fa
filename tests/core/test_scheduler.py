"""The scheduler on this machine, with jobs that are no plays."""

import os

import pytest

from ghostplay._running import local
from ghostplay._running.local import Local


@pytest.fixture(autouse=True)
def _always_worth_a_pool(monkeypatch):
    monkeypatch.setattr(local, "_WORTH_A_POOL_S", 1e-12)


def test_answers_keep_the_jobs_order():
    assert list(Local(3).map(abs, range(0, -50, -1))) == [(-n, n) for n in range(50)]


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
