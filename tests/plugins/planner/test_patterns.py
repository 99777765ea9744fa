"""The patterns that mappers call ordinary, played with the limits of a casual player."""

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

REPEATS, EVERY_S = 8, 3
CASUAL = {"turn_deg_s": 2100, "hand_m_s": 8, "head_m_s": 1.8, "reaction_s": 0.28, "look_ahead": 3.5, "swing_size": 1.4}
ERRORS = {"aim_spread_m": 0.1, "timing_spread_s": 0.015, "angle_spread_deg": 6}


def both(beat, direction, row=0):
    return [note(beat, 1 + hand, row, hand, direction) for hand in (RED, BLUE)]


def swing(*cells, gap_s=0.0):
    """Blue goes up, takes the cells (column, row, direction) in one swing from 1 s on, and goes up again."""
    notes = [note(1 + i * gap_s, column, row, BLUE, way) for i, (column, row, way) in enumerate(cells)]
    return {"notes": [note(0.5, direction=UP), *notes, note(notes[-1]["b"] + 0.5, direction=UP)]}


def reset(gap_s, bombs_s, direction=DOWN, row=0):
    notes = both(0.5, direction, row) + both(0.5 + gap_s, direction, row)
    return {"notes": notes, "bombNotes": [bomb(0.5 + bombs_s, column, row) for column in range(4)]}


def chain(head, column, row):
    return head | {"tb": head["b"] + 0.06, "tx": column, "ty": row, "sc": 5, "s": 1}


ORDINARY = {
    "a stack": swing((2, 1, DOWN), (2, 0, DOWN)),
    "a tower": swing((3, 2, DOWN), (3, 1, DOWN), (3, 0, DOWN)),
    "a window": swing((3, 2, DOWN), (3, 0, DOWN)),
    "a slanted window": swing((2, 2, DOWN), (3, 0, DOWN)),
    "a slider": swing((3, 2, DOWN), (3, 1, ANY), (3, 0, ANY), gap_s=0.03),
    "a slow slider": swing((3, 2, DOWN), (3, 0, DOWN), gap_s=0.16),
    "a slow slider of dots": swing((3, 2, DOWN), (3, 1, ANY), (3, 0, ANY), gap_s=0.11),
    "a bent slider": swing((3, 2, DOWN), (3, 1, ANY), (2, 0, ANY), gap_s=0.04),
    "a curved slider": swing((2, 2, DOWN_RIGHT), (3, 1, DOWN), (2, 0, DOWN_LEFT), gap_s=0.06),
    "a slider round a corner": swing((3, 2, DOWN), (3, 1, DOWN), (2, 0, DOWN_LEFT), (1, 0, LEFT), gap_s=0.05),
    "a quick paul": swing(*[(2, 0, DOWN)] * 5, gap_s=0.03),
    "a long paul": swing(*[(3, 1, DOWN)] * 8, gap_s=0.0625),
    "a chain": swing((3, 2, DOWN)) | {"burstSliders": [chain(note(1, 3, 2), 3, 0)]},
    "a curved chain": swing((3, 2, DOWN)) | {"burstSliders": [chain(note(1, 3, 2), 1, 0)]},
    "a chain with no head": {
        "notes": [note(0.6, direction=UP), note(1.4, 3, direction=UP)],
        "burstSliders": [chain(note(1, 3, 2), 3, 0)],
    },
    "a slow reset": {"notes": both(0.5, DOWN) + both(1.2, DOWN)},
    "a bomb reset": reset(1, 0.75),
    "a quick bomb reset": reset(0.6, 0.4),
    "an early bomb reset": reset(0.8, 0.4),
    "a bomb reset from above": reset(1, 0.7, UP, 2),
    "a crouch wall": {"notes": both(0.2, DOWN), "obstacles": [wall(1.2, 1, 0, 4, row=2, height=3)]},
    "notes under a crouch wall": {
        "notes": both(0.5, DOWN) + both(1.2, UP) + both(1.7, DOWN),
        "obstacles": [wall(1, 1, 0, 4, row=2, height=3)],
    },
    "dodge walls": {
        "notes": [note(0.8, 3), note(2.3, 0, colour=RED)],
        "obstacles": [wall(0.5, 0.6, 0, 2), wall(2, 0.6, 2, 2)],
    },
}
CROSSING = {
    "a crossover": [note(1, 2, 0, RED, DOWN), note(1, 1, 0, BLUE, DOWN), *both(1.5, UP)],
    "a wide crossover": [note(1, 3, 1, RED, DOWN_RIGHT), note(1, 0, 1, BLUE, UP_LEFT)],
    "scissors": [note(1, 1, 0, RED, RIGHT), note(1, 2, 1, BLUE, LEFT)],
    "an inward double": [note(1, 0, 0, RED, UP_RIGHT), note(1, 3, 0, BLUE, UP_LEFT)],
    "one over the other": [note(1, 2, 2, RED, RIGHT), note(1, 2, 0, BLUE, LEFT)],
    "an outward double": [note(1, 0, 1, RED, LEFT), note(1, 3, 1, BLUE, RIGHT)],
}


def repeated(folder, lists):
    def later(one, by_s):
        return one | {key: one[key] + by_s for key in ("b", "tb") if key in one}

    starts_s = 2 + 1.003 * EVERY_S * np.arange(REPEATS)  # each at another place between two frames
    return write_map(folder, **{key: [later(one, s) for s in starts_s for one in own] for key, own in lists.items()})


@pytest.fixture
def play(tmp_path):
    def run(lists, runs=1, **planner):
        own = {"settings": {"planner": CASUAL | planner}}
        registry = {"players": {"test": own}, "games": {"beatsaber": {"rating": {"players": []}}}}
        (tmp_path / "registry.yaml").write_text(yaml.safe_dump(registry), encoding="utf-8")
        return ghostplay.playtest(repeated(tmp_path / "map", lists), players=["test"], runs=runs).levels[0].players[0]

    return run


def failed_share(player):
    return np.mean([run.result.targets["judgement"] != Judgement.GOOD for run in player.runs])


def incidents(player):
    return [one.kind for run in player.runs for one in run.result.incidents]


@pytest.mark.parametrize("pattern", ORDINARY.values(), ids=ORDINARY)
def test_an_ordinary_pattern_is_played_cleanly_at_the_first_try(play, pattern):
    player = play(pattern, candidates=1)
    assert (failed_share(player), incidents(player)) == (0, [])
    assert player.accuracy > 0.88


@pytest.mark.parametrize("pattern", ORDINARY.values(), ids=ORDINARY)
def test_ordinary_errors_seldom_spoil_it(play, pattern):
    player = play(pattern, runs=4, **ERRORS)
    assert failed_share(player) < 0.04
    assert len(incidents(player)) < 0.1 * 4 * REPEATS


@pytest.mark.parametrize(
    "fault",
    [
        {"notes": [note(1 + i * 0.14) for i in range(5)]},
        {"notes": stream(1, 2, 0.05)},
        {"notes": both(0.2, DOWN), "obstacles": [wall(1, 0.3, 0, 3), wall(1.35, 0.3, 1, 3)]},
    ],
    ids=["a quick reset", "a stream beyond any hand", "walls from side to side"],
)
def test_a_true_fault_still_costs(play, fault):
    assert play(fault, runs=4, **ERRORS).accuracy < 0.8


def test_a_bomb_in_the_swing_costs_points(play):
    notes = {"notes": [note(1, 3, 1)]}
    plain, mined = (play(lists, runs=4, **ERRORS) for lists in (notes, notes | {"bombNotes": [bomb(1, 3, 0)]}))
    assert mined.accuracy < plain.accuracy - 0.02


def forearms_apart_m(motion):
    """The least distance between points on the outer halves of the lines from the shoulders to the hands."""
    places = motion.poses[..., :3]
    places = np.concatenate([places[:-1] + share * np.diff(places, axis=0) for share in (0, 1 / 3, 2 / 3)])
    shoulders = places[:, :1] + np.array([(-0.19, -0.23, 0), (0.19, -0.23, 0)])
    left, right = np.linspace((shoulders + places[:, 1:]) / 2, places[:, 1:], 12).transpose(2, 0, 1, 3)
    return np.linalg.norm(left[:, None] - right, axis=-1).min()


@pytest.mark.parametrize("notes", CROSSING.values(), ids=CROSSING)
def test_the_arms_do_not_pass_through_each_other(play, notes):
    player = play({"notes": notes})
    assert (failed_share(player), incidents(player)) == (0, [])
    assert forearms_apart_m(player.runs[0].motion) > 0.05


def test_the_hands_swing_in_arcs_and_span_what_peoples_do(play):
    """The ranges are those of 21 human plays."""
    cells = [(0, 0, DOWN_LEFT), (1, 2, UP), (1, 0, DOWN), (0, 1, UP_LEFT), (2, 0, DOWN_RIGHT), (0, 2, UP_LEFT)]
    mirrored = {DOWN_LEFT: DOWN_RIGHT, DOWN_RIGHT: DOWN_LEFT, UP_LEFT: UP_RIGHT, UP: UP, DOWN: DOWN}
    notes = [note(i / 2, column, row, RED, way) for i, (column, row, way) in enumerate(cells)]
    notes += [note(one["b"] + 0.25, 3 - one["x"], one["y"], BLUE, mirrored[one["d"]]) for one in notes]
    places = play({"notes": notes}, hand_m_s=12, turn_deg_s=4600).runs[0].motion.poses[..., :3]
    sideways, upwards, depth = np.ptp(np.percentile(places[:, 1:] - places[:, :1], [2, 98], axis=0), axis=0).mean(0)
    assert 0.25 < sideways < 1.13
    assert 0.79 < upwards < 1.17
    assert 0.44 < depth < 0.87


def test_the_hands_go_down_with_a_crouch(play):
    under = {"notes": stream(1.2, 2, 0.4)}
    upright, crouched = (
        np.percentile(play(lists).runs[0].motion.poses[:, 1:, 1], 10)
        for lists in (under, under | {"obstacles": [wall(1, 1.2, 0, 4, row=2, height=3)]})
    )
    assert crouched < upright - 0.15
