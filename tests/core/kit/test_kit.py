"""`new`, `check` and `ghostplay.testing`: all that ships conforms, and every check can fail."""

import os
import random
import subprocess
import sys
from copy import deepcopy
from pathlib import Path

import numpy as np
import pytest
from attrs import evolve

import ghostplay as gp
from ghostplay._benchmark.metrics.impossible_motion import ImpossibleMotion
from ghostplay._benchmark.metrics.score_error import ScoreError
from ghostplay._kit.conformance.running import CHECKS
from ghostplay._kit.new import USES
from ghostplay._util.files import content_of
from ghostplay.testing import check, check_plugin
from ghostplay_beams.game import Beams
from ghostplay_beams.simulator import Rules
from ghostplay_beatsaber.rules.simulator import Rules as SaberRules
from ghostplay_duel.simulator import Rules as DuelRules
from ghostplay_fm.baselines import Mean
from ghostplay_levelgen.curves import Curves
from ghostplay_planner.planner import SwingPlanner
from ghostplay_selectors.selectors import First
from support.maps import ROOT
from support.replays import crowd, song
from support.songs import write_song

SHIPPED = "core", "beams", "beatsaber", "duel", "ragnarock", "synthriders"
SHIPPED += "ccm", "demand", "fm", "levelgen", "pgm", "phc", "planner", "selectors"


class Still(gp.Tracker):
    def track(self, motion, player, rng):
        return motion


class Even(gp.DifficultyModel):
    def risk(self, strikes):
        return np.full(len(strikes), 0.1)


class Stuck(gp.Follower):
    def follow(self, chunk, plan):
        return chunk[:1]

    def finish(self):
        return None


class Lagging(Still):
    def follower(self, first, player, rng):
        return Stuck()


def spoiled(base, method, change):
    """A subclass whose method's answer goes through `change`, with the arguments. It cannot be pickled."""

    def changed(self, *arguments):
        return change(getattr(base, method)(self, *arguments), *arguments)

    return type("Spoiled", (base,), {method: changed})()


def bump(answer, array):
    array += 1
    return answer


def noisy(poses):
    return poses + np.array([random.random() / 100] * 3 + [0] * 4)


def with_score(outcomes, change):
    return gp.Outcomes({"score": change(outcomes.terms["score"])})


class Careless(Beams):
    def read(self, path):
        path.stat()
        return super().read(path)


class Deaf(Curves):
    def hear(self, path):
        return path.read_text(encoding="utf-8")


class Forgetful(Rules):
    def advance(self, state, motion):
        state.nearest[:] = np.inf
        super().advance(state, motion)


FAULTS = {
    "game": {
        "knows its files": spoiled(Beams, "recognise", lambda *_: 1.0),
        "refuses bad files": Careless(),
        "reads alike each time": spoiled(
            Beams, "read", lambda one, _: evolve(one, levels=(evolve(one.levels[0], rank=random.random()),))
        ),
        "observations have their shapes": spoiled(
            Beams, "observe", lambda seen, _: evolve(seen, goals=gp.Goals(hazards=seen.goals.hazards[::-1].copy()))
        ),
        "observing changes nothing": spoiled(Beams, "observe", lambda seen, _: evolve(seen, lift_m=random.random())),
        "scenes have their shapes": spoiled(Beams, "scene", lambda scene, *_: bump(scene, scene.shapes["target"])),
        "reads what it writes": spoiled(Beams, "write", lambda _, __, folder: (folder / "beams.json").unlink()),
        "pickles": spoiled(Beams, "traits", None),
    },
    "simulator": {
        "outcomes have their shapes": spoiled(
            Rules, "evaluate", lambda one, *_: gp.Outcomes({**one.terms, "more": [0]})
        ),
        "results have their shapes": spoiled(Rules, "result", lambda one, _: evolve(one, max_score=1)),
        "is deterministic": spoiled(Rules, "result", lambda one, _: evolve(one, failed_s=random.random())),
        "scoring changes nothing": spoiled(Rules, "evaluate", lambda one, state, _: bump(one, state.nearest)),
        "scoring sees no dice": spoiled(
            DuelRules,
            "evaluate",
            lambda one, state, _: with_score(one, lambda own: own + deepcopy(state.dice).random()),
        ),
        "a batch equals one by one": spoiled(Rules, "evaluate", lambda one, *_: with_score(one, np.cumsum)),
        "chunks equal the whole": Forgetful(),
        "compiled plays are the same": spoiled(
            SaberRules, "kernels", lambda one, _: evolve(one, terms=sorted(one.terms))
        ),
        "pickles": spoiled(Rules, "result", lambda one, _: one),
    },
    "generator": {
        "plans have their shapes": spoiled(SwingPlanner, "propose", lambda plans, _: bump(plans, plans.poses)),
        "proposing changes nothing": spoiled(
            SwingPlanner, "propose", lambda plans, turn: bump(plans, turn.recent.poses)
        ),
        "is deterministic": spoiled(SwingPlanner, "perform", lambda one, *_: gp.Motion(one.times_s, noisy(one.poses))),
        "compiled plays are the same": spoiled(SwingPlanner, "kernels", lambda one, _: evolve(one, goals=gp.Goals())),
        "pickles": spoiled(SwingPlanner, "start", lambda one, *_: one),
    },
    "selector": {
        "choices are plans": spoiled(First, "select", lambda *_: 1),
        "selecting changes nothing": spoiled(First, "select", lambda choice, seen, _: bump(choice, seen.plans.poses)),
        "is deterministic": spoiled(First, "select", lambda _, one, __: random.randrange(len(one.terms["score"]))),
        "compiled plays are the same": spoiled(First, "fixed_weights", lambda _: {"score": -1}),
        "pickles": spoiled(First, "select", lambda *_: 0),
    },
    "tracker": {
        "motion has its shape": spoiled(Still, "track", lambda one, *_: one[:5]),
        "a follower keeps up": Lagging(),
        "is deterministic": spoiled(Still, "track", lambda one, *_: gp.Motion(one.times_s, noisy(one.poses))),
        "pickles": spoiled(Still, "track", lambda one, *_: one),
    },
    "difficulty_model": {
        "estimates have their shape": spoiled(Even, "risk", lambda risk, _: 100 * risk),
        "is deterministic": spoiled(Even, "risk", lambda risk, _: random.random() * risk),
        "pickles": spoiled(Even, "risk", lambda risk, _: risk),
    },
    "predictor": {
        "predictions have their shape": spoiled(Mean, "predict", lambda one, *_: 100 * one),
        "is deterministic": spoiled(Mean, "fit", lambda one, *_: {**one, "more": np.array(random.random())}),
        "predicting changes nothing": spoiled(Mean, "predict", lambda one, model, *_: model.update(more=one) or one),
        "a batch equals one by one": spoiled(Mean, "predict", lambda one, *_: one / len(one)),
        "pickles": spoiled(Mean, "fit", lambda one, *_: one),
    },
    "metric": {
        "measures have their shape": spoiled(ImpossibleMotion, "measure", lambda value, _: [value, value]),
        "measuring changes nothing": spoiled(
            ImpossibleMotion, "measure", lambda value, play: bump(value, play.motion.poses)
        ),
        "comparing is deterministic": spoiled(ScoreError, "compare", lambda *_: lambda weights: random.random()),
        "pickles": spoiled(ScoreError, "measure", lambda value, _: value),
    },
    "designer": {
        "refuses bad songs": Deaf(),
        "fills every moment": spoiled(Curves, "fill", lambda chords, *_: dict(list(chords.items())[1:])),
        "keeps the given chords": spoiled(
            Curves, "fill", lambda chords, _, __, game, rng: dict.fromkeys(chords, game.random_chord(rng))
        ),
        "is deterministic": spoiled(Curves, "fill", lambda chords, *_: {**chords, 2.0: ((1, random.random(), 0, 0),)}),
    },
}


@pytest.mark.parametrize("plugin", SHIPPED)
def test_all_that_ships_conforms(cli, plugin):
    answer = cli("check", plugin, "--json")
    outcomes = [one["outcome"] for one in answer.objects[0]["checks"]]
    assert (answer.code, "passed" in outcomes, "failed" in outcomes) == (0, True, False), answer.out


@pytest.mark.parametrize(
    ("role", "name"), [(role, one.__name__.replace("_", " ")) for role in CHECKS for one in CHECKS[role]]
)
def test_each_check_can_fail_and_says_what_to_fix(role, name):
    random.seed(0)
    with pytest.raises(AssertionError, match=rf": {name}: .*(must|cannot|holds no)"):
        check(
            FAULTS[role][name],
            game="duel"
            if "dice" in name
            else "beatsaber"
            if "compiled" in name or role == "difficulty_model"
            else "beams",
        )


def test_the_command_fails_on_a_plugin_that_raises(cli, register):
    class Plugin:
        @gp.hookimpl
        def ghostplay_selectors(self):
            return [gp.Offer("picky", f"{__name__}:Picky")]

    register(plugin := Plugin())
    name = gp.plugin_manager().get_name(plugin)
    assert cli("check", name).code == 1
    with pytest.raises(
        AssertionError, match=r"picky on beams: .* test_kit.py, line \d+, in select: .*KeyError\('bombs'"
    ):
        check_plugin(name)
    assert "did you mean 'planner'" in cli("check", "planer").refusal()


class Picky(gp.Selector):
    def select(self, outcomes, rng):
        return int(outcomes.terms["bombs"].argmin())


def test_a_new_plugin_of_every_kind_installs_passes_its_tests_and_works_by_name(cli, tmp_path, monkeypatch):
    names = {kind: f"my-{kind}" for kind in USES}
    assert [cli("new", kind, name).code for kind, name in names.items()] == [0] * 9
    offline = "--no-index", "--no-deps", "--no-build-isolation", "--disable-pip-version-check"
    folders = [f"./{name}" for name in names.values()]
    subprocess.run([sys.executable, "-m", "pip", "install", *offline, "--target", "site", *folders], check=True)
    search_path = os.pathsep.join(filter(None, [str(tmp_path / "site"), os.environ.get("PYTHONPATH")]))
    environment = os.environ | {"PYTHONPATH": search_path}
    subprocess.run([sys.executable, "-m", "pytest", "-q", *folders], env=environment, check=True)

    write_song(Path("song.ogg"), format="OGG")
    Path("scores.csv").write_text("player,map_hash,accuracy\na,1,0.9\na,2,0.8\nb,1,0.7\nb,2,0.6", encoding="utf-8")
    crowd(Path("Replays"), song(Path("map")))
    Path("registry.yaml").write_text("defaults: {players: [casual], runs: 1}", encoding="utf-8")
    monkeypatch.syspath_prepend(tmp_path / "site")
    gp.plugin_manager.cache_clear()
    try:
        for kind, name in names.items():
            more = {"designer": ["--rounds", 0], "predictor": []}.get(kind, ["--out", kind])
            answer = cli(*USES[kind].split()[1:], name, *more)
            assert answer.code == 0, answer.err
    finally:
        gp.plugin_manager.cache_clear()


def test_a_class_is_not_named_for_its_role_twice(cli):
    cli("new", "selector", "my-selector")
    assert b"class MySelector(" in Path("my-selector/ghostplay_my_selector/selector.py").read_bytes()


def test_new_takes_no_folder_and_no_name_that_is_in_use(cli):
    Path("mine").mkdir()
    Path("mine", "notes.txt").touch()
    assert "not an empty folder" in cli("new", "game", "mine").refusal()
    assert "has that name" in cli("new", "selector", "softmax").refusal()
    assert "did you mean 'tracker'" in cli("new", "traker", "other").refusal()
    assert "small letters" in cli("new", "selector", "../Up").refusal()


def test_the_tutorial_is_what_new_writes_in_under_150_lines(cli):
    cli("new", "game", "fireflies")
    written, kept = content_of(Path("fireflies")), content_of(ROOT / "examples" / "fireflies")
    assert written == {name: text.replace(b"\r\n", b"\n") for name, text in kept.items() if "__pycache__" not in name}
    assert (
        sum(text.count(b"\n") for name, text in written.items() if "/ghostplay_" in name and "example" not in name)
        < 150
    )
