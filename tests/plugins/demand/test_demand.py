"""The demand model at work: risk, risky passages, the rating, and the model's file."""

from pathlib import Path

import attrs
import numpy as np
import pytest
from hypothesis import given, strategies as st

import ghostplay
from ghostplay import Player, Severity, load_weights, save_weights
from ghostplay._config.options import factory_for
from ghostplay._play.assessment import assess
from ghostplay._play.survey import pair_by_time, strikes_of
from ghostplay._util.statistics import area_under_curve
from ghostplay_beatsaber.game import BeatSaber
from ghostplay_demand.analysis import analyse
from ghostplay_demand.weights import SHIPPED, read_weights
from ghostplay_planner.person import Causes
from support.maps import BLUE, DOWN, LEFT, RED, RIGHT, UP, bomb, level_of, note, scatter, stream, write_map

KIND = "a demand model"
FLAWLESS = "players: {flawless: {}}"  # the planner's defaults make no errors


def _agent(name="expert", **player):
    agent = factory_for(Path(), {}, game="beatsaber", registry=None).agent(name)
    return attrs.evolve(agent, player=Player(name, **player))


def _altered(path, change):
    arrays = load_weights(SHIPPED, KIND)[0]
    save_weights(path, {name: one for name, one in (arrays | change(arrays)).items() if one is not None}, KIND)
    return path


def test_risk_is_the_models_arithmetic(cli, easy, tmp_path):
    def constant(arrays):
        last = np.zeros_like(arrays["biases.2"]) + np.array([0.5, 0, 0, 2.0, 0, 0], np.float32)
        scales = {"usual": np.zeros((2, 3)), "failing": np.array([-3.0, -4.0]), "audience": np.array([0.7, 0.2])}
        return {"weights.2": 0 * arrays["weights.2"], "biases.2": last, **scales}

    model = _altered(tmp_path / "model.safetensors", constant)
    (level,) = cli("playtest", easy, "--runs", 1, "--demand", model, "--json").objects[0]["levels"]
    # The audience's skill is 0.7 + 0.2 * 0.5, which is 0.25 over the middle: -3 + 0.5 + (2 - 4) * 0.25 = -3.
    assert level["risk"] == pytest.approx([1 / (1 + np.e**3)] * len(level["targets"]), abs=1e-5)


def test_a_crossed_pair_in_a_calm_level_is_named_though_every_run_gets_through(tmp_path, monkeypatch):
    monkeypatch.setattr(BeatSaber, "suspects", lambda *_: ())  # as in a game that knows no patterns
    crossed = [note(20, 3, 0, RED, RIGHT), note(20, 0, 2, BLUE, LEFT)]
    folder = write_map(tmp_path / "map", [*stream(3, 19.7, 0.5), *crossed, *stream(20.5, 40, 0.5)])
    Path("registry.yaml").write_text(FLAWLESS, encoding="utf-8")
    (level,) = ghostplay.playtest(folder, players=["flawless"], runs=1).levels
    assert level.targets[level.risk.argmax()] == 20
    (finding,) = (one for one in level.findings if one.kind == "high risk" and one.start_s <= 20 <= one.end_s)
    assert "other hand's side" in finding.message or "each other's way" in finding.message
    assert finding.risk == pytest.approx(1 - np.prod(1 - level.risk[level.targets == 20]))


@pytest.mark.parametrize("step", [1, 0.5, 0.3])
def test_a_plain_stream_has_no_risky_passage(tmp_path, step):
    (level,) = ghostplay.playtest(write_map(tmp_path / "map", stream(3, 30, step)), players=["elite"], runs=1).levels
    assert level.findings == ()
    assert level.risk.max() < 0.02


def test_a_bomb_reset_is_no_warning(tmp_path):
    notes = [*stream(3, 13), note(13, 1, 0, RED), note(13), note(14, 1, 0, RED), note(14), *stream(15, 25)[2:]]
    folder = write_map(tmp_path / "map", notes, bombNotes=[bomb(13.7, column, 0) for column in range(4)])
    findings = ghostplay.playtest(folder, players=["elite"], runs=1).levels[0].findings
    assert [one for one in findings if one.severity > Severity.INFO or one.kind == "high risk"] == []


def test_the_risk_is_the_same_at_any_height_and_for_either_hand(tmp_path):
    level = level_of(write_map(tmp_path / "map", **scatter(np.random.default_rng(0), 10)))
    usual = assess(_agent(), level).risk
    assert assess(_agent(height_m=1.5, left_handed=True), level).risk == pytest.approx(usual, rel=1e-3)


def _mirrored(item):
    """A note or a chain, as an editor's mirror tool leaves it."""
    swapped = {LEFT: RIGHT, RIGHT: LEFT, 4: 5, 5: 4, 6: 7, 7: 6}
    columns = {key: 3 - item[key] for key in ("x", "tx") if key in item}
    return item | columns | {"c": 1 - item["c"], "d": swapped.get(item["d"], item["d"])}


@given(st.integers(0, 1000))
def test_a_mirrored_level_gets_the_same_rating_in_any_order_of_saving(tmp_path, seed):
    lists = scatter(np.random.default_rng(seed), 8)
    # On a coarse grid, many notes come at once.
    notes = [*{(round(one["b"] * 4), one["x"], one["y"]): one for one in lists["notes"][6:]}.values()]
    notes = lists["notes"][:6] + [one | {"b": round(one["b"] * 4) / 4 + 0.003} for one in notes]
    chains = lists["burstSliders"]
    original = write_map(tmp_path / "original", notes, burstSliders=chains)
    mirror = write_map(tmp_path / "mirror", [*map(_mirrored, notes[::-1])], burstSliders=[*map(_mirrored, chains)])
    assert assess(_agent(), level_of(mirror)).rating() == assess(_agent(), level_of(original)).rating()


def test_standing_through_a_level_finds_the_strikes_of_its_overview(tmp_path, monkeypatch):
    level, agent = level_of(write_map(tmp_path / "map", **scatter(np.random.default_rng(1), 10))), _agent()
    at_once = strikes_of(level, agent.player, agent.game, agent.simulator)
    monkeypatch.setattr(BeatSaber, "overview", lambda self, level, player: None)
    assert np.array_equal(strikes_of(level, agent.player, agent.game, agent.simulator), at_once)


def test_a_chains_links_share_its_heads_risk_and_change_no_other(tmp_path):
    notes, chain = [*stream(2, 6), note(7, 3, 2), *stream(8, 12)], note(7, 3, 2, tb=7.08, tx=3, ty=0, sc=5, s=1)
    plain = assess(_agent(), level_of(write_map(tmp_path / "plain", notes))).risk
    chained = assess(_agent(), level_of(write_map(tmp_path / "chained", notes, burstSliders=[chain]))).risk
    ratios = chained / np.insert(plain, 8, [plain[8]] * 4)  # the level's audience shifts them all alike
    assert ratios == pytest.approx(ratios.mean(), rel=0.02)


@given(st.integers(0, 1000), st.integers(3, 12))
def test_any_level_gets_chances_and_a_rating(tmp_path, seed, seconds):
    lists = scatter(np.random.default_rng(seed), seconds)
    lists["notes"] = lists["notes"][: 1 + seed % len(lists["notes"])]
    assessment = assess(_agent(), level_of(write_map(tmp_path / "map", **lists)))
    assert ((assessment.risk > 0) & (assessment.risk < 1)).all()
    assert all(0 <= stars < 50 for stars in assessment.rating().values())


def test_a_strike_that_was_not_surveyed_is_a_usual_one(easy):
    strikes = np.zeros(1, ghostplay.STRIKE)
    strikes["id"] = -7
    assert assess(_agent(), level_of(easy)).demand(strikes, 0.5).tolist() == [(0, 1, 1)]


def test_the_risk_falls_with_skill(easy):
    assessment = assess(_agent(), level_of(easy))
    weak, strong = (assessment.demand(assessment.strikes, skill)["risk"] for skill in (0, 1))
    assert (weak > 10 * strong).all()


def test_the_shipped_weights_are_refused_for_another_game(cli):
    refusal = cli("playtest", ghostplay.example("ragnarock"), "--demand", SHIPPED).refusal()
    assert "demand does not know the game ragnarock" in refusal


def test_weights_that_record_no_game_serve_the_one_that_they_are_given():
    Path("registry.yaml").write_text("games: {ragnarock: {demand: old.safetensors}}", encoding="utf-8")
    _altered(Path("old.safetensors"), lambda arrays: {})
    level = ghostplay.playtest(ghostplay.example("ragnarock"), players=["elite"], runs=1).levels[0]
    assert ((level.risk > 0) & (level.risk < 0.1)).all()


def test_a_flag_wins_over_the_registrys_file(easy):
    Path("registry.yaml").write_text("defaults: {demand: absent.safetensors}", encoding="utf-8")
    assert ghostplay.component("difficulty_model").weights.name == "absent.safetensors"
    for options in {"demand": SHIPPED}, {"settings": {"demand": {"weights": SHIPPED}}}:
        assert ghostplay.play(easy, until_s=3, **options).result.targets.size


@pytest.fixture
def crossed(tmp_path):
    """The assessment of 40 notes on the right hand's own side, and then 40 on the far side."""
    notes = [note(2 + n / 2, 3 if n < 40 else 0, 0, BLUE, (DOWN, UP)[n % 2]) for n in range(80)]
    return assess(_agent(), level_of(write_map(tmp_path / "map", notes)))


def _analysis(assessment):
    return analyse(read_weights(SHIPPED), assessment.strikes)


def _log_demand(assessment, name, **sensitivity):
    return np.log(assessment.demand(assessment.strikes, 0.5, ghostplay.Sensitivity(**sensitivity))[name])


def test_a_weight_of_minus_one_removes_a_cause(crossed):
    analysis = _analysis(crossed)
    features = np.where(np.array(analysis.causes) == "crossing", analysis.weights.arrays["mean"], analysis.features)
    uncrossed = attrs.evolve(analysis, features=features, outputs=analysis.weights.outputs(features))
    expected = uncrossed.demand(0.5, ghostplay.Sensitivity())
    assert _log_demand(crossed, "aim", aim={"crossing": -1}) == pytest.approx(np.log(expected["aim"]))
    assert _log_demand(crossed, "size", size={"crossing": -1}) == pytest.approx(np.log(expected["size"]))


def test_a_weight_on_aim_makes_its_cause_cost_more_and_leaves_the_size(crossed):
    added = _log_demand(crossed, "aim", aim={"crossing": 1}) - _log_demand(crossed, "aim")
    assert added[40:].mean() > added[:40].mean() + 0.05
    assert _log_demand(crossed, "size", aim={"crossing": 1}) == pytest.approx(_log_demand(crossed, "size"))


def test_haste_and_cold_share_out_the_swings_by_their_pace(tmp_path):
    notes = [note(2 + 3 * (n // 4) + n % 4 / 5, direction=(DOWN, UP)[n % 2]) for n in range(20)]
    assessment = assess(_agent(), level_of(write_map(tmp_path / "map", notes)))
    follows_a_pause = np.arange(20) % 4 == 0
    for cause, is_affected in ("cold", follows_a_pause), ("haste", ~follows_a_pause):
        effects = _log_demand(assessment, "aim", overall=0, aim={cause: 1})
        assert ((np.abs(effects) > 1e-6) == is_affected).all()


def test_every_cause_that_a_player_can_weigh_is_the_models(crossed):
    assert set(Causes().learned()) <= {*_analysis(crossed).causes, "cold"}


def test_the_players_errors_follow_the_model(tmp_path):
    notes = [note(2 + n / 2, 3 if n < 40 else 0, 0, BLUE, (DOWN, UP)[n % 2]) for n in range(80)]
    level = level_of(folder := write_map(tmp_path / "map", notes))
    assessment = assess(_agent(), level)
    aims = assessment.demand(assessment.strikes, 1.0)["aim"]

    def ratio(weight):
        planner = {"demand_weight": weight, "aim_spread_m": 0.06 / 4.5**weight, "lapses": 0}
        runs = (
            ghostplay.playtest(folder, players=["elite"], runs=12, settings={"planner": planner})
            .levels[0]
            .players[0]
            .runs
        )
        distances_m = np.array([run.result.measures["aim_m"] for run in runs])
        return np.nanmean(distances_m[:, 40:]) / np.nanmean(distances_m[:, :40])

    assert aims[40:].mean() / aims[:40].mean() > 1.3
    assert ratio(1) / ratio(0) == pytest.approx(aims[40:].mean() / aims[:40].mean(), rel=0.2)


def test_a_pattern_that_turns_the_wrists_rates_higher_in_tech(tmp_path):
    plain = stream(3, 43, 0.4)
    turned = [one | {"d": (4, 3, 5, 1, 2, 7, 0, 6)[n // 2 % 8], "y": n // 2 % 3} for n, one in enumerate(plain)]
    low, high = (
        ghostplay.playtest(write_map(tmp_path / name, notes), players=["elite"], runs=1).levels[0]
        for name, notes in (("plain", plain), ("turned", turned))
    )
    assert list(low.rating_parts) == ["passing", "accuracy", "tech"]
    assert (high.rating > low.rating, high.rating_parts["tech"] > low.rating_parts["tech"] + 2) == (True, True)


def test_a_registry_that_sets_up_the_panel_gets_the_panels_rating(easy):
    def rated(scale):
        Path("registry.yaml").write_text(f"games: {{beatsaber: {{rating: {scale}}}}}", encoding="utf-8")
        return ghostplay.playtest(easy, players=["elite"], runs=1).levels[0]

    strict, lenient = (rated(f"{{strain_at_3: {mark}}}") for mark in (0.001, 0.05))
    assert (strict.rating > lenient.rating, strict.rating_parts) == (True, {})
    assert rated("{players: []}").rating is None
    assert rated("{players: [], learned: true}").rating_parts


DAMAGE = {
    "an array missing": lambda arrays: {"weights.1": None},
    "a scale missing": lambda arrays: {"audience": None},
    "half a rating": lambda arrays: {"rating_mean": None},
    "other features": lambda arrays: {"weights.0": arrays["weights.0"][:, 1:]},
    "a flat array": lambda arrays: {"weights.2": arrays["weights.2"].ravel()},
    "no number": lambda arrays: {"biases.0": arrays["biases.0"] * np.nan},
    "no spread": lambda arrays: {"spread": arrays["spread"] * 0},
    "a long scale": lambda arrays: {"failing": np.zeros(3)},
}


@pytest.mark.parametrize("change", DAMAGE.values(), ids=DAMAGE)
def test_a_model_with_wrong_arrays_is_refused(cli, easy, change):
    model = _altered(Path("model.safetensors"), change)
    assert "model.safetensors: is damaged" in cli("playtest", easy, "--demand", model).refusal()


def test_a_file_that_is_no_model_is_refused(cli, easy):
    Path("cut.safetensors").write_bytes(SHIPPED.read_bytes()[:9000])
    save_weights(Path("other.safetensors"), {"x": np.zeros(1)}, "a policy")
    save_weights(Path("games.safetensors"), load_weights(SHIPPED, KIND)[0], KIND, games="beatsaber")
    causes = {
        "games": "is damaged",
        "cut": "is damaged",
        "other": "does not hold a demand model",
        "absent": "cannot be read",
    }
    for name, cause in causes.items():
        assert f"{name}.safetensors: {cause}" in cli("playtest", easy, "--demand", f"{name}.safetensors").refusal()


def test_targets_pair_with_the_strikes_of_their_time():
    strikes_s, targets_s = np.array([1, 2, 2, 2.5, 3.001]), np.array([0.5, 1, 2, 2, 2, 3])
    assert pair_by_time(strikes_s, targets_s).tolist() == [-1, 0, 1, 2, -1, 4]


@given(st.lists(st.tuples(st.integers(0, 4), st.integers(1, 3), st.integers(1, 3)), min_size=1, max_size=8))
def test_the_area_under_the_curve_counts_pairs(cases):
    wins = [(a > b) + (a == b) / 2 for a, hits, _ in cases for b, _, misses in cases for _ in range(hits * misses)]
    assert area_under_curve(*np.array(cases, float).T) == pytest.approx(np.mean(wins))
