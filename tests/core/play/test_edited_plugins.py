"""Cache invalidation: results are reused only while the code, data and weights that made them are unchanged."""

import importlib
import sys
from contextlib import closing
from pathlib import Path

import pytest
from attrs import frozen

import ghostplay
from ghostplay._config.discovery import built_in_packages, plugin_versions
from ghostplay._util import packages
from support.maps import LEVEL_FILE, stream, write_files
from support.replays import recorded, song, written

# The source of a plugin's tracker, which lowers both hands by `drop_m`.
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
# Places in which a plugin can keep the value of `drop_m`. Each has {} where that value goes.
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
    """Lowers both hands by the number of metres in its weights file."""

    weights: Path

    def track(self, motion, player, rng):
        poses = motion.poses.copy()
        poses[:, 1:, 1] -= float(self.weights.read_bytes())
        return ghostplay.Motion(motion.times_s, poses)


class DroopPlugin:
    @ghostplay.hookimpl
    def ghostplay_trackers(self):
        return [ghostplay.Offer("droop", "droop:Droop")]


def simulate_restart():
    """Forget the plugin, as a new process would."""
    for name in [name for name in sys.modules if name.startswith("droop")]:
        del sys.modules[name]
    packages._first_stamps.clear()
    importlib.invalidate_caches()


@pytest.fixture
def install(tmp_path, monkeypatch, register):
    """A function that writes the plugin's files into the working folder, with a given `drop_m`."""
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    register(DroopPlugin())

    def write(layout, drop_m):
        write_files(tmp_path, {name: text.replace("{}", str(drop_m)).encode() for name, text in layout.items()})
        importlib.invalidate_caches()

    yield write
    simulate_restart()


def run_study(map):
    study = {"maps": [map], "players": ["expert"], "sweep": {"tracker": ["kinematic", "droop"]}}
    return ghostplay.run_experiment(study, "study")


@pytest.mark.parametrize("layout", LAYOUTS.values(), ids=LAYOUTS)
def test_an_experiment_reruns_only_the_runs_of_an_edited_plugin(install, easy, layout):
    install(layout, 0)
    before = run_study(easy)
    kinematic, without_drop = before.columns()["accuracy"]
    assert without_drop == kinematic
    install(layout, 2.5)
    simulate_restart()
    after = run_study(easy)
    assert after.played == 1
    assert after.columns()["accuracy"] == [kinematic, 0]
    assert after.summary["setup"]["plugins"]["droop"] != before.summary["setup"]["plugins"]["droop"]


def test_an_unchanged_plugins_results_are_reused_until_its_version_changes(install, easy, monkeypatch):
    install(LAYOUTS["data beside it"], 0)
    run_study(easy)
    simulate_restart()
    assert run_study(easy).played == 0
    monkeypatch.setitem(plugin_versions(), "droop", "2.0")
    after = run_study(easy)
    assert after.played == 1
    assert "droop 2.0 (" in Path("study/summary.html").read_text(encoding="utf-8")


def test_results_from_stale_loaded_code_are_not_reused_after_a_restart(install, easy):
    install(LAYOUTS["its module"], 0)
    ghostplay.component("tracker", "droop")
    install(LAYOUTS["its module"], 2.5)
    run_study(easy)
    simulate_restart()
    assert run_study(easy).columns()["accuracy"][1] == 0


def test_a_change_in_ghostplay_invalidates_runs_and_fitted_players(install, monkeypatch):
    built_in = built_in_packages() | {"droop"}
    monkeypatch.setattr("ghostplay._config.code_hash.built_in_packages", lambda: built_in)
    study = {"replays": [written(Path("play.bsor"), recorded(song(Path("song"), seconds=30)))], "shown_s": 15}
    for drop_m in 0, 2.5:
        install(LAYOUTS["data in its package"], drop_m)
        simulate_restart()
        assert ghostplay.run_experiment(study, "study").played == 1
    assert len(list(Path("study/clones").iterdir())) == 2


def test_watch_reruns_everything_after_the_weights_change(easy):
    Path("weights").write_bytes(b"0")
    with closing(ghostplay.watch(easy, players=["expert"], runs=1, tracker=Lowered(Path("weights")))) as results:
        assert next(results).levels[0].players[0].accuracy > 0.8
        Path("weights").write_bytes(b"2.5")
        write_files(easy, {LEVEL_FILE: {"colorNotes": stream(3, 11)[:-1]}})
        assert next(results).levels[0].players[0].accuracy == 0


def test_watch_yields_an_error_after_a_plugin_is_edited(install, easy):
    install(LAYOUTS["a helper in its package"], 0)
    with closing(ghostplay.watch(easy, players=["expert"], runs=1, tracker="droop")) as results:
        next(results)
        install(LAYOUTS["a helper in its package"], 2.5)
        write_files(easy, {LEVEL_FILE: {"colorNotes": stream(3, 12)}})
        assert "droop has been edited; start the watch again" in str(next(results))
