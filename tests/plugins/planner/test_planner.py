"""The planner, judged by the simulator: what it can play, how it moves, and what makes it err."""

import numpy as np
import pytest
import yaml

import ghostplay
from ghostplay import Judgement
from support.maps import (
    ANY,
    BLUE,
    DOWN,
    DOWN_LEFT,
    DOWN_RIGHT,
    EXAMPLE,
    RED,
    UP,
    UP_RIGHT,
    bomb,
    note,
    scatter,
    stream,
    wall,
    write_map,
)


@pytest.fixture
def play(tmp_path):
    """Runs by a player who makes no errors but for those in `planner`."""

    def run(folder, runs=1, player=None, **planner):
        own = {"settings": {"planner": planner}} | (player or {})
        registry = {"players": {"test": own}, "games": {"beatsaber": {"rating": {"players": []}}}}
        (tmp_path / "registry.yaml").write_text(yaml.safe_dump(registry), encoding="utf-8")
        return ghostplay.playtest(folder, players=["test"], runs=runs).levels[-1].players[0]

    return run


def between(*objects):
    return [note(2), *objects, note(6, direction=UP)]


PATTERNS = {
    "every direction in every cell": {
        "notes": [note(2 + i / 2, i % 4, i // 4 % 3, i // 12 % 2, i % 9) for i in range(216)]
    },
    "a stream": {"notes": stream(2, 8, 0.2)},
    "one hand's dot above the other's": {"notes": [note(3, 2, 0, 1, 8), note(3, 2, 1, 0, 8)]},
    "a tower": {"notes": between(*(note(4, 3, row) for row in range(3)))},
    "a slanted window": {"notes": between(note(4, 1, 2), note(4, 2, 0))},
    "a slider": {"notes": between(*(note(4 + i / 25, 3, 2 - i, direction=ANY if i else DOWN) for i in range(3)))},
    "dots": {"notes": [note(2 + i / 4, i * 3 % 4, i % 3, i % 2, ANY) for i in range(24)]},
    "a chain": {"notes": [note(2, 3, 2)], "burstSliders": [note(2, 3, 2, tb=2.08, tx=3, ty=0, sc=5, s=1)]},
    "a bomb reset": {"notes": [note(2), note(3)], "bombNotes": [bomb(2.4, column, 0) for column in range(4)]},
    "bombs all round": {"notes": between(), "bombNotes": [bomb(4, x, y) for x in range(4) for y in (0, 2)]},
    "leaning": {"notes": between(), "obstacles": [wall(3, 0.3, 0, 2), wall(4.3, 0.3, 2, 2)]},
    "weaving": {"notes": between(), "obstacles": [wall(2.5 + 0.85 * i, 0.5, 1 + i % 2, 1) for i in range(4)]},
    "ducking": {"notes": between(note(4)), "obstacles": [wall(3.5, 1, 0, 4, row=2, height=3)]},
}


@pytest.mark.parametrize("pattern", PATTERNS.values(), ids=PATTERNS)
def test_a_player_without_errors_plays_it_cleanly(play, tmp_path, pattern):
    result = play(write_map(tmp_path / "map", **pattern)).runs[0].result
    assert (result.targets["judgement"] == Judgement.GOOD).all()
    hands_cross = any(abs(one["x"] - 3 * one["c"]) > 1 for one in pattern["notes"] if one["c"] == RED)
    assert [one for one in result.incidents if not (hands_cross and one.kind == "handclap")] == []
    assert result.accuracy > 0.93


@pytest.mark.parametrize("player", [{"height_m": 1.2}, {"height_m": 2.1}, {"left_handed": True}])
def test_other_bodies_play_too(play, player):
    assert play(EXAMPLE, player=player).pass_rate == 1


@pytest.mark.parametrize("seed", range(3))
def test_motion_stays_within_the_limits_on_an_impossible_map(play, tmp_path, seed):
    folder = write_map(tmp_path / "map", **scatter(np.random.default_rng(seed), 10))
    motion = play(folder, hand_m_s=5, turn_deg_s=1500, head_m_s=1, aim_spread_m=0.1).runs[0].motion
    steps_s, places = np.diff(motion.times_s)[:, None], motion.poses[..., :3]
    speeds = np.linalg.norm(np.diff(places, axis=0), axis=-1) / steps_s
    x, y, z, w = np.moveaxis(motion.poses[:, 1:, 3:].astype(float), -1, 0)
    blades = np.stack([2 * (x * z + w * y), 2 * (y * z - w * x), 1 - 2 * (x * x + y * y)], axis=-1)
    turns = np.degrees(np.arccos((blades[1:] * blades[:-1]).sum(-1).clip(-1, 1))) / steps_s
    assert (speeds.max(axis=0) <= np.array([1, 5, 5]) * 1.001).all()
    assert 1000 < turns.max() <= 1500 * 1.001
    assert np.linalg.norm(places[:, 1:] - places[:, :1], axis=-1).max() < 1.3


def test_more_candidates_do_not_erase_the_errors(play, easy):
    assert play(easy, candidates=64).accuracy > 0.99
    few, many = (play(easy, runs=12, candidates=count, aim_spread_m=0.15).accuracy for count in (1, 64))
    assert many < 0.96
    assert many == pytest.approx(few, abs=0.015)


FAST = stream(2, 10, 0.22)
HIDDEN = [note(2 + i / 3, 1 + hand, 1, hand, (DOWN, UP)[i % 2]) for i in range(30) for hand in (RED, BLUE)]
WIDE = [note(2 + i / 3, *((0, 0, BLUE, DOWN_LEFT), (3, 2, BLUE, UP_RIGHT))[i % 2]) for i in range(30)]


@pytest.mark.parametrize(
    ("notes", "worse"),
    [
        (FAST, {"aim_spread_m": 0.06}),
        (FAST, {"timing_spread_s": 0.04}),
        (FAST, {"angle_spread_deg": 30}),
        (FAST, {"turn_deg_s": 700}),
        (FAST, {"look_ahead": 1, "reaction_s": 0.3}),
        (FAST, {"swing_size": 0.7}),
        (FAST, {"stamina_s": 1}),
        (WIDE, {"strain": {"crossing": 8}}),
        (HIDDEN, {"reaction_s": 0.45}),
        (WIDE, {"hand_m_s": 1}),
        (FAST, {"swings_per_s": 4}),
    ],
    ids=lambda value: next(iter(value)) if isinstance(value, dict) else "",
)
def test_each_cause_costs_points(play, tmp_path, notes, worse):
    folder = write_map(tmp_path / "map", notes)
    usual = {"runs": 4, "aim_spread_m": 0.025, "candidates": 1, "strain": {"fatigue": 0.1, "late_sight": 0.6}}
    assert play(folder, **usual | worse).accuracy < play(folder, **usual).accuracy - 0.005


def test_a_note_above_the_eyes_does_not_hide_the_next(play, tmp_path):
    # Each inner note is in line with the next outer one, and the hand has far to go between them.
    ways = (2, 2, BLUE, DOWN_RIGHT), (3, 2, BLUE, DOWN_LEFT)
    folder = write_map(tmp_path / "map", [note(2 + i / 3, *ways[i % 2]) for i in range(30)])
    result = play(folder, reaction_s=0.3, turn_deg_s=3200, candidates=1).runs[0].result
    assert (result.targets["judgement"] == Judgement.GOOD).all()


def test_a_short_reach_keeps_the_hands_in_and_costs_points(play, tmp_path):
    short, usual = (play(write_map(tmp_path / "map", WIDE), reach=reach) for reach in (0.2, 0.5))
    poses = short.runs[0].motion.poses[60:, :, :3]
    assert np.linalg.norm(poses[:, 2] - poses[:, 0] - (0.19, -0.23, 0), axis=1).max() < 0.2 * 1.75 + 0.03
    assert short.accuracy < usual.accuracy


def test_a_stiff_wrist_resets_where_a_supple_one_rolls(play, tmp_path):
    turns = [note(2 + i / 5, 2, 0, BLUE, (DOWN, 2, UP, 3)[i % 4]) for i in range(32)]
    supple, stiff = (play(write_map(tmp_path / "map", turns), wrist_range_deg=deg).runs[0].motion for deg in (180, 90))
    assert not np.allclose(supple.poses[:, 2, 3:], stiff.poses[:, 2, 3:], atol=0.3)


def test_the_five_players_come_out_in_order():
    for level in ghostplay.playtest(EXAMPLE, runs=8).levels:
        assert [player.name for player in level.players] == ["novice", "casual", "skilled", "expert", "elite"]
        assert (np.diff([player.accuracy for player in level.players]) > 0).all()


def test_a_target_far_out_of_reach_does_not_draw_the_head_after_it(play, tmp_path):
    chain = note(2, tb=2.1, tx=1e14, ty=0, sc=4, s=1)
    folder = write_map(tmp_path / "map", [note(2)], burstSliders=[chain], obstacles=[wall(2, 0.3, 3, 1)])
    assert np.abs(play(folder).runs[0].motion.poses[:, 0, 0]).max() < 1
