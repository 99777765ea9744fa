"""Components from outside the package, picked by name."""

import json
import os
import subprocess
import sys

import numpy as np
import pytest
from attrs import frozen

from ghostplay import Generator, Motion, Offer, Plans, Selector, Tracker, hookimpl
from support.maps import chops, note, write_files, write_map


@frozen
class Chopper(Generator):
    """Plan 0 misses, and plan 1 cuts a note at 2 s."""

    aside_m: float = 0.0

    def propose(self, turn):
        motions = chops([2], column=0, end_s=4), chops([2], aside_m=self.aside_m, end_s=4)
        return Plans(motions[0].times_s, [motion.poses for motion in motions])


class Last(Selector):
    def select(self, outcomes, rng):
        return len(outcomes.terms["score"]) - 1


class Stuck(Generator):
    def propose(self, turn):
        return Plans(turn.recent.times_s, turn.recent.poses[None])


class Stiff(Tracker):
    def track(self, motion, player, rng):
        return Motion(motion.times_s, np.repeat(motion.poses[:1], len(motion), axis=0))


class Outsider:
    @hookimpl
    def ghostplay_generators(self):
        return [
            Offer("chopper", f"{__name__}:Chopper", "Chops once"),
            Offer("stuck", f"{__name__}:Stuck"),
            Offer("heavy", "no_such_library:Model", extra="outsider[heavy]"),
            Offer("misfit", f"{__name__}:Last"),
        ]

    @hookimpl
    def ghostplay_selectors(self):
        return [Offer("last", f"{__name__}:Last")]

    @hookimpl
    def ghostplay_trackers(self):
        return [Offer("stiff", f"{__name__}:Stiff")]


class Faulty:
    @hookimpl
    def ghostplay_selectors(self):
        return 1 / 0


@pytest.fixture
def playtest(cli, register, tmp_path):
    register(Outsider())
    folder = write_map(tmp_path / "map", [note(2)])
    return lambda *flags: cli("playtest", folder, "--player", "elite", "--runs", 1, "--json", *flags)


@pytest.mark.parametrize(
    ("flags", "points"),
    [
        (["--selector", "last"], 115),
        (["--selector", "first"], 0),
        (["--selector", "best-of-n"], 115),
        (["--selector", "last", "--set", "chopper.aside_m=0.1"], 110),
        (["--selector", "last", "--tracker", "stiff"], 0),
    ],
)
def test_outside_components_are_picked_by_name(playtest, flags, points):
    (result,) = playtest("--generator", "chopper", *flags).objects
    assert result["levels"][0]["players"][0]["accuracy"] == pytest.approx(points / 115)


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("heavy", 'it needs no_such_library: pip install "outsider[heavy]"'),
        ("misfit", "must subclass ghostplay.Generator"),
        ("stuck", "Stuck must give finite poses at times after"),
        ("choper", "did you mean 'chopper'?"),
    ],
)
def test_a_component_that_cannot_work_gets_one_line(playtest, name, cause):
    assert cause in playtest("--generator", name).refusal()


def test_a_hook_that_fails_costs_only_its_own_offers(cli, register):
    register(Faulty())
    answer = cli("plugins", "--json")
    selectors = [selector["name"] for selector in answer.objects[0]["selectors"]]
    assert selectors == ["best-of-n", "softmax", "near-score", "least-effort", "first"]
    assert "was skipped: division by zero" in answer.err


def in_new_process(*words, folder):
    environment = os.environ | {"PYTHONPATH": str(folder)}
    return subprocess.run([sys.executable, *words], capture_output=True, encoding="utf-8", env=environment, check=True)


def test_entry_points_are_found_and_a_broken_one_is_skipped(tmp_path):
    module = b"import ghostplay as g\n@g.hookimpl\ndef ghostplay_trackers(): return [g.Offer('mine', 'mine:T')]"
    entries = b"[ghostplay]\nmine = mine\nbroken = not_there\n"
    write_files(tmp_path, {"mine.py": module, "mine-1.0.dist-info/entry_points.txt": entries})
    done = in_new_process("-m", "ghostplay", "plugins", "--json", folder=tmp_path)
    assert {one["name"] for one in json.loads(done.stdout)["trackers"]} == {"kinematic", "mine", "phc"}
    assert "plugin 'broken' was skipped" in done.stderr


@pytest.mark.parametrize("words", [["--help"], ["plugins"], ["playtest", "--help"]])
def test_listing_imports_neither_torch_nor_numba(tmp_path, words):
    imports = in_new_process("-X", "importtime", "-m", "ghostplay", *words, folder=tmp_path).stderr
    packages = {line.rpartition("|")[2].strip() for line in imports.splitlines()}
    assert "pluggy" in packages
    assert not packages & {"torch", "numba"}
