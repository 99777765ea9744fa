"""The planner on Beat Saber patterns that mappers consider ordinary, with the physical limits of a casual player.

A pattern is a dict of a v3 map's lists, such as `notes` and `bombNotes`. A beat lasts one second.
"""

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
    LEFT,
    RED,
    RIGHT,
    UP,
    UP_LEFT,
    UP_RIGHT,
    bomb,
    note,
    stream,
    wall,
    write_map,
)

REPEATS = 8
REPEAT_INTERVAL_S = 3
CASUAL = {"turn_deg_s": 2100, "hand_m_s": 8, "head_m_s": 1.8, "reaction_s": 0.28, "look_ahead": 3.5, "swing_size": 1.4}
ERRORS = {"aim_spread_m": 0.1, "timing_spread_s": 0.015, "angle_spread_deg": 6}


def double(beat, direction, row=0):
    """Return a note for each hand, side by side."""
    return [note(beat, 1 + hand, row, hand, direction) for hand in (RED, BLUE)]


def one_swing(*cells, gap_s=0.0):
    """Return a pattern of blue notes: an up swing, one swing through the (column, row, direction) cells, and an up."""
    notes = [note(1 + i * gap_s, column, row, BLUE, direction) for i, (column, row, direction) in enumerate(cells)]
    return {"notes": [note(0.5, direction=UP), *notes, note(notes[-1]["b"] + 0.5, direction=UP)]}


def bomb_reset(gap_s, bomb_delay_s, direction=DOWN, row=0):
    """Return a pattern of two doubles in one direction, with a row of bombs between them."""
    notes = double(0.5, direction, row) + double(0.5 + gap_s, direction, row)
    return {"notes": notes, "bombNotes": [bomb(0.5 + bomb_delay_s, column, row) for column in range(4)]}


def chain(head, tail_column, tail_row):
    return head | {"tb": head["b"] + 0.06, "tx": tail_column, "ty": tail_row, "sc": 5, "s": 1}


ORDINARY = {
    "a stack": one_swing((2, 1, DOWN), (2, 0, DOWN)),
    "a tower": one_swing((3, 2, DOWN), (3, 1, DOWN), (3, 0, DOWN)),
    "a window": one_swing((3, 2, DOWN), (3, 0, DOWN)),
    "a slanted window": one_swing((2, 2, DOWN), (3, 0, DOWN)),
    "a slider": one_swing((3, 2, DOWN), (3, 1, ANY), (3, 0, ANY), gap_s=0.03),
    "a slow slider": one_swing((3, 2, DOWN), (3, 0, DOWN), gap_s=0.16),
    "a slow slider of dots": one_swing((3, 2, DOWN), (3, 1, ANY), (3, 0, ANY), gap_s=0.11),
    "a bent slider": one_swing((3, 2, DOWN), (3, 1, ANY), (2, 0, ANY), gap_s=0.04),
    "a curved slider": one_swing((2, 2, DOWN_RIGHT), (3, 1, DOWN), (2, 0, DOWN_LEFT), gap_s=0.06),
    "a slider round a corner": one_swing((3, 2, DOWN), (3, 1, DOWN), (2, 0, DOWN_LEFT), (1, 0, LEFT), gap_s=0.05),
    "a fast paul": one_swing(*[(2, 0, DOWN)] * 5, gap_s=0.03),
    "a long paul": one_swing(*[(3, 1, DOWN)] * 8, gap_s=0.0625),
    "a chain": one_swing((3, 2, DOWN)) | {"burstSliders": [chain(note(1, 3, 2), 3, 0)]},
    "a curved chain": one_swing((3, 2, DOWN)) | {"burstSliders": [chain(note(1, 3, 2), 1, 0)]},
    "a chain with no head": {
        "notes": [note(0.6, direction=UP), note(1.4, 3, direction=UP)],
        "burstSliders": [chain(note(1, 3, 2), 3, 0)],
    },
    "a slow reset": {"notes": double(0.5, DOWN) + double(1.2, DOWN)},
    "a bomb reset": bomb_reset(1, 0.75),
    "a fast bomb reset": bomb_reset(0.6, 0.4),
    "an early bomb reset": bomb_reset(0.8, 0.4),
    "a bomb reset from above": bomb_reset(1, 0.7, UP, 2),
    "a crouch wall": {"notes": double(0.2, DOWN), "obstacles": [wall(1.2, 1, 0, 4, row=2, height=3)]},
    "notes under a crouch wall": {
        "notes": double(0.5, DOWN) + double(1.2, UP) + double(1.7, DOWN),
        "obstacles": [wall(1, 1, 0, 4, row=2, height=3)],
    },
    "dodge walls": {
        "notes": [note(0.8, 3), note(2.3, 0, colour=RED)],
        "obstacles": [wall(0.5, 0.6, 0, 2), wall(2, 0.6, 2, 2)],
    },
}
CROSSING = {
    "a crossover": [note(1, 2, 0, RED, DOWN), note(1, 1, 0, BLUE, DOWN), *double(1.5, UP)],
    "a wide crossover": [note(1, 3, 1, RED, DOWN_RIGHT), note(1, 0, 1, BLUE, UP_LEFT)],
    "scissors": [note(1, 1, 0, RED, RIGHT), note(1, 2, 1, BLUE, LEFT)],
    "an inward double": [note(1, 0, 0, RED, UP_RIGHT), note(1, 3, 0, BLUE, UP_LEFT)],
    "one over the other": [note(1, 2, 2, RED, RIGHT), note(1, 2, 0, BLUE, LEFT)],
    "an outward double": [note(1, 0, 1, RED, LEFT), note(1, 3, 1, BLUE, RIGHT)],
}


def write_repeated(folder, pattern):
    """Write a map in which a pattern occurs REPEATS times, each at another phase between two frames."""

    def delayed(item, delay_s):
        return item | {key: item[key] + delay_s for key in ("b", "tb") if key in item}

    starts_s = 2 + 1.003 * REPEAT_INTERVAL_S * np.arange(REPEATS)
    repeated = {}
    for key, items in pattern.items():
        repeated[key] = [delayed(item, start_s) for start_s in starts_s for item in items]
    return write_map(folder, **repeated)


@pytest.fixture
def play(tmp_path):
    """Return a function that playtests a pattern with CASUAL and any other settings, and gives the player's results."""

    def playtest(pattern, runs=1, **settings):
        player = {"settings": {"planner": CASUAL | settings}}
        registry = {"players": {"test": player}, "games": {"beatsaber": {"rating": {"players": []}}}}
        (tmp_path / "registry.yaml").write_text(yaml.safe_dump(registry), encoding="utf-8")
        folder = write_repeated(tmp_path / "map", pattern)
        return ghostplay.playtest(folder, players=["test"], runs=runs).levels[0].players[0]

    return playtest


def failure_rate(player):
    return np.mean([run.result.targets["judgement"] != Judgement.GOOD for run in player.runs])


def incident_kinds(player):
    return [incident.kind for run in player.runs for incident in run.result.incidents]


@pytest.mark.parametrize("pattern", ORDINARY.values(), ids=ORDINARY)
def test_an_ordinary_pattern_is_played_cleanly_with_one_candidate(play, pattern):
    player = play(pattern, candidates=1)
    assert failure_rate(player) == 0
    assert incident_kinds(player) == []
    assert player.accuracy > 0.88


@pytest.mark.parametrize("pattern", ORDINARY.values(), ids=ORDINARY)
def test_an_ordinary_pattern_is_seldom_failed_with_ordinary_errors(play, pattern):
    player = play(pattern, runs=4, **ERRORS)
    assert failure_rate(player) < 0.04
    assert len(incident_kinds(player)) < 0.1 * 4 * REPEATS


@pytest.mark.parametrize(
    "pattern",
    [
        {"notes": [note(1 + i * 0.14) for i in range(5)]},
        {"notes": stream(1, 2, 0.05)},
        {"notes": double(0.2, DOWN), "obstacles": [wall(1, 0.3, 0, 3), wall(1.35, 0.3, 1, 3)]},
    ],
    ids=["a fast reset", "an impossibly fast stream", "walls from side to side"],
)
def test_an_unplayable_pattern_costs_points(play, pattern):
    assert play(pattern, runs=4, **ERRORS).accuracy < 0.8


def test_a_bomb_in_the_swing_costs_points(play):
    pattern = {"notes": [note(1, 3, 1)]}
    without_bomb = play(pattern, runs=4, **ERRORS)
    with_bomb = play(pattern | {"bombNotes": [bomb(1, 3, 0)]}, runs=4, **ERRORS)
    assert with_bomb.accuracy < without_bomb.accuracy - 0.02


def min_forearm_gap_m(motion):
    """Return the closest approach of the forearms, taken as the outer halves of the lines from shoulder to hand."""
    frames = motion.poses[..., :3]
    positions = np.concatenate([frames[:-1] + fraction * np.diff(frames, axis=0) for fraction in (0, 1 / 3, 2 / 3)])
    hands = positions[:, 1:]
    shoulders = positions[:, :1] + np.array([(-0.19, -0.23, 0), (0.19, -0.23, 0)])
    elbows = (shoulders + hands) / 2
    left, right = np.linspace(elbows, hands, 12).transpose(2, 0, 1, 3)  # each is (points, times, 3)
    return np.linalg.norm(left[:, None] - right, axis=-1).min()


@pytest.mark.parametrize("notes", CROSSING.values(), ids=CROSSING)
def test_the_arms_do_not_pass_through_each_other(play, notes):
    player = play({"notes": notes})
    assert failure_rate(player) == 0
    assert incident_kinds(player) == []
    assert min_forearm_gap_m(player.runs[0].motion) > 0.05


def test_the_hands_range_of_motion_is_like_peoples(play):
    """The bounds are those of 21 human plays."""
    cells = [(0, 0, DOWN_LEFT), (1, 2, UP), (1, 0, DOWN), (0, 1, UP_LEFT), (2, 0, DOWN_RIGHT), (0, 2, UP_LEFT)]
    mirrored = {DOWN_LEFT: DOWN_RIGHT, DOWN_RIGHT: DOWN_LEFT, UP_LEFT: UP_RIGHT, UP: UP, DOWN: DOWN}
    reds = [note(i / 2, column, row, RED, direction) for i, (column, row, direction) in enumerate(cells)]
    blues = [note(red["b"] + 0.25, 3 - red["x"], red["y"], BLUE, mirrored[red["d"]]) for red in reds]
    positions = play({"notes": reds + blues}, hand_m_s=12, turn_deg_s=4600).runs[0].motion.poses[..., :3]
    hands_from_head = positions[:, 1:] - positions[:, :1]
    low, high = np.percentile(hands_from_head, [2, 98], axis=0)
    width_m, height_m, depth_m = (high - low).mean(axis=0)
    assert 0.25 < width_m < 1.13
    assert 0.79 < height_m < 1.17
    assert 0.44 < depth_m < 0.87


def test_the_hands_go_down_with_a_crouch(play):
    def low_hand_height_m(pattern):
        return np.percentile(play(pattern).runs[0].motion.poses[:, 1:, 1], 10)

    upright = {"notes": stream(1.2, 2, 0.4)}
    crouched = upright | {"obstacles": [wall(1, 1.2, 0, 4, row=2, height=3)]}
    assert low_hand_height_m(crouched) < low_hand_height_m(upright) - 0.15
