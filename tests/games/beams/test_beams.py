"""BEAMS: collisions against known geometry, reading maps, and findings."""

import json

import numpy as np
import pytest

import ghostplay
from ghostplay import Body, Motion, Player
from ghostplay_beams.collision import segment_distance_m
from ghostplay_beams.game import Beams
from ghostplay_beams.simulator import Rules
from support.maps import played

PLAYER = Player("thief", height_m=2.0)  # the head reaches 2.02 m, and the shoulders 0.26 m to each side


def write(path, lasers, level=(), **fields):
    document = {"format": "beams", "levels": [{"name": "One", "lasers": lasers, **dict(level)}], **fields}
    path.write_text(json.dumps(document), encoding="utf-8")
    return path


def read_level(folder, lasers, **fields):
    return Beams().read(write(folder / "map.json", lasers, fields)).levels[0]


def still(head=(0, 1.9, 0), seconds=4, hz=60):
    pose = [(*head, 0, 0, 0, 1)] + [(head[0] + x, head[1] - 0.5, 0.2, 0, 0, 0, 1) for x in (-0.1, 0.1)]
    return Motion(np.arange(seconds * hz) / hz, [pose] * seconds * hz)


@pytest.fixture
def play(tmp_path):
    def result(lasers, motion, **level):
        return played(Rules(), read_level(tmp_path, lasers, **level), motion, PLAYER)

    return result


@pytest.mark.parametrize(
    ("laser", "head", "is_clear"),
    [
        ({"height_m": 2.04}, (0, 1.9, 0), True),
        ({"height_m": 2.02}, (0, 1.9, 0), False),
        ({"height_m": 1.4}, (0, 1.25, 0), True),
        ({"height_m": 0.3}, (0, 1.9, 0), True),  # stepped over
        ({"height_m": 0.4}, (0, 1.9, 0), False),
        ({"height_m": 1, "tilt_deg": 90, "side_m": 0.28}, (0, 1.9, 0), True),
        ({"height_m": 1, "tilt_deg": 90, "side_m": 0.26}, (0, 1.9, 0), False),
        ({"height_m": 1.7, "tilt_deg": 45}, (0.7, 1.9, 0), True),  # it rises to the right
        ({"height_m": 1.7, "tilt_deg": 45}, (-0.7, 1.9, 0), False),
    ],
)
def test_a_laser_scores_only_if_it_misses_the_inferred_body(play, laser, head, is_clear):
    assert play([{"time_s": 2, **laser}], still(head)).score == is_clear


def test_a_turned_laser_reaches_one_side_later(play):
    """At 45 degrees it is 0.9 m farther off at x = 0.9, which is 0.15 s."""
    times_s = [
        play([{"time_s": 2, "height_m": 1.9, "turn_deg": 45}], still((x, 1.9, 0))).targets["judged_s"][0]
        for x in (-0.9, 0.9)
    ]
    assert times_s == pytest.approx([1.85, 2.15], abs=0.01)


def test_a_fast_laser_does_not_slip_between_frames(play):
    assert play([{"time_s": 2.017, "height_m": 0.6}], still(hz=30), speed_m_s=30).score == 0


def test_five_touches_in_a_row_fail(play):
    result = play([{"time_s": 0.5 + n / 2, "height_m": 1.5 if n else 2.5} for n in range(6)], still())
    assert result.energy[:, 1] == pytest.approx([1, 1, 0.8, 0.6, 0.4, 0.2, 0])
    assert result.score == 1
    assert result.max_score == 6
    assert result.failed_s == 3


def test_a_trackers_body_counts_in_place_of_the_inferred_one(play):
    motion = still()
    lasers = [{"time_s": 2, "height_m": 1, "tilt_deg": 90, "side_m": 0.6}]
    poses = np.tile([(0, 1, 0, 0, 0, 0, 1), (0.7, 0.5, 0, 0, 0, 0, 1)], (len(motion), 1, 1))
    kicking = Motion(motion.times_s, motion.poses, body=Body(joints=("hip", "foot"), parents=(-1, 0), poses=poses))
    assert play(lasers, motion).score == 1
    assert play(lasers, kicking).score == 0


def test_distances_between_segments_agree_with_a_brute_force_search():
    fractions = np.linspace(0, 1, 301)[:, None]
    for index, (offset, first, second) in enumerate(np.random.default_rng(0).normal(size=(30, 3, 3))):
        second *= index % 5  # so that some have no length
        distances_m = np.linalg.norm((offset + fractions * first)[:, None] - fractions * second, axis=-1)
        distance_m = segment_distance_m(tuple(offset), tuple(first), tuple(second))
        assert distance_m == pytest.approx(distances_m.min(), abs=0.02)


@pytest.mark.parametrize(("gap_s", "cause"), [(0, "no place to stand"), (0.1, "the body has 0.10 s"), (1.0, None)])
def test_two_lasers_with_opposite_gaps_are_unavoidable_without_time_to_cross(tmp_path, gap_s, cause):
    """The first leaves room only at the far right, and the second only at the far left."""
    lasers = [{"time_s": 2 + at_s, "height_m": 0.68, "tilt_deg": tilt} for at_s, tilt in ((0, 12), (gap_s, -12))]
    suspects = Beams().suspects(read_level(tmp_path, lasers))
    assert [cause in suspect.cause for suspect in suspects if suspect.kind == "unavoidable"] == (
        [True] if cause else []
    )


@pytest.mark.parametrize(("gap_s", "kinds"), [(0.1, ["too tight"]), (2.0, [])])
def test_a_passage_that_only_the_fastest_get_through_is_too_tight(tmp_path, gap_s, kinds):
    lasers = [{"time_s": 2 + at_s, "height_m": 0.8, "tilt_deg": tilt} for at_s, tilt in ((0, 12), (gap_s, -12))]
    assert [suspect.kind for suspect in Beams().suspects(read_level(tmp_path, lasers))] == kinds


def test_a_physical_body_steps_clear_of_an_upright_laser(tmp_path):
    lasers = [
        {"time_s": at_s, "height_m": 1, "tilt_deg": 90, "side_m": side_m} for at_s, side_m in ((3, -0.1), (6, 0.3))
    ]
    run = ghostplay.play(write(tmp_path / "map.json", lasers), player="elite", tracker="phc")
    assert run.result.score == 2
    assert run.result.failed_s is None


def test_the_examples_low_laser_is_its_only_error():
    findings = [finding for level in ghostplay.playtest(Beams.example).levels for finding in level.findings]
    (error,) = [finding for finding in findings if finding.severity == ghostplay.Severity.ERROR]
    assert error.kind == "unavoidable"
    assert error.start_s == 19


def test_even_an_elite_player_starts_to_squat_early(tmp_path):
    path = write(tmp_path / "map.json", [{"time_s": 4, "height_m": 1.4}])
    motion = ghostplay.playtest(path, players=["elite"], runs=1).levels[0].players[0].runs[0].motion
    upright_m, early_m = np.interp([2.5, 3.4], motion.times_s, motion.poses[:, 0, 1])
    assert early_m < upright_m - 0.15


def test_a_physical_body_ducks_a_high_laser_but_not_a_low_one(tmp_path):
    path = write(tmp_path / "map.json", [{"time_s": 2, "height_m": 1.5}, {"time_s": 4, "height_m": 0.8}])
    (player,) = ghostplay.playtest(path, players=["elite"], runs=1, tracker="phc").levels[0].players
    assert player.target_scores.tolist() == [1, 0]


@pytest.mark.parametrize(
    ("laser", "fields", "message"),
    [
        ({"time_s": 1, "heigth_m": 1}, {}, "One: laser 1: has the key 'heigth_m'"),
        ({"time_s": 1}, {}, "needs a time_s and a height_m"),
        ({"time_s": 1, "height_m": 150}, {}, "height_m must be from 0 to 3, not 150"),
        ({"time_s": 1, "height_m": 1}, {"version": 2}, "format 2 is newer"),
    ],
)
def test_a_bad_map_gets_one_message(cli, tmp_path, laser, fields, message):
    assert message in cli("inspect", write(tmp_path / "map.json", [laser], **fields)).refusal()
