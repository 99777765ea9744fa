"""The DifficultyModel role: a model of one's own, and games that have none."""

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
class Flat(DifficultyModel):
    chance: float = 0.0

    def risk(self, strikes):
        return np.full(len(strikes), self.chance)


class Plugin:
    @ghostplay.hookimpl
    def ghostplay_difficulty_models(self):
        names = {"moment": "OneHardMoment", "flat": "Flat"}
        return [ghostplay.Offer(name, f"{__name__}:{cls}") for name, cls in names.items()]


@pytest.fixture
def calm(tmp_path):
    return write_map(tmp_path / "calm", stream(3, 30, 0.5))


def _lost_fractions(level):
    runs = [run.result.targets["judgement"] for player in level.players for run in player.runs]
    return np.mean(np.array(runs) != Judgement.GOOD, axis=0)


def test_an_instance_gives_the_risk_the_findings_and_the_stars(calm):
    playtest = ghostplay.playtest(calm, difficulty_model=OneHardMoment(), **QUICK)
    (level,) = playtest.levels
    assert level.risk.tolist() == [0.5 if time_s == 10 else 0.001 for time_s in level.targets]
    (finding,) = level.findings
    assert finding.kind == "high risk"
    assert finding.message.startswith("About 1 in ")
    assert "it is at second 10" in finding.message
    assert level.rating == len(level.targets) / 10
    assert playtest.columns("players")["rating_length"] == [np.ptp(level.targets)]
    assert playtest.setup.settings["difficulty_model"] == "OneHardMoment"


def test_a_flag_chooses_it_and_set_changes_it(cli, register, calm):
    register(Plugin())
    flags = "--difficulty-model", "moment", "--set", "moment.at_s=20", "--player", "elite", "--runs", 1, "--json"
    (result,) = cli("playtest", calm, *flags).objects
    assert [finding["start_s"] for finding in result["levels"][0]["findings"]] == [20]
    assert result["setup"]["settings"]["moment.at_s"] == 20


def test_a_model_with_only_a_risk_gives_no_stars(calm):
    (level,) = ghostplay.playtest(calm, difficulty_model=Flat(0.25), **QUICK).levels
    assert set(level.risk) == {0.25}
    assert level.rating is None


def test_an_experiment_sweeps_it_and_the_players_lapse_by_its_risk(calm):
    config = {"maps": [calm], "players": ["skilled"], "sweep": {"difficulty_model": [Flat(0), Flat(0.1), "none"]}}
    safe, risky, without = ghostplay.run_experiment(config, "out").columns()["accuracy"]
    assert risky < safe - 0.05
    assert without == safe


@pytest.mark.parametrize("game", ["ragnarock", "synthriders"])
def test_a_game_that_the_model_does_not_know_gets_its_risk_from_the_runs(game):
    for level in ghostplay.playtest(ghostplay.example(game), players=["novice"], runs=2).levels:
        assert level.risk.tolist() == _lost_fractions(level).tolist()
        assert "high risk" not in {finding.kind for finding in level.findings}


def test_the_players_of_such_a_game_play_as_with_no_model():
    example = ghostplay.read_levels(ghostplay.example("ragnarock")).levels[0]
    usual, without = (ghostplay.play(example, difficulty_model=name) for name in (None, "none"))
    assert np.array_equal(usual.motion.poses, without.motion.poses)


def test_with_no_model_the_panel_rates(calm):
    without = ghostplay.playtest(calm, difficulty_model="none", **QUICK).levels[0]
    Path("registry.yaml").write_text("games: {beatsaber: {rating: {learned: false}}}", encoding="utf-8")
    assert without.rating_parts == {}
    assert without.rating == pytest.approx(ghostplay.playtest(calm, **QUICK).levels[0].rating)


def test_a_model_that_is_chosen_for_a_game_must_know_it(register, calm):
    with pytest.raises(NotSupportedError, match="does not know the game beatsaber"):
        ghostplay.playtest(calm, difficulty_model=OneHardMoment(game="duel"))
    register(Plugin())
    Path("registry.yaml").write_text("games: {ragnarock: {difficulty_model: moment}}", encoding="utf-8")
    with pytest.raises(NotSupportedError, match="moment does not know the game ragnarock"):
        ghostplay.playtest(ghostplay.example("ragnarock"))


def test_a_wrong_name_or_role_is_refused(calm):
    with pytest.raises(GhostplayError, match="did you mean 'demand'"):
        ghostplay.playtest(calm, difficulty_model="demnad")
    with pytest.raises(GhostplayError, match=r"must subclass ghostplay\.DifficultyModel"):
        ghostplay.playtest(calm, difficulty_model=ghostplay.component("tracker"))


@pytest.mark.parametrize(
    ("method", "answer"),
    [
        ("risk", [0.1]),
        ("risk", None),
        ("causes", "a bare text"),
        ("rate", 4.5),
        ("rate", {"stars": np.nan}),
        ("demand", np.zeros(3)),
    ],
)
def test_a_wrong_answer_is_refused_by_its_method(calm, method, answer):
    model = type("Wrong", (OneHardMoment,), {method: lambda *_: answer})()
    with pytest.raises(PluginError, match=rf"Wrong\.{method} must"):
        ghostplay.playtest(calm, difficulty_model=model, **QUICK)
