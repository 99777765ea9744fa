"""Results are reused only while the code, data and weights behind them stay the same."""

import importlib
import sys
from contextlib import closing
from pathlib import Path

import pytest
from attrs import frozen

import ghostplay
from ghostplay._config import code
from ghostplay._util import packages
from support.maps import LEVEL_FILE, stream, write_files
from support.replays import recorded, song, written

TRACKER = """
from pathlib import Path
import ghostplay

class Droop(ghostplay.Tracker):
    def track(self, motion, player, rng):
        {statement}
        poses = motion.poses.copy()
        poses[:, 1:, 1] -= drop_m
        return ghostplay.Motion(motion.times_s, poses)
"""
READS_A_FILE = TRACKER.format(statement='drop_m = float(Path(__file__).with_name("drop.txt").read_bytes())')
# Each has {} where the hands' drop goes.
LAYOUTS = {
    "its module": {"droop.py": TRACKER.format(statement="drop_m = {}")},
    "a helper in its package": {
        "droop/__init__.py": TRACKER.format(statement="from .inner.helper import drop_m"),
        "droop/inner/helper.py": "drop_m = {}",
    },
    "a helper beside it": {
        "droop.py": TRACKER.format(statement="from droop_helper import drop_m"),
        "droop_helper.py": "drop_m = {}",
    },
    "a base class": {
        "droop.py": "import droop_base\nclass Droop(droop_base.Droop): pass",
        "droop_base.py": TRACKER.format(statement="drop_m = {}"),
    },
    "data in its package": {"droop/__init__.py": READS_A_FILE, "droop/drop.txt": "{}"},
    "data beside it": {"droop.py": READS_A_FILE, "drop.txt": "{}"},
}


@frozen
class Lowered(ghostplay.Tracker):
    weights: Path

    def track(self, motion, player, rng):
        poses = motion.poses.copy()
        poses[:, 1:, 1] -= float(self.weights.read_bytes())
        return ghostplay.Motion(motion.times_s, poses)


class Trackers:
    @ghostplay.hookimpl
    def ghostplay_trackers(self):
        return [ghostplay.Offer("droop", "droop:Droop")]


def restart():
    """Forget the plugin, as a new process would."""
    for name in [name for name in sys.modules if name.startswith("droop")]:
        del sys.modules[name]
    packages._first_stamps.clear()
    importlib.invalidate_caches()


@pytest.fixture
def install(tmp_path, monkeypatch, register):
    """Write the plugin's files into the working folder, with a drop in metres."""
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    register(Trackers())

    def write(layout, drop_m):
        write_files(tmp_path, {name: text.replace("{}", str(drop_m)).encode() for name, text in layout.items()})
        importlib.invalidate_caches()

    yield write
    restart()


def run_study(map):
    study = {"maps": [map], "players": ["expert"], "sweep": {"tracker": ["kinematic", "droop"]}}
    return ghostplay.run_experiment(study, "study")


@pytest.mark.parametrize("layout", LAYOUTS.values(), ids=LAYOUTS)
def test_an_experiment_plays_again_what_an_edited_plugin_took_part_in(install, easy, layout):
    install(layout, 0)
    before = run_study(easy)
    kinematic, undrooped = before.columns()["accuracy"]
    assert undrooped == kinematic
    install(layout, 2.5)
    restart()
    after = run_study(easy)
    assert after.played == 1
    assert after.columns()["accuracy"] == [kinematic, 0]
    assert after.summary["setup"]["plugins"]["droop"] != before.summary["setup"]["plugins"]["droop"]


def test_an_unchanged_plugins_results_are_reused_until_its_version_changes(install, easy, monkeypatch):
    install(LAYOUTS["data beside it"], 0)
    run_study(easy)
    restart()
    assert run_study(easy).played == 0
    monkeypatch.setitem(code.plugin_versions(), "droop", "2.0")
    after = run_study(easy)
    assert after.played == 1
    assert "droop 2.0 (" in Path("study/summary.html").read_text(encoding="utf-8")


def test_what_old_code_played_after_an_edit_is_not_taken_for_the_new_codes(install, easy):
    install(LAYOUTS["its module"], 0)
    ghostplay.component("tracker", "droop")
    install(LAYOUTS["its module"], 2.5)
    run_study(easy)
    restart()
    assert run_study(easy).columns()["accuracy"][1] == 0


def test_a_change_in_ghostplay_renews_the_plays_and_the_clones(install, monkeypatch):
    built_in = code.own_packages() | {"droop"}
    monkeypatch.setattr(code, "own_packages", lambda: built_in)
    study = {"replays": [written(Path("play.bsor"), recorded(song(Path("song"), seconds=30)))], "shown_s": 15}
    for drop_m in 0, 2.5:
        install(LAYOUTS["data in its package"], drop_m)
        restart()
        assert ghostplay.run_experiment(study, "study").played == 1
    assert len(list(Path("study/clones").iterdir())) == 2


def test_watch_plays_everything_again_once_weights_have_changed(easy):
    Path("weights").write_bytes(b"0")
    with closing(ghostplay.watch(easy, players=["expert"], runs=1, tracker=Lowered(Path("weights")))) as results:
        assert next(results).levels[0].players[0].accuracy > 0.8
        Path("weights").write_bytes(b"2.5")
        write_files(easy, {LEVEL_FILE: {"colorNotes": stream(3, 11)[:-1]}})
        assert next(results).levels[0].players[0].accuracy == 0


def test_watch_gives_no_result_from_code_that_has_been_edited(install, easy):
    install(LAYOUTS["a helper in its package"], 0)
    with closing(ghostplay.watch(easy, players=["expert"], runs=1, tracker="droop")) as results:
        next(results)
        install(LAYOUTS["a helper in its package"], 2.5)
        write_files(easy, {LEVEL_FILE: {"colorNotes": stream(3, 12)}})
        assert "droop has been edited; start the watch again" in str(next(results))
