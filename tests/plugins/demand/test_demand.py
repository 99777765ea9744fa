"""The default difficulty model, `demand`: its predictions, the findings and ratings from them, and its weights file.

A strike is a note to hit. Its risk is the chance of a miss or a bad cut. A cause is a named group of the model's
features, such as "crossing". An assessment holds the model's predictions for one level.
"""

from pathlib import Path

import attrs
import numpy as np
import pytest
from hypothesis import given, strategies as st

import ghostplay
from ghostplay import Player, Severity, load_weights, save_weights
from ghostplay._config.options import factory_for
from ghostplay._play.assessment import assess
from ghostplay._play.strikes import collect_strikes, pair_by_time
from ghostplay._util.statistics import roc_auc
from ghostplay_beatsaber.game import BeatSaber
from ghostplay_demand.analysis import analyse
from ghostplay_demand.weights import SHIPPED, read_weights
from ghostplay_planner.person import Causes
from support.maps import BLUE, DOWN, LEFT, RED, RIGHT, UP, bomb, level_of, note, scatter, stream, write_map

FILE_KIND = "a demand model"
FLAWLESS_REGISTRY = "players: {flawless: {}}"  # with its default settings, the planner makes no errors


def _agent(name="expert", **player):
    """Build a simulated Beat Saber player, with any of its body's attributes replaced."""
    agent = factory_for(Path(), {}, game="beatsaber", registry=None).agent(name)
    return attrs.evolve(agent, player=Player(name, **player))


def _save_modified_weights(path, change):
    """Save the built-in weights with the arrays that `change` returns replaced, or removed where it gives None."""
    arrays, _ = load_weights(SHIPPED, FILE_KIND)
    arrays |= change(arrays)
    save_weights(path, {name: array for name, array in arrays.items() if array is not None}, FILE_KIND)
    return path


def _crossover_notes():
    """Return 40 notes on the right hand's side, and then 40 crossovers for the same hand."""
    return [note(2 + index / 2, 3 if index < 40 else 0, 0, BLUE, (DOWN, UP)[index % 2]) for index in range(80)]


def test_risk_matches_a_worked_example(cli, easy, tmp_path):
    def constant_network(arrays):
        biases = np.zeros_like(arrays["biases.2"]) + np.array([0.5, 0, 0, 2.0, 0, 0], np.float32)
        calibration = {"usual": np.zeros((2, 3)), "failing": np.array([-3.0, -4.0]), "audience": np.array([0.7, 0.2])}
        return {"weights.2": 0 * arrays["weights.2"], "biases.2": biases, **calibration}

    model = _save_modified_weights(tmp_path / "model.safetensors", constant_network)
    (level,) = cli("playtest", easy, "--runs", 1, "--demand", model, "--json").objects[0]["levels"]
    # The typical player's skill is 0.7 + 0.2 * 0.5, which is 0.25 above the middle skill.
    # So the log odds are -3 + 0.5 + (2 - 4) * 0.25 = -3.
    assert level["risk"] == pytest.approx([1 / (1 + np.e**3)] * len(level["targets"]), abs=1e-5)


def test_crossover_is_reported_as_high_risk_even_if_no_run_fails(tmp_path, monkeypatch):
    monkeypatch.setattr(BeatSaber, "suspects", lambda *_: ())  # turn off the game's static checks
    crossed = [note(20, 3, 0, RED, RIGHT), note(20, 0, 2, BLUE, LEFT)]
    folder = write_map(tmp_path / "map", [*stream(3, 19.7, 0.5), *crossed, *stream(20.5, 40, 0.5)])
    Path("registry.yaml").write_text(FLAWLESS_REGISTRY, encoding="utf-8")
    (level,) = ghostplay.playtest(folder, players=["flawless"], runs=1).levels
    assert level.targets[level.risk.argmax()] == 20
    high_risk = [finding for finding in level.findings if finding.kind == "high risk"]
    (finding,) = [finding for finding in high_risk if finding.start_s <= 20 <= finding.end_s]
    assert "other hand's side" in finding.message or "each other's way" in finding.message
    assert finding.risk == pytest.approx(1 - np.prod(1 - level.risk[level.targets == 20]))


@pytest.mark.parametrize("step", [1, 0.5, 0.3])
def test_plain_stream_has_no_findings_and_low_risk(tmp_path, step):
    (level,) = ghostplay.playtest(write_map(tmp_path / "map", stream(3, 30, step)), players=["elite"], runs=1).levels
    assert level.findings == ()
    assert level.risk.max() < 0.02


def test_bomb_reset_gives_no_warning(tmp_path):
    notes = [*stream(3, 13), note(13, 1, 0, RED), note(13), note(14, 1, 0, RED), note(14), *stream(15, 25)[2:]]
    folder = write_map(tmp_path / "map", notes, bombNotes=[bomb(13.7, column, 0) for column in range(4)])
    findings = ghostplay.playtest(folder, players=["elite"], runs=1).levels[0].findings
    assert [finding for finding in findings if finding.severity > Severity.INFO] == []
    assert [finding for finding in findings if finding.kind == "high risk"] == []


def test_risk_is_the_same_at_any_height_and_for_either_hand(tmp_path):
    level = level_of(write_map(tmp_path / "map", **scatter(np.random.default_rng(0), 10)))
    expected = assess(_agent(), level).risk
    assert assess(_agent(height_m=1.5, left_handed=True), level).risk == pytest.approx(expected, rel=1e-3)


def _mirror(item):
    """Mirror a v3 note or chain as an editor does: its columns, colour and direction."""
    swapped = {LEFT: RIGHT, RIGHT: LEFT, 4: 5, 5: 4, 6: 7, 7: 6}
    columns = {key: 3 - item[key] for key in ("x", "tx") if key in item}
    return item | columns | {"c": 1 - item["c"], "d": swapped.get(item["d"], item["d"])}


@given(st.integers(0, 1000))
def test_rating_is_invariant_to_mirroring_and_note_order(tmp_path, seed):
    objects = scatter(np.random.default_rng(seed), 8)
    # Snap most notes to quarter beats, so that many are simultaneous, with at most one in a cell.
    snapped = {}
    for item in objects["notes"][6:]:
        quarter = round(item["b"] * 4)
        snapped[quarter, item["x"], item["y"]] = item | {"b": quarter / 4 + 0.003}
    notes = [*objects["notes"][:6], *snapped.values()]
    chains = objects["burstSliders"]
    original = write_map(tmp_path / "original", notes, burstSliders=chains)
    mirror = write_map(tmp_path / "mirror", [*map(_mirror, notes[::-1])], burstSliders=[*map(_mirror, chains)])
    assert assess(_agent(), level_of(mirror)).rating() == assess(_agent(), level_of(original)).rating()


def test_strikes_are_the_same_with_or_without_the_games_overview(tmp_path, monkeypatch):
    """A game's `overview` lists all strikes at once. Without it, they are collected by simulating an idle player."""
    level = level_of(write_map(tmp_path / "map", **scatter(np.random.default_rng(1), 10)))
    agent = _agent()
    from_overview = collect_strikes(level, agent.player, agent.game, agent.simulator)
    monkeypatch.setattr(BeatSaber, "overview", lambda self, level, player: None)
    assert np.array_equal(collect_strikes(level, agent.player, agent.game, agent.simulator), from_overview)


def test_chain_links_have_their_heads_risk_and_do_not_affect_other_notes(tmp_path):
    notes = [*stream(2, 6), note(7, 3, 2), *stream(8, 12)]
    chain = note(7, 3, 2, tb=7.08, tx=3, ty=0, sc=5, s=1)
    plain = assess(_agent(), level_of(write_map(tmp_path / "plain", notes))).risk
    chained = assess(_agent(), level_of(write_map(tmp_path / "chained", notes, burstSliders=[chain]))).risk
    ratios = chained / np.insert(plain, 8, [plain[8]] * 4)  # the typical player's skill changes, and scales all alike
    assert ratios == pytest.approx(ratios.mean(), rel=0.02)


@given(st.integers(0, 1000), st.integers(3, 12))
def test_any_level_gets_valid_risks_and_ratings(tmp_path, seed, seconds):
    objects = scatter(np.random.default_rng(seed), seconds)
    objects["notes"] = objects["notes"][: 1 + seed % len(objects["notes"])]
    assessment = assess(_agent(), level_of(write_map(tmp_path / "map", **objects)))
    assert assessment.risk.min() > 0
    assert assessment.risk.max() < 1
    for stars in assessment.rating().values():
        assert 0 <= stars < 50


def test_unknown_strike_gets_neutral_demand(easy):
    strikes = np.zeros(1, ghostplay.STRIKE)
    strikes["id"] = -7
    assert assess(_agent(), level_of(easy)).demand(strikes, 0.5).tolist() == [(0, 1, 1)]


def test_risk_falls_with_skill(easy):
    assessment = assess(_agent(), level_of(easy))
    weak, strong = (assessment.demand(assessment.strikes, skill)["risk"] for skill in (0, 1))
    assert (weak > 10 * strong).all()


def test_built_in_weights_are_rejected_for_another_game(cli):
    error = cli("playtest", ghostplay.example("ragnarock"), "--demand", SHIPPED).refusal()
    assert "demand does not know the game ragnarock" in error


def test_weights_that_name_no_game_work_for_any():
    Path("registry.yaml").write_text("games: {ragnarock: {demand: old.safetensors}}", encoding="utf-8")
    _save_modified_weights(Path("old.safetensors"), lambda arrays: {})
    level = ghostplay.playtest(ghostplay.example("ragnarock"), players=["elite"], runs=1).levels[0]
    assert level.risk.min() > 0
    assert level.risk.max() < 0.1


def test_options_override_the_registrys_weights(easy):
    Path("registry.yaml").write_text("defaults: {demand: absent.safetensors}", encoding="utf-8")
    assert ghostplay.component("difficulty_model").weights.name == "absent.safetensors"
    for options in {"demand": SHIPPED}, {"settings": {"demand": {"weights": SHIPPED}}}:
        assert ghostplay.play(easy, until_s=3, **options).result.targets.size


@pytest.fixture
def crossed(tmp_path):
    """Return the assessment of a level whose second half is crossovers."""
    return assess(_agent(), level_of(write_map(tmp_path / "map", _crossover_notes())))


def _analysis(assessment):
    return analyse(read_weights(SHIPPED), assessment.strikes)


def _log_demand(assessment, name, **sensitivity):
    """Return the log of each strike's relative "aim" error or swing "size", for a player with this sensitivity."""
    return np.log(assessment.demand(assessment.strikes, 0.5, ghostplay.Sensitivity(**sensitivity))[name])


def test_weight_of_minus_one_removes_a_cause(crossed):
    analysis = _analysis(crossed)
    features = np.where(np.array(analysis.causes) == "crossing", analysis.weights.arrays["mean"], analysis.features)
    uncrossed = attrs.evolve(analysis, features=features, outputs=analysis.weights.outputs(features))
    expected = uncrossed.demand(0.5, ghostplay.Sensitivity())
    assert _log_demand(crossed, "aim", aim={"crossing": -1}) == pytest.approx(np.log(expected["aim"]))
    assert _log_demand(crossed, "size", size={"crossing": -1}) == pytest.approx(np.log(expected["size"]))


def test_aim_weight_increases_a_causes_aim_error_but_not_swing_size(crossed):
    added = _log_demand(crossed, "aim", aim={"crossing": 1}) - _log_demand(crossed, "aim")
    assert added[40:].mean() > added[:40].mean() + 0.05
    assert _log_demand(crossed, "size", aim={"crossing": 1}) == pytest.approx(_log_demand(crossed, "size"))


def test_cold_affects_swings_after_a_pause_and_haste_affects_the_rest(tmp_path):
    # Bursts of four notes, every three seconds.
    notes = [note(2 + 3 * (index // 4) + index % 4 / 5, direction=(DOWN, UP)[index % 2]) for index in range(20)]
    assessment = assess(_agent(), level_of(write_map(tmp_path / "map", notes)))
    follows_a_pause = np.arange(20) % 4 == 0
    for cause, is_affected in ("cold", follows_a_pause), ("haste", ~follows_a_pause):
        effects = _log_demand(assessment, "aim", overall=0, aim={cause: 1})
        assert ((np.abs(effects) > 1e-6) == is_affected).all()


def test_model_has_every_cause_that_player_settings_name(crossed):
    assert set(Causes().learned()) <= {*_analysis(crossed).causes, "cold"}


def test_simulated_aim_errors_follow_the_model(tmp_path):
    folder = write_map(tmp_path / "map", _crossover_notes())
    assessment = assess(_agent(), level_of(folder))
    aims = assessment.demand(assessment.strikes, 1.0)["aim"]

    def simulated_ratio(demand_weight):
        """Return the mean aim error on the crossovers, relative to that on the other notes."""
        planner = {"demand_weight": demand_weight, "aim_spread_m": 0.06 / 4.5**demand_weight, "lapses": 0}
        result = ghostplay.playtest(folder, players=["elite"], runs=12, settings={"planner": planner})
        distances_m = np.array([run.result.measures["aim_m"] for run in result.levels[0].players[0].runs])
        return np.nanmean(distances_m[:, 40:]) / np.nanmean(distances_m[:, :40])

    predicted_ratio = aims[40:].mean() / aims[:40].mean()
    assert predicted_ratio > 1.3
    assert simulated_ratio(1) / simulated_ratio(0) == pytest.approx(predicted_ratio, rel=0.2)


def test_varied_angles_get_a_higher_tech_rating(tmp_path):
    def playtest(name, notes):
        return ghostplay.playtest(write_map(tmp_path / name, notes), players=["elite"], runs=1).levels[0]

    notes = stream(3, 43, 0.4)
    directions = 4, 3, 5, 1, 2, 7, 0, 6
    varied_notes = [item | {"d": directions[index // 2 % 8], "y": index // 2 % 3} for index, item in enumerate(notes)]
    plain = playtest("plain", notes)
    varied = playtest("varied", varied_notes)
    assert list(plain.rating_parts) == ["passing", "accuracy", "tech"]
    assert varied.rating > plain.rating
    assert varied.rating_parts["tech"] > plain.rating_parts["tech"] + 2


def test_registry_can_rate_by_simulated_players_instead_of_the_model(easy):
    def playtest_with_rating(config):
        Path("registry.yaml").write_text(f"games: {{beatsaber: {{rating: {config}}}}}", encoding="utf-8")
        return ghostplay.playtest(easy, players=["elite"], runs=1).levels[0]

    strict = playtest_with_rating("{strain_at_3: 0.001}")
    lenient = playtest_with_rating("{strain_at_3: 0.05}")
    assert strict.rating > lenient.rating
    assert strict.rating_parts == {}
    assert playtest_with_rating("{players: []}").rating is None
    assert playtest_with_rating("{players: [], learned: true}").rating_parts


CORRUPTIONS = {
    "missing layer": lambda arrays: {"weights.1": None},
    "missing calibration": lambda arrays: {"audience": None},
    "incomplete rating": lambda arrays: {"rating_mean": None},
    "wrong number of features": lambda arrays: {"weights.0": arrays["weights.0"][:, 1:]},
    "flattened layer": lambda arrays: {"weights.2": arrays["weights.2"].ravel()},
    "NaN": lambda arrays: {"biases.0": arrays["biases.0"] * np.nan},
    "zero standard deviation": lambda arrays: {"spread": arrays["spread"] * 0},
    "calibration too long": lambda arrays: {"failing": np.zeros(3)},
}


@pytest.mark.parametrize("change", CORRUPTIONS.values(), ids=CORRUPTIONS)
def test_weights_with_wrong_arrays_are_rejected(cli, easy, change):
    model = _save_modified_weights(Path("model.safetensors"), change)
    assert "model.safetensors: is damaged" in cli("playtest", easy, "--demand", model).refusal()


def test_unreadable_or_unrelated_weights_file_is_rejected(cli, easy):
    Path("cut.safetensors").write_bytes(SHIPPED.read_bytes()[:9000])
    save_weights(Path("other.safetensors"), {"x": np.zeros(1)}, "a policy")
    save_weights(Path("games.safetensors"), load_weights(SHIPPED, FILE_KIND)[0], FILE_KIND, games="beatsaber")
    messages = {
        "games": "is damaged",
        "cut": "is damaged",
        "other": "does not hold a demand model",
        "absent": "cannot be read",
    }
    for name, message in messages.items():
        assert f"{name}.safetensors: {message}" in cli("playtest", easy, "--demand", f"{name}.safetensors").refusal()


def test_targets_pair_with_the_strikes_of_their_time():
    strikes_s = np.array([1, 2, 2, 2.5, 3.001])
    targets_s = np.array([0.5, 1, 2, 2, 2, 3])
    assert pair_by_time(strikes_s, targets_s).tolist() == [-1, 0, 1, 2, -1, 4]


@given(st.lists(st.tuples(st.integers(0, 4), st.integers(1, 3), st.integers(1, 3)), min_size=1, max_size=8))
def test_auc_matches_a_count_over_all_pairs(cases):
    """Each case is a score, with its number of positives and of negatives."""
    positives = [score for score, count, _ in cases for _ in range(count)]
    negatives = [score for score, _, count in cases for _ in range(count)]
    wins = [(positive > negative) + (positive == negative) / 2 for positive in positives for negative in negatives]
    assert roc_auc(*np.array(cases, float).T) == pytest.approx(np.mean(wins))
