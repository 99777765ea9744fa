"""The setup that results record: the versions, the registry files, and the settings that are not defaults."""

import json
from pathlib import Path

import pytest
from attrs import frozen

import ghostplay
from ghostplay._config.code_hash import ghostplay_version
from support.maps import stream, write_files, write_map

STORED = Path(__file__).parents[2] / "stored"
QUICK_FLAGS = "--player", "expert", "--runs", 2, "--workers", 1


def recorded_settings(map, **options):
    options.setdefault("players", ["expert"])
    return ghostplay.playtest(map, **options).setup.settings


def test_a_default_playtest_records_only_the_version(cli, easy):
    output = cli("playtest", easy, "--player", "expert", "--set", "planner.candidates=8", "--json")
    setup = output.objects[0]["setup"]
    assert f"ghostplay {setup['version']}\n" == cli("--version").out
    assert setup["settings"] == {}
    assert setup["registries"] == {}
    assert setup["plugins"] == {}
    assert "registry" not in output.err


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({"preset": "quick"}, {"runs": 1}),
        ({"selector": "softmax"}, {"selector": "softmax"}),
        ({"settings": {"planner": {"reaction_s": 0.5}}}, {"planner.reaction_s": 0.5}),
        ({"settings": {"best-of-n": {"weights": {"bombs": -1}}}}, {"best-of-n.weights.bombs": -1}),
        ({"settings": {"softmax": {"temperature": 1}}}, {}),
        ({"players": [ghostplay.Player("expert", left_handed=True)]}, {"players.expert.left_handed": True}),
    ],
)
def test_only_changed_settings_of_components_in_use_are_recorded(easy, options, expected):
    assert recorded_settings(easy, **options) == expected


def test_a_users_player_is_recorded_as_changes_to_the_built_in_parent(easy):
    registry = b"players: {slow: {like: casual, settings: {planner: {reaction_s: 0.4}}}, unused: {height_m: 1}}"
    write_files(Path(), {"registry.yaml": registry})
    assert recorded_settings(easy, players=["slow"]) == {
        "players.slow.like": "casual",
        "players.slow.planner.reaction_s": 0.4,
    }


def test_a_registry_in_the_working_folder_is_named_in_the_log_the_results_and_the_report(cli, easy):
    write_files(Path(), {"registry.yaml": b"players: {expert: {height_m: 1.5}}"})
    output = cli("playtest", easy, *QUICK_FLAGS, "--out", "out")
    setup = json.loads(Path("out/results.json").read_bytes())["setup"]
    page = Path("out/report.html").read_text(encoding="utf-8")
    assert "registry.yaml" in output.err
    assert list(setup["registries"]) == ["registry.yaml"]
    assert setup["settings"] == {"runs": 2, "players.expert.height_m": 1.5}
    assert "players.expert.height_m = 1.5" in page
    assert f"registry.yaml ({setup['registries']['registry.yaml']})" in page


def test_mend_and_score_record_their_setup(cli, easy):
    write_files(Path(), {"mine.yaml": b"players: {expert: {height_m: 1.5}}"})
    (mended,) = cli("mend", easy, *QUICK_FLAGS, "--registry", "mine.yaml", "--out", "out", "--json").objects
    (scored,) = cli("score", *Path("out/replays").iterdir(), "--registry", "mine.yaml", "--json").objects
    assert list(mended["setup"]["registries"]) == ["mine.yaml"]
    assert scored["setup"]["registries"] == mended["setup"]["registries"]


def test_a_clones_profile_is_named_only_if_the_clone_plays(easy):
    for name in "ann", "bob":
        write_files(Path("players", name), {"profile.yaml": {"players": {name: {"like": "elite"}}}})
    assert list(ghostplay.playtest(easy, players=["ann"], runs=1).setup.registries) == ["players/ann/profile.yaml"]


def test_compare_warns_of_different_settings(cli, easy):
    cli("playtest", easy, *QUICK_FLAGS, "--set", "planner.reaction_s=0.5", "--out", "slow")
    (changes,) = cli("compare", "slow", easy, *QUICK_FLAGS, "--json").objects
    assert changes["warnings"] == ["the two were made differently: setting planner.reaction_s: 0.5 and the default"]


def test_compare_warns_of_different_versions(cli, easy):
    cli("playtest", easy, *QUICK_FLAGS, "--out", "old")
    results = json.loads(Path("old/results.json").read_bytes())
    results["setup"]["version"] = "0.0.9"
    write_files(Path("old"), {"results.json": results})
    assert f"Ghostplay 0.0.9 and {ghostplay_version()}" in cli("compare", "old", easy, *QUICK_FLAGS).err


def test_compare_does_not_warn_of_a_different_number_of_runs(cli, easy):
    cli("playtest", easy, *QUICK_FLAGS, "--out", "old")
    other = write_map(Path("other"), stream(3, 9))
    assert cli("compare", "old", other, "--player", "expert", "--runs", 3, "--json").objects[0]["warnings"] == []


@frozen
class Stepper(ghostplay.Trainer):
    """A trainer that only reports its last step."""

    steps: int = 1
    rate: float = 0.1

    def train(self, folder):
        yield ghostplay.TrainingReport(step=self.steps, steps=self.steps, figures={"loss": 1.0})


class StepperPlugin:
    @ghostplay.hookimpl
    def ghostplay_trainers(self):
        return [ghostplay.Offer("stepper", f"{__name__}:Stepper")]


def test_a_resumed_training_run_keeps_the_setup_of_its_earlier_steps(register):
    register(StepperPlugin())
    for steps in 1, 5:
        ghostplay.train({"trainer": "stepper", "settings": {"steps": steps, "rate": 0.5}}, "run")
    run = json.loads(Path("run/run.json").read_bytes())
    (earlier,) = run["earlier_setups"]
    assert run["setup"]["settings"] == {"steps": 5, "rate": 0.5}
    assert earlier["setup"]["settings"] == {"rate": 0.5}
    assert earlier["until_step"] == 1


def test_results_of_format_2_keep_their_setup(cli, easy):
    (warning,) = cli("compare", STORED / "results-2.json", easy, *QUICK_FLAGS, "--json").objects[0]["warnings"]
    assert "setting players.expert.height_m: 1.5 and the default" in warning


def test_compare_warns_that_results_of_format_1_have_no_setup(cli, easy):
    assert "recorded no settings" in cli("compare", STORED / "results-1.json", easy, "--workers", 1).err
