"""Cleaning up temporary folders, including those of other processes."""

import os
import subprocess
import sys
import tempfile
from contextlib import contextmanager
from pathlib import Path

import pytest

from ghostplay.reading import temporary_folder

WORKER = """
from ghostplay._play.file_transfer import FileHandle, fetch_to_disk
print(fetch_to_disk(FileHandle("digest", "song.ogg", None), lambda _: {"song.ogg": b"music"}), flush=True)
input()
"""


@pytest.fixture
def temp(tmp_path, monkeypatch):
    folder = tmp_path / "temp"
    folder.mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(folder))
    return folder


@contextmanager
def worker_with_song(temp):
    """Start a process that unpacks a file into a temporary folder and waits. Yield the process and the file."""
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-c", WORKER], env=os.environ | {"TMPDIR": str(temp)}, **pipes) as worker:
        yield worker, Path(worker.stdout.readline().strip())


def test_a_live_process_keeps_its_files_until_it_ends(temp):
    with worker_with_song(temp) as (worker, song):
        with temporary_folder():
            assert song.read_bytes() == b"music"
        worker.communicate("\n")
    assert list(temp.iterdir()) == []


def test_the_files_of_a_killed_process_are_removed_later(temp):
    with worker_with_song(temp) as (worker, song):
        worker.kill()
    assert song.exists()
    with temporary_folder():
        assert not song.exists()
    assert list(temp.iterdir()) == []


def test_a_second_folder_in_the_same_process_does_not_remove_the_first(temp):
    with temporary_folder() as first, temporary_folder():
        assert first.is_dir()


def test_a_users_folder_with_a_similar_name_is_kept(temp):
    notes = temp / "ghostplay-report" / "files"
    notes.mkdir(parents=True)
    with temporary_folder():
        assert list(notes.parent.iterdir()) == [notes]
