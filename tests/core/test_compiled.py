"""The cache of compiled kernels, each time in a new process."""

import os
import subprocess
import sys

import pytest

CALLER = """
from callee import factor
from ghostplay import compiled

@compiled
def scaled(value):
    return factor() * value
"""
CALLEE = """
from ghostplay import compiled

@compiled
def factor():
    return {}
"""


@pytest.fixture
def kernels(tmp_path):
    (folder := tmp_path / "kernels").mkdir()
    (folder / "caller.py").write_text(CALLER, encoding="utf-8")
    (folder / "callee.py").write_text(CALLEE.format(2), encoding="utf-8")
    return folder


def run(folder, **variables):
    """The kernel's answer for 7, and how often it came from the cache."""
    script = "from caller import scaled; print(scaled(7), sum(scaled.stats.cache_hits.values()))"
    environment = {name: value for name, value in os.environ.items() if name != "NUMBA_CACHE_DIR"} | variables
    printed = subprocess.check_output([sys.executable, "-c", script], cwd=folder, env=environment)
    return tuple(map(int, printed.split()))


def test_the_cache_is_used_until_a_callee_in_another_module_changes(kernels):
    assert [run(kernels), run(kernels)] == [(14, 0), (14, 1)]
    (kernels / "callee.py").write_text(CALLEE.format(30), encoding="utf-8")
    assert run(kernels) == (210, 0)


def test_nor_does_it_outlast_a_callee_in_another_package(kernels, tmp_path):
    callee = (kernels / "callee.py").rename(tmp_path / "callee.py")
    assert run(kernels, PYTHONPATH=str(tmp_path)) == (14, 0)
    callee.write_text(CALLEE.format(30), encoding="utf-8")
    assert run(kernels, PYTHONPATH=str(tmp_path)) == (210, 0)


@pytest.mark.skipif(sys.platform == "win32", reason="Windows does not take its cache folder from the environment")
@pytest.mark.parametrize(("home", "hits"), [("home", 1), ("kernels/__pycache__/home", 0)])
def test_a_package_that_cannot_be_written_uses_the_users_cache_or_none(kernels, tmp_path, home, hits):
    (kernels / "__pycache__").touch()  # a file in the folder's place stops even an administrator
    variables = dict.fromkeys(["HOME", "XDG_CACHE_HOME"], str(tmp_path / home))
    assert [run(kernels, **variables), run(kernels, **variables)] == [(14, 0), (14, hits)]
