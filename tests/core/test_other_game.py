"""A game that shares nothing with Beat Saber: no beats, energy, tools, replays or rating."""

import json

import numpy as np
import pytest
from attrs import define, field, frozen

import ghostplay as gp


@frozen(eq=False, kw_only=True)
class Balls(gp.Level):
    times_s: np.ndarray


class Dodgeball(gp.Game):
    """A ball comes at the head at each of the times in the file."""

    def recognise(self, path):
        return float(path.suffix == ".balls")

    def read(self, path):
        times_s = np.array(json.loads(path.read_bytes()), float)
        level = Balls(
            id="Only", counts={"balls": len(times_s)}, first_s=times_s[0], last_s=times_s[-1], times_s=times_s
        )
        return gp.LevelSet(path=path, title="Dodgeball", hash="", levels=(level,))

    def observe(self, state):
        hazards = np.zeros(len(state.level.times_s), gp.HAZARD)
        hazards["time_s"] = hazards["until_s"] = state.level.times_s
        hazards["seen_s"] = state.level.times_s - 0.28
        hazards["parts"] = 1 << gp.Part.HEAD
        hazards["position"] = 0, 1.65, 0
        hazards["radius_m"] = 0.2
        return gp.Observation(time_s=state.time_s, goals=gp.Goals(hazards=hazards))


@define(eq=False, kw_only=True)
class Court(gp.State):
    played: list = field(factory=list)


class Referee(gp.Simulator):
    def start(self, level, player):
        return Court(level=level, player=player)

    def evaluate(self, state, plans):
        return gp.Outcomes({"score": np.zeros(len(plans))})

    def advance(self, state, motion):
        state.played.append(motion)
        state.time_s = float(motion.times_s[-1])
        state.done = state.time_s > state.level.last_s

    def result(self, state):
        motion = gp.Motion.join(state.played)
        targets = np.zeros(len(state.level.times_s), gp.TARGET)
        heads = motion.poses[motion.times_s.searchsorted(state.level.times_s), gp.Part.HEAD, :3]
        targets["time_s"] = targets["judged_s"] = state.level.times_s
        targets["points"] = np.linalg.norm(heads - (0, 1.65, 0), axis=1) > 0.2
        targets["max_points"] = 1
        targets["judgement"] = np.where(targets["points"], gp.Judgement.GOOD, gp.Judgement.BAD)
        return gp.Result(score=targets["points"].sum(), max_score=len(targets), targets=targets)


@pytest.fixture
def level(register, tmp_path):
    class Plugin:
        @gp.hookimpl
        def ghostplay_games(self):
            return [gp.Offer("dodgeball", f"{__name__}:Dodgeball")]

        @gp.hookimpl
        def ghostplay_simulators(self):
            return [gp.Offer("referee", f"{__name__}:Referee", game="dodgeball")]

        @gp.hookimpl
        def ghostplay_registries(self):
            return [tmp_path / "fragment.yaml"]

    register(Plugin())
    (tmp_path / "fragment.yaml").write_text("games: {dodgeball: {simulator: referee}}", encoding="utf-8")
    (tmp_path / "court.balls").write_text("[2, 4, 6]", encoding="utf-8")
    return tmp_path / "court.balls"


def test_the_same_planner_and_players_play_it(level):
    (played,) = gp.playtest(level, players=["novice", "elite"]).levels
    assert [player.accuracy for player in played.players] == [0, 1]  # the novice reacts too late
    assert played.rating is None


def test_the_commands_work_on_it(cli, level, tmp_path):
    assert cli("inspect", level, "--json").objects[0]["levels"][0]["counts"] == {"balls": 3}
    assert cli("playtest", level, "--out", "out").code == 0
    assert "Dodgeball" in (tmp_path / "out" / "report.html").read_text(encoding="utf-8")
    assert cli("compare", "out", level, "--json").objects[0]["levels"][0]["players"][0]["verdict"] == "same"


def test_another_games_simulator_is_refused(cli, level):
    assert "unknown simulator 'rules'" in cli("playtest", level, "--simulator", "rules").refusal()
