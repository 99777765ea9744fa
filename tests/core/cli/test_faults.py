"""Ctrl-C, disks that fail, broken plugins and old consoles."""

import errno
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

import ghostplay
from support.maps import stream, write_map
from support.songs import write_song

STALLING = """
import os, pathlib, time
import ghostplay

class Stall(ghostplay.Tracker):
    def track(self, motion, player, rng):
        if len(motion) < 100:  # an experiment's trial
            return motion
        pathlib.Path(f"seen-{os.getpid()}").touch()
        time.sleep(600 if os.environ["STALL"] == "all" or len(list(pathlib.Path().glob("seen-*"))) > 1 else 0.5)
        return motion

class Crash(ghostplay.Tracker):
    def track(self, motion, player, rng):
        return {}["oops"]

@ghostplay.hookimpl
def ghostplay_trackers():
    return [ghostplay.Offer("stall", "third:Stall"), ghostplay.Offer("crash", "third:Crash")]
"""


@pytest.fixture
def command(tmp_path):
    """Starts Ghostplay beside two installed plugins, of which one cannot be imported."""
    site = tmp_path / "site"
    (site / "third-1.dist-info").mkdir(parents=True)
    (site / "third-1.dist-info" / "entry_points.txt").write_text(
        "[ghostplay]\nthird = third\nlost = lost", encoding="utf-8"
    )
    (site / "third.py").write_text(STALLING, encoding="utf-8")

    def start(*words, stdout=subprocess.PIPE, **variables):
        return subprocess.Popen(
            [sys.executable, "-m", "ghostplay", *map(str, words)],
            stdout=stdout,
            stderr=subprocess.PIPE,
            env=os.environ | {"PYTHONPATH": str(site), **variables},
            start_new_session=True,
        )

    return start


def is_alive(pid):
    try:
        os.kill(pid, 0)
    except ProcessLookupError:
        return False
    return True


@pytest.mark.skipif(os.name == "nt", reason="Windows has no process groups to signal")
@pytest.mark.parametrize(
    ("words", "stalled"),
    [
        (["playtest", "easy", "--out", "out"], 2),
        (["run", "study.yaml", "--out", "out"], 2),
        (["dataset", "synth", "easy", "--out", "out"], 2),
        (["generate", "song.wav", "--game", "beams", "--rounds", 0, "--out", "out"], 1),
    ],
)
def test_ctrl_c_stops_jobs_under_way_and_leaves_no_worker_and_no_half_file(command, easy, words, stalled):
    Path("registry.yaml").write_text("defaults: {tracker: stall}", encoding="utf-8")
    Path("study.yaml").write_text("maps: [easy]", encoding="utf-8")
    write_song(Path("song.wav"))
    with command(*words, "--workers", 2, STALL="all" if stalled == 1 else "later") as process:
        while len(list(Path().glob("seen-*"))) < stalled:
            assert process.poll() is None, process.stderr.read()
            time.sleep(0.05)
        os.killpg(process.pid, signal.SIGINT)
        try:
            _, err = process.communicate(timeout=120)  # the jobs would take ten minutes
        except subprocess.TimeoutExpired:
            os.killpg(process.pid, signal.SIGKILL)
            raise
    assert (process.returncode, b"Traceback" in err) == (130, False), err
    assert not any(is_alive(int(path.name[5:])) for path in Path().glob("seen-*"))
    assert list(Path().rglob("*.part")) == []
    assert words[0] in ("run", "dataset") or not Path("out").exists()


def test_a_broken_plugin_is_named_once_and_a_crash_in_one_gets_one_line(command, easy):
    with command("playtest", easy, easy, "--runs", 1, "--tracker", "crash") as process:
        warning, error = [line for line in process.communicate()[1].decode().splitlines() if "Compiling" not in line]
    assert warning.startswith("warning: plugin 'lost' was skipped: ModuleNotFoundError")
    assert error.startswith("error: the plugin third failed in track (")
    assert (process.returncode, error.endswith("KeyError('oops')")) == (2, True)


@pytest.mark.parametrize("encoding", ["cp437", "cp1252", "ascii"])
def test_an_old_console_shows_what_it_can(command, tmp_path, encoding):
    path = write_map(tmp_path / "曲", stream(3, 6), about={"title": "Über 千本桜"})
    with command("playtest", path, "--runs", 1, "--out", "出力", PYTHONIOENCODING=encoding) as process:
        out = process.communicate()[0].decode(encoding)
    assert (process.returncode, "ber ???: No errors" in out, "????" in out) == (0, True, False)


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="it needs Linux's full device")
def test_output_onto_a_full_disk(command, easy):
    with Path("/dev/full").open("wb") as full, command("inspect", easy, "--json", stdout=full) as process:
        last = process.communicate()[1].decode().splitlines()[-1]
    assert (process.returncode, last) == (2, "error: a file cannot be used: No space left on device")


@pytest.mark.parametrize(
    "words",
    [
        ["playtest", "easy"],
        ["demo"],
        ["new", "game", "mine"],
        ["generate", "song.wav", "--game", "beams", "--rounds", 0],
    ],
)
def test_a_full_disk_gets_one_message_and_leaves_no_half_file(cli, easy, monkeypatch, words):
    def write_half(path, data):
        with path.open("wb") as file:
            file.write(data[: len(data) // 2])
        raise OSError(errno.ENOSPC, "No space left on device")

    write_song(Path("song.wav"))
    monkeypatch.setattr(Path, "write_bytes", write_half)
    assert "cannot be written: No space left on device" in cli(*words, "--out", "out").refusal()
    assert [path for path in Path("out").rglob("*") if path.is_file()] == []


@pytest.mark.parametrize(
    "words",
    [
        ["playtest", "easy"],
        ["generate", "absent.wav"],
        ["run", "study.yaml"],
        ["dataset", "synth", "easy"],
        ["predict", "fit", "absent.csv"],
    ],
)
def test_an_output_that_cannot_be_written_is_refused_before_any_work(cli, easy, monkeypatch, words):
    Path("study.yaml").write_text("maps: [easy]", encoding="utf-8")
    Path("file").touch()
    monkeypatch.setattr(ghostplay.Player, "standing", None)  # no play can begin
    assert f"file{os.sep}out" in cli(*words, "--out", Path("file", "out", "more")).refusal()
