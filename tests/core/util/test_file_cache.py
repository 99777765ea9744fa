"""The `cache_until_changed` decorator."""

from pathlib import Path

import pytest

from ghostplay import write_atomically
from ghostplay.reading import cache_until_changed


@cache_until_changed(max_size=4)
def load(path, separator=" "):
    return path.read_text(encoding="utf-8").split(separator)


def test_a_file_is_read_again_only_once_it_has_changed(tmp_path):
    path = tmp_path / "words"
    write_atomically(path, b"a b")
    assert load(path) is load(path)
    assert load(path, separator=",") == ["a b"]
    write_atomically(path, b"c d")
    assert load(path) == ["c", "d"]
    path.unlink()
    with pytest.raises(FileNotFoundError):
        load(path)


def test_a_relative_path_follows_the_working_folder(tmp_path, monkeypatch):
    for name in "ab":
        write_atomically(tmp_path / name / "words", name.encode())
    for name in "ab":
        monkeypatch.chdir(tmp_path / name)
        assert load(Path("words")) == [name]
