"""The swing planner on Beat Saber maps: what it can play, how it moves, and what causes its errors.

A pattern is a dict of a v3 map's lists, such as `notes` and `bombNotes`. A beat lasts one second.
"""

import numpy as np
import pytest
import yaml

import ghostplay
from ghostplay import Judgement, Part
from support.maps import (
    ANY,
    BLUE,
    DOWN,
    DOWN_LEFT,
    DOWN_RIGHT,
    EXAMPLE,
    LEFT,
    RED,
    RIGHT,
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
    """Return a function that playtests a map with a player whose only errors are those of the given settings."""

    def playtest(folder, runs=1, body=None, **settings):
        player = {"settings": {"planner": settings}} | (body or {})
        registry = {"players": {"test": player}, "games": {"beatsaber": {"rating": {"players": []}}}}
        (tmp_path / "registry.yaml").write_text(yaml.safe_dump(registry), encoding="utf-8")
        return ghostplay.playtest(folder, players=["test"], runs=runs).levels[-1].players[0]

    return playtest


def padded(*notes):
    """Return the notes with a plain one at 2 s before them, and another at 6 s after them."""
    return [note(2), *notes, note(6, direction=UP)]


PATTERNS = {
    "every direction in every cell": {
        "notes": [note(2 + i / 2, i % 4, i // 4 % 3, i // 12 % 2, i % 9) for i in range(216)]
    },
    "a stream": {"notes": stream(2, 8, 0.2)},
    "one hand's dot above the other's": {"notes": [note(3, 2, 0, BLUE, ANY), note(3, 2, 1, RED, ANY)]},
    "a tower": {"notes": padded(*(note(4, 3, row) for row in range(3)))},
    "a slanted window": {"notes": padded(note(4, 1, 2), note(4, 2, 0))},
    "a slider": {"notes": padded(*(note(4 + i / 25, 3, 2 - i, direction=ANY if i else DOWN) for i in range(3)))},
    "dots": {"notes": [note(2 + i / 4, i * 3 % 4, i % 3, i % 2, ANY) for i in range(24)]},
    "a chain": {"notes": [note(2, 3, 2)], "burstSliders": [note(2, 3, 2, tb=2.08, tx=3, ty=0, sc=5, s=1)]},
    "a bomb reset": {"notes": [note(2), note(3)], "bombNotes": [bomb(2.4, column, 0) for column in range(4)]},
    "bombs all round": {"notes": padded(), "bombNotes": [bomb(4, x, y) for x in range(4) for y in (0, 2)]},
    "leaning": {"notes": padded(), "obstacles": [wall(3, 0.3, 0, 2), wall(4.3, 0.3, 2, 2)]},
    "weaving": {"notes": padded(), "obstacles": [wall(2.5 + 0.85 * i, 0.5, 1 + i % 2, 1) for i in range(4)]},
    "ducking": {"notes": padded(note(4)), "obstacles": [wall(3.5, 1, 0, 4, row=2, height=3)]},
}


@pytest.mark.parametrize("pattern", PATTERNS.values(), ids=PATTERNS)
def test_a_player_without_errors_plays_each_pattern_cleanly(play, tmp_path, pattern):
    result = play(write_map(tmp_path / "map", **pattern)).runs[0].result
    assert (result.targets["judgement"] == Judgement.GOOD).all()
    has_crossover = any(item["c"] == RED and item["x"] > 1 for item in pattern["notes"])
    allowed_kinds = {"handclap"} if has_crossover else set()
    assert [incident for incident in result.incidents if incident.kind not in allowed_kinds] == []
    assert result.accuracy > 0.93


@pytest.mark.parametrize("body", [{"height_m": 1.2}, {"height_m": 2.1}, {"left_handed": True}])
def test_short_tall_and_left_handed_players_pass(play, body):
    assert play(EXAMPLE, body=body).pass_rate == 1


@pytest.mark.parametrize("seed", range(3))
def test_motion_stays_within_the_limits_on_an_impossible_map(play, tmp_path, seed):
    folder = write_map(tmp_path / "map", **scatter(np.random.default_rng(seed), 10))
    motion = play(folder, hand_m_s=5, turn_deg_s=1500, head_m_s=1, aim_spread_m=0.1).runs[0].motion
    steps_s = np.diff(motion.times_s)[:, None]
    positions = motion.poses[..., :3]
    speeds_m_s = np.linalg.norm(np.diff(positions, axis=0), axis=-1) / steps_s
    x, y, z, w = np.moveaxis(motion.poses[:, 1:, 3:].astype(float), -1, 0)
    blades = np.stack([2 * (x * z + w * y), 2 * (y * z - w * x), 1 - 2 * (x * x + y * y)], axis=-1)
    rates_deg_s = np.degrees(np.arccos((blades[1:] * blades[:-1]).sum(-1).clip(-1, 1))) / steps_s
    hand_to_head_m = np.linalg.norm(positions[:, 1:] - positions[:, :1], axis=-1)
    assert (speeds_m_s.max(axis=0) <= np.array([1, 5, 5]) * 1.001).all()
    assert 1000 < rates_deg_s.max() <= 1500 * 1.001
    assert hand_to_head_m.max() < 1.3


def test_more_candidates_do_not_remove_the_errors(play, easy):
    assert play(easy, candidates=64).accuracy > 0.99
    with_one = play(easy, runs=12, candidates=1, aim_spread_m=0.15).accuracy
    with_many = play(easy, runs=12, candidates=64, aim_spread_m=0.15).accuracy
    assert with_many < 0.96
    assert with_many == pytest.approx(with_one, abs=0.015)


FAST = stream(2, 10, 0.22)
VISION_BLOCKS = [note(2 + i / 3, 1 + hand, 1, hand, (DOWN, UP)[i % 2]) for i in range(30) for hand in (RED, BLUE)]
WIDE = [note(2 + i / 3, *((0, 0, BLUE, DOWN_LEFT), (3, 2, BLUE, UP_RIGHT))[i % 2]) for i in range(30)]


@pytest.mark.parametrize(
    ("notes", "weakness"),
    [
        (FAST, {"aim_spread_m": 0.06}),
        (FAST, {"timing_spread_s": 0.04}),
        (FAST, {"angle_spread_deg": 30}),
        (FAST, {"turn_deg_s": 700}),
        (FAST, {"look_ahead": 1, "reaction_s": 0.3}),
        (FAST, {"swing_size": 0.7}),
        (FAST, {"stamina_s": 1}),
        (WIDE, {"strain": {"crossing": 8}}),
        (VISION_BLOCKS, {"reaction_s": 0.45}),
        (WIDE, {"hand_m_s": 1}),
        (FAST, {"swings_per_s": 4}),
    ],
    ids=lambda value: next(iter(value)) if isinstance(value, dict) else "",
)
def test_each_weakness_costs_points(play, tmp_path, notes, weakness):
    folder = write_map(tmp_path / "map", notes)
    baseline = {"runs": 4, "aim_spread_m": 0.025, "candidates": 1, "strain": {"fatigue": 0.1, "late_sight": 0.6}}
    assert play(folder, **baseline | weakness).accuracy < play(folder, **baseline).accuracy - 0.005


def test_a_note_above_the_eyes_does_not_hide_the_next(play, tmp_path):
    # Each inner note is in line with the next outer one, and the hand has far to go between them.
    alternating = (2, 2, BLUE, DOWN_RIGHT), (3, 2, BLUE, DOWN_LEFT)
    folder = write_map(tmp_path / "map", [note(2 + i / 3, *alternating[i % 2]) for i in range(30)])
    result = play(folder, reaction_s=0.3, turn_deg_s=3200, candidates=1).runs[0].result
    assert (result.targets["judgement"] == Judgement.GOOD).all()


def test_a_short_reach_limits_the_hands_and_costs_points(play, tmp_path):
    folder = write_map(tmp_path / "map", WIDE)
    short = play(folder, reach=0.2)
    normal = play(folder, reach=0.5)
    positions = short.runs[0].motion.poses[60:, :, :3]
    shoulder_to_hand = positions[:, Part.RIGHT] - positions[:, Part.HEAD] - (0.19, -0.23, 0)
    assert np.linalg.norm(shoulder_to_hand, axis=1).max() < 0.2 * 1.75 + 0.03
    assert short.accuracy < normal.accuracy


def test_the_wrists_range_changes_its_rotation_on_right_angle_turns(play, tmp_path):
    notes = [note(2 + i / 5, 2, 0, BLUE, (DOWN, LEFT, UP, RIGHT)[i % 4]) for i in range(32)]
    folder = write_map(tmp_path / "map", notes)
    flexible = play(folder, wrist_range_deg=180).runs[0].motion
    stiff = play(folder, wrist_range_deg=90).runs[0].motion
    assert not np.allclose(flexible.poses[:, Part.RIGHT, 3:], stiff.poses[:, Part.RIGHT, 3:], atol=0.3)


def test_accuracy_rises_from_novice_to_elite():
    for level in ghostplay.playtest(EXAMPLE, runs=8).levels:
        assert [player.name for player in level.players] == ["novice", "casual", "skilled", "expert", "elite"]
        assert (np.diff([player.accuracy for player in level.players]) > 0).all()


def test_the_head_does_not_follow_a_target_far_out_of_reach(play, tmp_path):
    chain = note(2, tb=2.1, tx=1e14, ty=0, sc=4, s=1)
    folder = write_map(tmp_path / "map", [note(2)], burstSliders=[chain], obstacles=[wall(2, 0.3, 3, 1)])
    assert np.abs(play(folder).runs[0].motion.poses[:, Part.HEAD, 0]).max() < 1
