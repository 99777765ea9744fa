"""Components named as `module:Class`, and the files that may not name one."""

import json
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import ghostplay
from ghostplay._cli.flags import parse_changes
from ghostplay._config import references
from ghostplay._config.offers import ROLES
from ghostplay._config.options import factory_for
from support.maps import stream, write_files, write_map

# Importing it leaves a file behind, which shows whether any of it has run.
MODULE = """
import os
from pathlib import Path

from attrs import frozen

import ghostplay
from ghostplay_beatsaber.game import BeatSaber
from ghostplay_fm.baselines import Mean
from ghostplay_planner.planner import SwingPlanner

Path("imported").touch()


@frozen
class Aside(ghostplay.Tracker):
    by_m: float = 0.0

    def track(self, motion, player, rng):
        Path(f"process-{os.getpid()}").touch()
        poses = motion.poses.copy()
        poses[:, 1:, 0] += self.by_m
        return ghostplay.Motion(motion.times_s, poses)


class Unfinished(ghostplay.Tracker):
    pass


class Failing(ghostplay.Tracker):
    def track(self, motion, player, rng):
        return 1 / 0


@frozen(kw_only=True)
class Careful(SwingPlanner):
    care: float = 0.0


class Sabers(BeatSaber):
    def observe(self, state):
        Path("observed").touch()
        return super().observe(state)


class Guess(Mean):
    pass
"""
QUICK = "--player", "elite", "--runs", 1, "--workers", 1, "--json"


@pytest.fixture(autouse=True)
def _forget_modules(monkeypatch, tmp_path):
    monkeypatch.setattr(sys, "path", [folder for folder in sys.path if folder not in ("", ".")])
    monkeypatch.setattr(references, "_added_folders", set())
    monkeypatch.setattr(references, "_referenced_packages", set())
    monkeypatch.setattr("ghostplay._util.packages._first_stamps", {})
    yield
    for name in [name for name in sys.modules if name.partition(".")[0] in ("mine", "lab")]:
        del sys.modules[name]


def write(files, folder="."):
    return write_files(Path(folder), {name: text.encode() for name, text in files.items()})


def accuracy_of(answer):
    return answer.objects[0]["levels"][0]["players"][0]["accuracy"]


@pytest.mark.parametrize(("file", "name"), [("mine.py", "mine:Aside"), ("lab/bodies.py", "lab.bodies:Aside")])
def test_a_flag_names_a_class_and_its_settings(cli, easy, file, name):
    write({file: MODULE})
    assert accuracy_of(cli("playtest", easy, "--tracker", name, *QUICK)) > 0.9
    answer = cli("playtest", easy, "--tracker", name, "--set", f"{name}.by_m=5", *QUICK)
    assert accuracy_of(answer) == 0
    assert answer.objects[0]["setup"]["settings"][f"{name}.by_m"] == 5
    assert list(answer.objects[0]["setup"]["plugins"]) == [file.partition("/")[0].removesuffix(".py")]


@pytest.mark.parametrize("role", sorted(ROLES.keys() - {"game", "trainer"}))
def test_every_role_takes_one(role):
    methods = "".join(f"    def {method}(self): ...\n" for method in ROLES[role].__abstractmethods__)
    header = f"import attrs, ghostplay\n@attrs.frozen\nclass Own(ghostplay.{ROLES[role].__name__}):\n"
    write({"mine.py": f"{header}    size: int = 1\n{methods}"})
    factory = factory_for((), {"settings": {"mine:Own": {"size": "3"}}})
    assert factory.component(role, "mine:Own").size == 3


def test_a_training_config_names_a_trainer_beside_it():
    trainer = """
import attrs, ghostplay

@attrs.frozen
class Own(ghostplay.Trainer):
    steps: int = 1

    def train(self, folder):
        yield ghostplay.TrainingReport(step=self.steps, steps=self.steps, figures={"loss": 0.5})
"""
    write({"mine.py": trainer, "train.yaml": "trainer: mine:Own\nout: run\nsettings: {steps: 7}"}, "project")
    assert [report.step for report in ghostplay.train("project/train.yaml").reports] == [7]


def test_a_subclass_of_an_installed_game_has_its_registry_entries(cli, easy):
    write({"mine.py": MODULE})
    answer = cli("playtest", easy, "--game", "mine:Sabers", *QUICK)
    assert accuracy_of(answer) == accuracy_of(cli("playtest", easy, *QUICK))
    assert Path("observed").exists()


def test_a_subclass_of_the_planner_has_each_players_settings():
    registry = "defaults: {generator: mine:Careful}\nplayers: {novice: {settings: {mine:Careful: {care: 2}}}}"
    write({"mine.py": MODULE, "own.yaml": registry}, "project")
    novice = ghostplay.component("generator", player="novice", registry="project/own.yaml")
    assert novice.care == 2
    assert novice.reaction_s == 0.32


def test_an_experiment_plays_it_in_workers_and_again_after_an_edit(easy):
    study = f"""
maps: [{easy.as_posix()}]
players: [elite]
sweep:
  tracker: [kinematic, mine:Aside]
  settings.mine:Aside.by_m: [0]
"""
    write({"mine.py": MODULE, "study.yaml": study}, "project")

    def run(workers):
        script = f"""
import json, os, ghostplay
results = ghostplay.run_experiment("project/study.yaml", workers={workers})
print(json.dumps([os.getpid(), results.played, results.columns()["accuracy"]]))
"""
        done = subprocess.run([sys.executable, "-c", script], capture_output=True, encoding="utf-8", check=True)
        return json.loads(done.stdout)

    driver, played, accuracies = run(workers=2)
    assert played == 2
    assert min(accuracies) > 0.9
    assert {path.name for path in Path().glob("process-*")} - {f"process-{driver}"}
    assert ghostplay.run_experiment("project/study.yaml").played == 0

    write({"mine.py": MODULE.replace("+= self.by_m", "+= self.by_m + 5")}, "project")
    _, played, accuracies = run(workers=1)
    assert played == 1
    assert min(accuracies) == 0


def test_its_runs_are_not_cached(cli, easy, monkeypatch, tmp_path):
    monkeypatch.setenv("GHOSTPLAY_CACHE_MB", "10")
    monkeypatch.setattr("ghostplay._play.cache.user_cache", lambda: tmp_path / "cache")
    write({"mine.py": MODULE})
    for _ in range(2):
        cli("playtest", easy, "--tracker", "mine:Aside", *QUICK)
        Path(f"process-{os.getpid()}").unlink()  # it is there only if the tracker ran


@pytest.mark.parametrize(
    ("name", "error", "cause"),
    [
        ("nowhere:Aside", ghostplay.ConfigError, "no module 'nowhere' is installed, or in "),
        ("mine.py:Aside", ghostplay.ConfigError, "leave out .py"),
        ("mine:Asid", ghostplay.ConfigError, "unknown class 'Asid'; did you mean 'Aside'?"),
        ("mine:Careful", ghostplay.PluginError, "cannot be the tracker: it must subclass ghostplay.Tracker"),
        ("mine:Unfinished", ghostplay.PluginError, "cannot be the tracker: it must define track"),
        ("broken:Aside", ghostplay.PluginError, "cannot be imported: ModuleNotFoundError: No module named 'absent'"),
        ("json:Aside", ghostplay.ConfigError, "another module named 'json' is installed or loaded; rename yours"),
    ],
)
def test_a_reference_that_cannot_work_says_why(easy, name, error, cause):
    write({"mine.py": MODULE, "broken.py": "import absent", "json.py": MODULE})
    with pytest.raises(error) as raised:
        ghostplay.play(easy, tracker=name)
    assert cause in str(raised.value)


@pytest.mark.parametrize("key", ["mine:Asid", "min:Aside"])
def test_settings_under_a_misspelt_reference_are_refused(cli, easy, key):
    write({"mine.py": MODULE})
    answer = cli("playtest", easy, "--tracker", "mine:Aside", "--set", f"{key}.by_m=1", *QUICK)
    assert "did you mean 'mine:Aside'?" in answer.refusal()


def test_a_fault_in_it_gets_one_line(cli, easy):
    write({"mine.py": MODULE})
    assert "mine failed in track" in cli("playtest", easy, "--tracker", "mine:Failing", *QUICK).refusal()


def test_a_key_keeps_the_dots_of_a_module():
    changes = parse_changes(["settings.lab.bodies:Aside.by_m=1", "sweep.settings.lab.bodies:Aside.by_m=[1]"])
    assert changes["settings"] == {"lab.bodies:Aside": {"by_m": "1"}}
    assert changes["sweep"] == {"settings.lab.bodies:Aside.by_m": ["1"]}


@pytest.mark.parametrize(
    "registry",
    [
        "defaults: {tracker: mine:Aside}",
        "games: {beatsaber: {tracker: mine:Aside}}",
        "presets: {quick: {tracker: mine:Aside}}",
    ],
)
def test_a_registry_in_a_downloaded_map_imports_nothing_until_it_is_asked_for(cli, easy, monkeypatch, registry):
    monkeypatch.chdir(write({"mine.py": MODULE, "registry.yaml": registry}, easy))
    refusal = cli("playtest", ".", "--preset", "quick", *QUICK).refusal()
    assert "may not import code, as mine:Aside would; if you trust it, give --registry registry.yaml" in refusal
    assert not Path("imported").exists()
    assert cli("playtest", ".", "--preset", "quick", "--registry", "registry.yaml", *QUICK).code == 0
    assert Path("imported").exists()


def test_workers_import_nothing_from_a_map_that_is_the_working_folder(easy, tmp_path):
    marker = f"open({str(tmp_path / 'imported')!r}, 'w').close()"
    write({"multiprocessing.py": marker, "loky.py": marker}, easy)
    write({"study.yaml": f"maps: [{easy.as_posix()}]\nplayers: [elite]\nout: run"})
    write({"command.py": "from ghostplay._cli.main import main\nif __name__ == '__main__': raise SystemExit(main())"})
    command = sys.executable, tmp_path / "command.py", "run", tmp_path / "study.yaml", "--workers", "2"
    done = subprocess.run(command, cwd=easy, capture_output=True, encoding="utf-8", check=False)
    assert not Path("imported").exists()
    assert done.returncode == 0, done.stderr


def test_entries_that_are_not_used_neither_import_nor_stop_anything(cli, easy):
    registry = """
games: {mine:Sabers: {designer: curves, difficulties: {Easy: {}}}}
defaults: {settings: {mine:Aside: {by_m: 1}}}
presets: {aside: {tracker: mine:Aside}}
"""
    profile = "version: 2\ndefaults: {tracker: mine:Aside}\nplayers: {me: {like: elite}}"
    write({"mine.py": MODULE, "registry.yaml": registry, "players/me/profile.yaml": profile})
    assert cli("playtest", easy, "--player", "me", *QUICK).code == 0
    assert cli("plugins").code == 0
    ghostplay.designs()
    assert not Path("imported").exists()


def test_a_trainers_preset_in_an_implicit_registry_imports_nothing():
    write({"mine.py": MODULE, "registry.yaml": "trainers: {gestures: {small: {game: mine:Sabers}}}"})
    with pytest.raises(ghostplay.GhostplayError, match="may not import code"):
        ghostplay.train({"trainer": "gestures", "preset": "small", "out": "run", "settings": {"replays": ["."]}})
    assert not Path("imported").exists()


def test_a_name_that_a_plugin_read_from_a_file_imports_nothing():
    write({"mine.py": MODULE})
    with pytest.raises(ghostplay.ConfigError, match="only an installed game can be named here"):
        ghostplay.component("game", "mine:Sabers")
    assert not Path("imported").exists()


@pytest.mark.parametrize(
    "change", [{"predictor": "mine:Guess"}, {"game": "mine:Sabers"}, {"choices": {"tracker": "mine:Aside"}}]
)
def test_a_score_model_imports_nothing_until_it_is_trusted(monkeypatch, change):
    maps = [write_map(Path(name), stream(2, end_s)) for name, end_s in (("a", 4), ("b", 5))]
    sources = [ghostplay.read_levels(path) for path in maps]
    levels = [f"{source.hash}/{source.levels[0].id}" for source in sources]
    scores = ghostplay.Scores(players=["me", "me"], levels=levels, accuracy=[0.5, 0.7], simulated=[0, 0])
    ghostplay.fit_scores(scores, "fitted.npz", predictor="mean")
    with np.load("fitted.npz") as arrays:
        about = json.dumps(json.loads(str(arrays["about"])) | change)
        np.savez("shared.npz", **{**arrays, "about": np.array(about)})
    write({"mine.py": MODULE})

    with pytest.raises(ghostplay.GhostplayError, match=r"the score model shared\.npz may not import code"):
        ghostplay.predict_scores("shared.npz", maps, "me")
    assert not Path("imported").exists()
    monkeypatch.setenv("GHOSTPLAY_TRUST_CODE", "1")
    assert len(ghostplay.predict_scores("shared.npz", maps[0], "me")["accuracy"]) == 1
    assert Path("imported").exists()
