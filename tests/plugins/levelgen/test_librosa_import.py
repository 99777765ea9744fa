"""The messages that are shown while librosa is imported."""

import logging
import threading

import numba
import pytest
from filelock import FileLock

from ghostplay_levelgen.audio import librosa_import


@pytest.fixture
def lock_path(tmp_path, monkeypatch, caplog):
    caplog.set_level(logging.INFO, "ghostplay")
    monkeypatch.setattr(librosa_import, "_lock_path", lambda: tmp_path / "librosa.lock")
    return tmp_path / "librosa.lock"


def compile_in_librosa(name):
    namespace = {"__name__": "librosa.version"}  # numba imports it, so it must be a module that compiles nothing
    exec(f"def {name}(): return 1", namespace)
    numba.njit(namespace[name])()


def test_an_import_with_no_wait_is_silent(lock_path, caplog):
    with librosa_import.importing_librosa():
        compile_in_librosa("never_cached")
    assert caplog.messages == []


def test_compiling_is_announced_once(lock_path, caplog):
    with librosa_import.importing_librosa():
        for name in "first", "second", "third":
            compile_in_librosa(name)
    (message,) = caplog.messages
    assert message.startswith("Compiling librosa")


def test_a_wait_for_the_lock_is_announced_before_it_ends(lock_path, monkeypatch):
    messages = []
    other = FileLock(lock_path, thread_local=False)
    other.acquire()
    watchdog = threading.Timer(60, other.release)
    watchdog.start()

    def record_and_release(message):
        messages.append(message)
        other.release()

    monkeypatch.setattr(librosa_import, "announce_wait", record_and_release)
    with librosa_import.importing_librosa():
        watchdog.cancel()
    assert messages == [f"Waiting for another Ghostplay process to load librosa. It holds {lock_path}."]
