"""The DifficultyModel role: custom models, and games that have none."""

from pathlib import Path

import numpy as np
import pytest
from attrs import frozen

import ghostplay
from ghostplay import DifficultyModel, GhostplayError, Judgement, NotSupportedError, PluginError
from support.maps import stream, write_map

QUICK = {"players": ["elite"], "runs": 1}


@frozen
class OneHardMoment(DifficultyModel):
    """Gives a high risk to the strikes at one time, and almost none to the rest."""

    at_s: float = 10.0
    game: str = "beatsaber"

    def risk(self, strikes):
        return np.where(np.abs(strikes["time_s"] - self.at_s) < 0.01, 0.5, 0.001)

    def causes(self, strikes, index):
        return [f"it is at second {strikes['time_s'][index]:.0f}"]

    def rate(self, strikes):
        return {"stars": len(strikes) / 10, "length": np.ptp(strikes["time_s"])}

    def knows(self, game):
        return game == self.game


@frozen
class ConstantRisk(DifficultyModel):
    chance: float = 0.0

    def risk(self, strikes):
        return np.full(len(strikes), self.chance)


class Plugin:
    @ghostplay.hookimpl
    def ghostplay_difficulty_models(self):
        names = {"moment": "OneHardMoment", "flat": "ConstantRisk"}
        return [ghostplay.Offer(name, f"{__name__}:{cls}") for name, cls in names.items()]


@pytest.fixture
def easy_map(tmp_path):
    return write_map(tmp_path / "easy_map", stream(3, 30, 0.5))


def miss_rates(level):
    """Return, for each target, the fraction of the runs that missed it or cut it badly."""
    runs = [run.result.targets["judgement"] for player in level.players for run in player.runs]
    return np.mean(np.array(runs) != Judgement.GOOD, axis=0)


def test_an_instance_gives_the_risk_the_findings_and_the_stars(easy_map):
    playtest = ghostplay.playtest(easy_map, difficulty_model=OneHardMoment(), **QUICK)
    (level,) = playtest.levels
    assert level.risk.tolist() == [0.5 if time_s == 10 else 0.001 for time_s in level.targets]
    (finding,) = level.findings
    assert finding.kind == "high risk"
    assert finding.message.startswith("High risk: about 1 in ")
    assert "it is at second 10" in finding.message
    assert finding.advice
    assert level.rating == len(level.targets) / 10
    assert playtest.columns("players")["rating_length"] == [np.ptp(level.targets)]
    assert playtest.setup.settings["difficulty_model"] == "OneHardMoment"


def test_flags_select_and_configure_the_model(cli, register, easy_map):
    register(Plugin())
    flags = "--difficulty-model", "moment", "--set", "moment.at_s=20", "--player", "elite", "--runs", 1, "--json"
    (result,) = cli("playtest", easy_map, *flags).objects
    assert [finding["start_s"] for finding in result["levels"][0]["findings"]] == [20]
    assert result["setup"]["settings"]["moment.at_s"] == 20


def test_a_model_with_only_a_risk_gives_no_stars(easy_map):
    (level,) = ghostplay.playtest(easy_map, difficulty_model=ConstantRisk(0.25), **QUICK).levels
    assert set(level.risk) == {0.25}
    assert level.rating is None


def test_an_experiment_sweeps_the_model_and_higher_risk_lowers_accuracy(easy_map):
    config = {
        "maps": [easy_map],
        "players": ["skilled"],
        "sweep": {"difficulty_model": [ConstantRisk(0), ConstantRisk(0.1), "none"]},
    }
    safe, risky, without = ghostplay.run_experiment(config, "out").columns()["accuracy"]
    assert risky < safe - 0.05
    assert without == safe


@pytest.mark.parametrize("game", ["ragnarock", "synthriders"])
def test_a_game_that_the_model_does_not_know_gets_its_risk_from_the_runs(game):
    for level in ghostplay.playtest(ghostplay.example(game), players=["novice"], runs=2).levels:
        assert level.risk.tolist() == miss_rates(level).tolist()
        assert "high risk" not in {finding.kind for finding in level.findings}


def test_a_game_that_the_model_does_not_know_plays_as_with_no_model():
    example = ghostplay.read_levels(ghostplay.example("ragnarock")).levels[0]
    default = ghostplay.play(example)
    without = ghostplay.play(example, difficulty_model="none")
    assert np.array_equal(default.motion.poses, without.motion.poses)


def test_with_no_model_the_rating_comes_from_the_panel_of_players(easy_map):
    without = ghostplay.playtest(easy_map, difficulty_model="none", **QUICK).levels[0]
    Path("registry.yaml").write_text("games: {beatsaber: {rating: {learned: false}}}", encoding="utf-8")
    assert without.rating_parts == {}
    assert without.rating == pytest.approx(ghostplay.playtest(easy_map, **QUICK).levels[0].rating)


def test_a_model_that_is_chosen_for_a_game_must_know_it(register, easy_map):
    with pytest.raises(NotSupportedError, match="does not know the game beatsaber"):
        ghostplay.playtest(easy_map, difficulty_model=OneHardMoment(game="duel"))
    register(Plugin())
    Path("registry.yaml").write_text("games: {ragnarock: {difficulty_model: moment}}", encoding="utf-8")
    with pytest.raises(NotSupportedError, match="moment does not know the game ragnarock"):
        ghostplay.playtest(ghostplay.example("ragnarock"))


def test_a_wrong_name_or_role_is_refused(easy_map):
    with pytest.raises(GhostplayError, match="did you mean 'demand'"):
        ghostplay.playtest(easy_map, difficulty_model="demnad")
    with pytest.raises(GhostplayError, match=r"must subclass ghostplay\.DifficultyModel"):
        ghostplay.playtest(easy_map, difficulty_model=ghostplay.component("tracker"))


@pytest.mark.parametrize(
    ("method", "return_value"),
    [
        ("risk", [0.1]),
        ("risk", None),
        ("causes", "a bare text"),
        ("rate", 4.5),
        ("rate", {"stars": np.nan}),
        ("demand", np.zeros(3)),
    ],
)
def test_an_invalid_return_value_raises_an_error_that_names_the_method(easy_map, method, return_value):
    model = type("Wrong", (OneHardMoment,), {method: lambda *_: return_value})()
    with pytest.raises(PluginError, match=rf"Wrong\.{method} must"):
        ghostplay.playtest(easy_map, difficulty_model=model, **QUICK)
