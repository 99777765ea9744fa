"""Scores against known values, for a player as tall as the editor's figure."""

import json

import numpy as np
import pytest
from hypothesis import given, settings, strategies as st

import ghostplay as gp
from ghostplay.testing import check_plugin
from ghostplay_ohshape.dance import CODE
from ghostplay_ohshape.game import OhShape
from ghostplay_ohshape.rules import Rules

PLAYER = gp.Player("dancer", height_m=1.75)
HEAD = 0, 1.65
DOWN = (-0.32, 0.71), (0.32, 0.71)  # both hands


@pytest.fixture(scope="module")
def song(tmp_path_factory):
    def write(*objects):
        path = tmp_path_factory.mktemp("song") / "a.yml"
        sequence = [{"second": time_s, "obj": code} for time_s, code in objects]
        path.write_text(json.dumps({"speed": 30, "levels": [{"sequence": sequence}]}), encoding="utf-8")
        return path

    return write


def play(path, head, left, right, forward_m_s=0.0):
    """Hold the head and hands at these positions for five seconds, with the hands moving forward, and score that."""
    times_s = np.arange(300) / 60
    poses = np.zeros((300, 3, 7))
    poses[..., :2] = head, left, right
    poses[..., 6] = 1
    poses[:, 1:, 2] = forward_m_s * times_s[:, None]
    state = Rules().start(OhShape().read(path).levels[0], PLAYER)
    Rules().advance(state, gp.Motion(times_s, poses))
    return Rules().result(state)


def test_the_plugin_passes_the_conformance_checks():
    check_plugin("ohshape")


@pytest.mark.parametrize(
    ("code", "places", "points"),
    [
        ("WP.C35CUC", (HEAD, (-0.81, 1.34), (0.33, 1.96)), 100),
        ("WP.C35CUC", (HEAD, (-0.66, 1.34), (0.33, 1.96)), 90),  # half of the tolerance costs half of 20
        ("WP.C35CUC", (HEAD, (-0.5, 1.34), (0.33, 1.96)), 0),
        ("WP.C35CUC", (HEAD, (-0.33, 1.96), (0.81, 1.34)), 0),
        ("WP.C11CDC", ((0, 1.35), (-0.32, 0.41), (0.32, 0.41)), 100),  # a squat
        ("WP.C11CDC", ((0, 1.66), (-0.32, 0.41), (0.32, 0.41)), 0),
        ("WP.L11CUR", ((-0.08, 1.54), (-0.4, 0.6), (0.24, 0.6)), 100),  # a lunge back from the left
        ("CN.4.10", (HEAD, DOWN[0], (0.6, 1.5)), 10),
    ],
)
def test_poses_and_coins_score_by_distance(song, code, places, points):
    assert play(song((2, code)), *places).score == points


@pytest.mark.parametrize(
    ("code", "forward_m_s", "points"), [("CRU", 1.1, 100), ("CRU", 0.9, 0), ("CLU", 2, 0), ("CBU", 2, 0)]
)
def test_a_punch_needs_its_hands_and_some_speed(song, code, forward_m_s, points):
    assert play(song((2, f"WH.{code}")), HEAD, DOWN[0], (0, 1.35), forward_m_s).score == points


@pytest.mark.parametrize(("side", "hit", "clear"), [("L", (0.09, 1.65), (0.11, 1.65)), ("U", (0, 1.56), (0, 1.54))])
def test_a_dodge_judges_only_the_head(song, side, hit, clear):
    path = song((1, "CN.0.0"), (2, f"WA.{side}.50"))
    assert len(play(path, hit, (-1, 2), (-1, 2)).incidents) == 1
    assert not play(path, clear, (-1, 2), (-1, 2)).incidents


def test_a_missed_coin_costs_no_life_and_duplicates_count_once(song):
    result = play(song((1, "CN.9.13"), (1, "CN.9.13"), (2, "WP.C55CUC")), HEAD, *DOWN)
    assert result.max_score == 110
    assert result.energy[:, 1].tolist() == [1, 1, 0.9]


@pytest.mark.parametrize(("gap_s", "severities"), [(1.5, []), (0.5, [None]), (0.2, [gp.Severity.WARNING])])
def test_poses_that_come_too_fast_are_suspects(song, gap_s, severities):
    level = OhShape().read(song((2, "WP.L11CUC"), (2 + gap_s, "WP.R11CUC"))).levels[0]
    assert [suspect.at_least for suspect in OhShape().suspects(level)][:1] == severities


@pytest.mark.parametrize(
    ("objects", "message"), [((), "no levels with a sequence"), ([("soon", "CN.0.0")], "second must be a number")]
)
def test_a_bad_song_is_refused_by_name(song, objects, message):
    with pytest.raises(gp.GhostplayError, match=f"a.yml: .*{message}"):
        OhShape().read(song(*objects))


@settings(derandomize=True, database=None, deadline=None, max_examples=25)
@given(st.lists(st.tuples(st.floats(0, 4), st.from_regex(CODE, fullmatch=True) | st.text("WPHAC.019", max_size=9))))
def test_any_codes_give_a_score_within_the_maximum(song, objects):
    result = play(song((1, "WP.C11CUC"), *((round(at_s, 2), code) for at_s, code in objects)), HEAD, *DOWN)
    assert 100 <= result.score <= result.max_score


@pytest.mark.parametrize(
    ("code", "reach", "severities"),
    [("CN.0.19", 0.5, ["info"]), ("CN.0.13", 0.5, []), ("WP.C44CUC", 0.2, ["warning"]), ("WP.C44CUC", 0.5, [])],
)
def test_a_coin_or_a_pose_is_reported_only_beyond_the_arms_reach(song, code, reach, severities):
    settings = {"planner": {"reach": reach}, "ohshape": {"tolerance_m": 0.2}}
    (level,) = gp.playtest(song((3, code)), players=["elite"], runs=2, settings=settings).levels
    assert [str(finding.severity) for finding in level.findings if finding.kind == "beyond reach"] == severities


def test_a_pose_that_comes_too_soon_is_not_beyond_reach(song):
    (level,) = gp.playtest(song((3, "WP.L33CUC"), (3.1, "WP.R33CUC")), players=["elite"], runs=2).levels
    assert {finding.kind for finding in level.findings} & {"fast pose", "beyond reach"} == {"fast pose"}
