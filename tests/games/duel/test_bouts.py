"""The duel's rules and its opponent, on hand-made motion."""

from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, strategies as st

import ghostplay as gp
from ghostplay._gestures import network
from ghostplay_duel.fencer.skeleton import BONES, HEAD
from ghostplay_duel.kernels.contact import closest, first_touch
from ghostplay_duel.record import _energy
from support.duel import PLAYER, bout, still, swing, write_duel
from support.maps import flailing

POINT = st.tuples(*[st.integers(-8, 8).map(lambda value: value / 4)] * 3)


def totals(result):
    return {name: int(counts.sum()) for name, counts in result.labels.items() if counts.any()}


def spans(result, name, row="Opponent"):
    return np.array([(one.start_s, one.end_s) for one in result.phases[row] if one.name == name]).reshape(-1, 2)


@given(st.tuples(POINT, POINT), st.tuples(POINT, POINT))
def test_the_closest_points_are_those_of_a_search(a, b):
    on_a, on_b = (np.linspace(*np.array(segment), 201) for segment in (a, b))
    least = np.linalg.norm(on_a[:, None] - on_b, axis=-1).min()
    assert least - 0.03 <= np.linalg.norm(np.subtract(*closest(a, b))) <= least + 1e-9


def test_no_blade_is_too_fast_to_be_met():
    """It goes from x = -3 to 1 in one tick, so it comes within 0.04 m of the post at 0 after 2.96 / 4 of it."""
    blade = ((-3.0, 1.0, 0.0), (-3.0, 1.0, 2.0)), ((1.0, 1.0, 0.0), (1.0, 1.0, 2.0))
    post, short = (((0.0, 0.0, 1.0), (0.0, top, 1.0)) for top in (2.0, 0.9))
    share, point = first_touch(blade, (post, post), 0.04)
    assert (share, *point) == pytest.approx((0.74, -0.04, 1, 1), abs=0.003)
    assert first_touch(blade, (short, short), 0.04)[0] == np.inf


@pytest.mark.parametrize("rate", [0.4, 2.0])
def test_it_approaches_and_then_attacks_after_exponential_waits(rate):
    result = bout(still(600), attacks_per_s=rate, defence="none")
    waits_s = np.diff(spans(result, "defend")[:-1])
    assert spans(result, "approach").tolist() == [[0, pytest.approx(1, abs=0.02)]]
    assert (waits_s.mean(), waits_s.std()) == pytest.approx((1 / rate, 1 / rate), rel=0.2)
    assert totals(result) == {"taken": pytest.approx(len(spans(result, "attack")), abs=1)}


def test_it_follows_a_player_who_steps_away():
    motion = still(8)
    motion.poses[240:, :, 2] -= 1
    assert spans(bout(motion, attacks_per_s=0), "approach").ravel() == pytest.approx([0, 1, 4, 5], abs=0.03)


@pytest.mark.parametrize(
    ("attack", "tool", "outcome"),
    [("down", (1, 0, 0), "parried"), ("up", (1, 0, 0), "taken"), ("down", (0, 0.3, 0.95), "taken")],
)
def test_only_a_blade_across_its_way_parries(attack, tool, outcome):
    result = bout(still(12, (-0.4 * tool[0], 1.75, 0.4), tool), attacks=[attack], attacks_per_s=2)
    assert list(totals(result)) == [outcome]
    assert len(spans(result, "parried")) == totals(result).get("parried", 0)


@pytest.mark.parametrize("direction", gp.DIRECTIONS)
def test_the_learned_defence_blocks_a_strike_that_it_has_seen_raised(direction):
    motion = swing(direction, at_s=3, seconds=6)
    assert totals(bout(motion, attacks_per_s=0)) == {"blocked": 1}
    assert totals(bout(motion, attacks_per_s=0, defence="none")) == {"landed": 1}


def test_a_hit_knocks_it_back_and_along_and_scores_its_round():
    result = bout(swing("right", at_s=4, seconds=6), attacks_per_s=0, defence="none")
    opponent = result.actors[0]
    before, reeling, after = opponent.points[opponent.times_s.searchsorted([3.8, 4.12, 5]), HEAD]
    assert ((reeling - before)[[0, 2]] > 0.12).all()
    assert after == pytest.approx(before, abs=0.01)
    assert (result.targets["points"].tolist(), result.accuracy, result.failed_s) == ([3, 4], 7 / 12, None)
    assert totals(bout(swing("right", at_s=4, seconds=9, lasts_s=4), attacks_per_s=0, defence="none")) == {}  # too slow


def test_a_counter_goes_the_way_of_the_strike_after_its_reaction_time():
    settings = {"attacks_per_s": 0, "counter_chance": 1, "reaction_s": 0.4}
    results = [bout(swing("left", at_s=2, seconds=6), seed, **settings) for seed in range(60)]
    assert np.mean([spans(one, "counter")[0, 0] for one in results if totals(one).get("blocked")]) == pytest.approx(
        2.4, abs=0.13
    )
    start_s, sword = spans(results[0], "counter")[0, 0], results[0].actors[1]
    raised, through = sword.points[sword.times_s.searchsorted([start_s + 0.25, start_s + 0.6]), 1, 0]
    assert raised > 0.8 > -0.5 > through
    halves = [
        len(spans(bout(swing("left", 2, 6), seed, **settings | {"counter_chance": 0.5}), "counter"))
        for seed in range(60)
    ]
    assert np.mean(halves) == pytest.approx(0.5, abs=0.17)


@pytest.mark.parametrize(("chance", "ends_s"), [(1, (1.8, 2.0)), (0, (2.0, 5.0))])
def test_a_quick_defence_breaks_off_an_attack_as_a_strike_begins(chance, ends_s):
    motion = swing("left", at_s=2, seconds=6)
    motion.poses[:, gp.Part.RIGHT, 2] -= 0.6  # so that it falls short
    result = bout(motion, attacks_per_s=20, wind_up_s=2, quick_defence_chance=chance)
    assert ends_s[0] < spans(result, "attack")[0, 1] < ends_s[1]


def test_it_knows_of_strikes_only_through_the_recogniser():
    arrays = dict(network.load(None))
    arrays["biases_2"] = arrays["biases_2"] + 1000 * (np.arange(10) == network.NONE)
    gp.save_weights(Path("blind.safetensors"), arrays, network.KIND)
    blind = {"rules": {"gestures": "blind.safetensors"}}
    result = bout(swing("left", at_s=2, seconds=6), settings=blind, attacks_per_s=0, counter_chance=1)
    assert (totals(result), result.phases["Gestures"], len(spans(result, "counter"))) == ({"blocked": 1}, (), 0)


def test_evaluate_foresees_an_attack_that_has_begun_and_none_that_has_not():
    (level,) = gp.read_levels(write_duel(attacks_per_s=20)).levels
    rules, motion = gp.component("simulator", game="duel"), still(4)
    for frames, foreseen in (50, 0), (85, -1):
        state, ahead = rules.start(level, PLAYER), motion[frames:]
        rules.advance(state, motion[:frames])
        assert rules.evaluate(state, gp.Plans(ahead.times_s, ahead.poses[None])).terms["score"] == [foreseen]
        rules.advance(state, ahead)
        assert totals(rules.result(state))["taken"] >= 2


def test_the_learned_defence_stays_whole_through_ten_minutes_of_flailing():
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
def test_who_wins(landed_s, taken_s, energy):
    assert _energy(np.array(landed_s, float), np.array(taken_s, float), 2, 9.0).tolist() == [
        list(row) for row in energy
    ]
