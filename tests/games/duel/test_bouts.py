"""The duel's rules and its opponent, on scripted motion."""

from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, strategies as st

import ghostplay as gp
from ghostplay._gestures import network
from ghostplay_duel.kernels.collision import closest_points, first_contact
from ghostplay_duel.scoring import energy_curve
from ghostplay_duel.skeleton import BONES, HEAD
from support.duel import PLAYER, bout, still, swing, write_duel
from support.maps import flailing

POINT = st.tuples(*[st.integers(-8, 8).map(lambda value: value / 4)] * 3)


def count_outcomes(result):
    return {name: int(counts.sum()) for name, counts in result.labels.items() if counts.any()}


def phase_spans_s(result, name, row="Opponent"):
    return np.array([(phase.start_s, phase.end_s) for phase in result.phases[row] if phase.name == name]).reshape(-1, 2)


@given(st.tuples(POINT, POINT), st.tuples(POINT, POINT))
def test_the_closest_points_agree_with_a_brute_force_search(a, b):
    on_a = np.linspace(*np.array(a), 201)
    on_b = np.linspace(*np.array(b), 201)
    min_distance = np.linalg.norm(on_a[:, None] - on_b, axis=-1).min()
    assert min_distance - 0.03 <= np.linalg.norm(np.subtract(*closest_points(a, b))) <= min_distance + 1e-9


def test_a_fast_blade_does_not_tunnel_through_a_post():
    """It goes from x = -3 to 1 in one tick, so it comes within 0.04 m of the post at 0 after 2.96 / 4 of it."""
    blade = ((-3.0, 1.0, 0.0), (-3.0, 1.0, 2.0)), ((1.0, 1.0, 0.0), (1.0, 1.0, 2.0))
    post = (0.0, 0.0, 1.0), (0.0, 2.0, 1.0)
    short = (0.0, 0.0, 1.0), (0.0, 0.9, 1.0)
    fraction, point = first_contact(blade, (post, post), 0.04)
    assert fraction == pytest.approx(0.74, abs=0.003)
    assert point == pytest.approx((-0.04, 1, 1), abs=0.003)
    assert first_contact(blade, (short, short), 0.04)[0] == np.inf


@pytest.mark.parametrize("rate", [0.4, 2.0])
def test_the_opponent_approaches_and_then_attacks_after_exponential_waits(rate):
    result = bout(still(600), attacks_per_s=rate, defence="none")
    waits_s = np.diff(phase_spans_s(result, "defend")[:-1])
    assert phase_spans_s(result, "approach").tolist() == [[0, pytest.approx(1, abs=0.02)]]
    assert waits_s.mean() == pytest.approx(1 / rate, rel=0.2)
    assert waits_s.std() == pytest.approx(1 / rate, rel=0.2)
    assert count_outcomes(result) == {"taken": pytest.approx(len(phase_spans_s(result, "attack")), abs=1)}


def test_the_opponent_follows_a_player_who_steps_away():
    motion = still(8)
    motion.poses[240:, :, 2] -= 1
    assert phase_spans_s(bout(motion, attacks_per_s=0), "approach").ravel() == pytest.approx([0, 1, 4, 5], abs=0.03)


@pytest.mark.parametrize(
    ("attack", "tool", "outcome"),
    [("down", (1, 0, 0), "parried"), ("up", (1, 0, 0), "taken"), ("down", (0, 0.3, 0.95), "taken")],
)
def test_only_a_blade_across_the_attacks_path_parries(attack, tool, outcome):
    result = bout(still(12, (-0.4 * tool[0], 1.75, 0.4), tool), attacks=[attack], attacks_per_s=2)
    assert list(count_outcomes(result)) == [outcome]
    assert len(phase_spans_s(result, "parried")) == count_outcomes(result).get("parried", 0)


@pytest.mark.parametrize("direction", gp.DIRECTIONS)
def test_the_learned_defence_blocks_a_strike_that_it_has_seen_raised(direction):
    motion = swing(direction, at_s=3, seconds=6)
    assert count_outcomes(bout(motion, attacks_per_s=0)) == {"blocked": 1}
    assert count_outcomes(bout(motion, attacks_per_s=0, defence="none")) == {"landed": 1}


def test_a_hit_knocks_the_opponent_back_and_along_and_scores_its_round():
    result = bout(swing("right", at_s=4, seconds=6), attacks_per_s=0, defence="none")
    opponent = result.actors[0]
    before, reeling, after = opponent.points[opponent.times_s.searchsorted([3.8, 4.12, 5]), HEAD]
    assert ((reeling - before)[[0, 2]] > 0.12).all()
    assert after == pytest.approx(before, abs=0.01)
    assert result.targets["points"].tolist() == [3, 4]
    assert result.accuracy == 7 / 12
    assert result.failed_s is None


def test_a_slow_swing_does_not_hit():
    motion = swing("right", at_s=4, seconds=9, lasts_s=4)
    assert count_outcomes(bout(motion, attacks_per_s=0, defence="none")) == {}


def test_a_counter_follows_the_strikes_direction_after_the_reaction_time():
    motion = swing("left", at_s=2, seconds=6)
    results = [bout(motion, seed, attacks_per_s=0, counter_chance=1, reaction_s=0.4) for seed in range(60)]
    starts_s = [phase_spans_s(result, "counter")[0, 0] for result in results if count_outcomes(result).get("blocked")]
    assert np.mean(starts_s) == pytest.approx(2.4, abs=0.13)
    start_s = phase_spans_s(results[0], "counter")[0, 0]
    sword = results[0].actors[1]
    raised_x, swung_x = sword.points[sword.times_s.searchsorted([start_s + 0.25, start_s + 0.6]), 1, 0]
    assert raised_x > 0.8
    assert swung_x < -0.5


def test_the_opponent_counters_as_often_as_its_counter_chance():
    motion = swing("left", at_s=2, seconds=6)
    results = [bout(motion, seed, attacks_per_s=0, counter_chance=0.5, reaction_s=0.4) for seed in range(60)]
    assert np.mean([len(phase_spans_s(result, "counter")) for result in results]) == pytest.approx(0.5, abs=0.17)


@pytest.mark.parametrize(("chance", "ends_s"), [(1, (1.8, 2.0)), (0, (2.0, 5.0))])
def test_a_quick_defence_breaks_off_an_attack_as_a_strike_begins(chance, ends_s):
    motion = swing("left", at_s=2, seconds=6)
    motion.poses[:, gp.Part.RIGHT, 2] -= 0.6  # so that it falls short
    result = bout(motion, attacks_per_s=20, wind_up_s=2, quick_defence_chance=chance)
    assert ends_s[0] < phase_spans_s(result, "attack")[0, 1] < ends_s[1]


def test_the_opponent_knows_of_strikes_only_through_the_recogniser():
    arrays = dict(network.load(None))
    arrays["biases_2"] = arrays["biases_2"] + 1000 * (np.arange(10) == network.NONE)
    gp.save_weights(Path("blind.safetensors"), arrays, network.KIND)
    blind = {"rules": {"gestures": "blind.safetensors"}}
    result = bout(swing("left", at_s=2, seconds=6), settings=blind, attacks_per_s=0, counter_chance=1)
    assert count_outcomes(result) == {"blocked": 1}
    assert result.phases["Gestures"] == ()
    assert len(phase_spans_s(result, "counter")) == 0


def test_evaluate_counts_an_attack_that_has_begun_and_none_that_has_not():
    (level,) = gp.read_levels(write_duel(attacks_per_s=20)).levels
    rules = gp.component("simulator", game="duel")
    motion = still(4)
    for frames, expected_score in (50, 0), (85, -1):
        state = rules.start(level, PLAYER)
        ahead = motion[frames:]
        rules.advance(state, motion[:frames])
        assert rules.evaluate(state, gp.Plans(ahead.times_s, ahead.poses[None])).terms["score"] == [expected_score]
        rules.advance(state, ahead)
        assert count_outcomes(rules.result(state))["taken"] >= 2


def test_the_learned_defence_keeps_its_bone_lengths_through_ten_minutes_of_flailing():
    points = bout(flailing(np.random.default_rng(0), 601), attacks_per_s=0).actors[0].points
    lengths_m = np.array([np.linalg.norm(points[:, start] - points[:, end], axis=1) for start, end, _ in BONES])
    errors_m = np.abs(lengths_m - lengths_m[:, :1]).max(axis=0)
    assert np.quantile(errors_m, 0.99) < 0.15
    assert errors_m[-1800:].mean() == pytest.approx(errors_m[:1800].mean(), rel=0.25)


@pytest.mark.parametrize(
    ("landed_s", "taken_s", "energy"),
    [
        ([1, 2], [1.5, 3, 4], [(0, 1), (1.5, 0.5)]),  # the player is first to two, and later hits are free
        ([1, 5], [2, 3, 4], [(0, 1), (2, 0.5), (3, 0)]),
        ([1], [], [(0, 1)]),  # ahead at the end
        ([1], [2], [(0, 1), (2, 0.5), (9, 0)]),  # a draw is no win
    ],
)
def test_the_energy_runs_out_unless_the_player_wins(landed_s, taken_s, energy):
    curve = energy_curve(np.array(landed_s, float), np.array(taken_s, float), hits_to_win=2, end_s=9.0)
    assert curve.tolist() == [list(row) for row in energy]
