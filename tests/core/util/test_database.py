"""Databases and folders that another program has locked."""

import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from ghostplay import FileError
from ghostplay._util import database

PATH = Path("index.sqlite")


@pytest.fixture
def other_program(monkeypatch):
    """Yield a connection that holds an exclusive lock."""
    monkeypatch.setattr(database, "QUIET_WAIT_S", 0.01)
    monkeypatch.setattr(database, "LOCK_TIMEOUT_S", 0.05)
    with closing(sqlite3.connect(PATH)) as connection:
        connection.execute("CREATE TABLE numbers (number)")
        connection.execute("BEGIN EXCLUSIVE")
        yield connection


def test_waiting_for_a_lock_is_announced_and_the_write_happens_once(other_program, monkeypatch):
    messages = []

    def unlock(message):
        messages.append(message)
        other_program.rollback()

    monkeypatch.setattr(database, "announce_wait", unlock)
    with database.connect(PATH) as connection, connection:
        connection.executemany("INSERT INTO numbers VALUES (?)", ([number] for number in (1, 2)))
    assert messages == ["Waiting up to 0.05 s for another program to unlock index.sqlite."]
    assert other_program.execute("SELECT number FROM numbers").fetchall() == [(1,), (2,)]


def test_a_lock_timeout_names_the_file(other_program):
    with pytest.raises(FileError, match=r"index\.sqlite: .* locked"), database.connect(PATH) as connection:
        connection.execute("SELECT * FROM numbers")


def test_an_uncommitted_transaction_blocks_only_writers(other_program, monkeypatch):
    messages = []
    monkeypatch.setattr(database, "announce_wait", messages.append)
    other_program.rollback()
    other_program.execute("INSERT INTO numbers VALUES (1)")
    with database.connect(PATH, read_only=True) as connection:
        assert connection.execute("SELECT * FROM numbers").fetchall() == []
    assert not messages
    with database.connect(PATH):
        assert len(messages) == 1


def test_an_output_folder_must_be_unlocked_and_hold_no_other_files(tmp_path):
    def lock():
        return database.lock_output_dir(tmp_path / "out", "index.sqlite", "a dataset")

    with lock(), pytest.raises(FileError, match="another command is adding to it"), lock():
        pass
    with lock():
        (tmp_path / "out/notes.txt").touch()
    with pytest.raises(FileError, match="holds other files"), lock():
        pass
