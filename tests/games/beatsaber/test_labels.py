"""A level is checked against the player whom its difficulty promises a pass."""

import pytest

import ghostplay
from ghostplay import Severity
from ghostplay_beatsaber.game import BeatSaber
from support.maps import info, stream, write_files

KIND = "harder than its label"


def write_level(folder, difficulty, notes, **about):
    return write_files(folder, {"Info.dat": info({difficulty: "a"}, **about), "a": {"colorNotes": notes}})


def causes(folder):
    suspects = BeatSaber().suspects_among(ghostplay.read_levels(folder))
    return [suspect.cause for _, suspect in suspects if suspect.kind == KIND and suspect.at_least == Severity.WARNING]


@pytest.mark.parametrize(("difficulty", "limit"), [("Easy", 3.5), ("Normal", 4.6), ("Hard", 5.8)])
def test_a_level_that_is_too_dense_for_its_label_is_a_warning(tmp_path, difficulty, limit):
    """The stream has two notes a beat."""
    (cause,) = causes(write_level(tmp_path, difficulty, stream(8, 108), bpm=30 * (limit + 0.2)))
    assert f"notes a second, where {limit} is the most to expect" in cause
    assert not causes(write_level(tmp_path, difficulty, stream(8, 108), bpm=30 * limit))


@pytest.mark.parametrize(("difficulty", "limit"), [("Easy", 16), ("Normal", 17), ("Hard", 19)])
def test_notes_that_fly_too_fast_for_the_label_are_a_warning(tmp_path, difficulty, limit):
    (cause,) = causes(write_level(tmp_path, difficulty, stream(8, 24), njs=limit + 1))
    assert f"NJS {limit + 1}" in cause
    assert not causes(write_level(tmp_path, difficulty, stream(8, 24), njs=limit))


@pytest.mark.parametrize("hand", [0, 1])
@pytest.mark.parametrize(
    ("difficulty", "count", "is_named"),
    [("Easy", 8, True), ("Normal", 8, True), ("Easy", 7, False), ("Hard", 8, False)],
)
def test_many_crossovers_are_a_warning_for_beginners(tmp_path, hand, difficulty, count, is_named):
    notes = stream(8, 32)
    for item in notes[hand::2][:count]:
        item["x"] = 3 - 3 * hand
    assert bool(causes(write_level(tmp_path, difficulty, notes))) == is_named


@pytest.mark.parametrize(("difficulty", "series"), [("ExpertPlus", "Standard"), ("Easy", "Lawless")])
def test_some_labels_promise_nothing(tmp_path, difficulty, series):
    assert not causes(write_level(tmp_path, difficulty, stream(8, 108), bpm=300, njs=25, series=series))


def played(folder, difficulty, notes, player, runs, speed=1):
    """Return the findings about the label, when a player who is far too imprecise plays."""
    settings = {"planner": {"timing_spread_s": 0.4}}
    result = ghostplay.playtest(
        write_level(folder, difficulty, notes), players=[player], runs=runs, speed=speed, settings=settings
    )
    assert result.levels[0].players[0].pass_rate == 0
    return [finding for finding in result.levels[0].findings if finding.kind == KIND]


def test_a_level_that_its_player_always_fails_is_a_warning(tmp_path):
    (finding,) = played(tmp_path, "Normal", stream(4, 30), "casual", 3)
    assert finding.severity == Severity.WARNING
    assert "Normal is meant for the casual player, who fails all 3 runs" in finding.message


@pytest.mark.parametrize(("player", "runs"), [("novice", 3), ("casual", 2)])
def test_a_weaker_players_fails_or_too_few_runs_are_no_warning(tmp_path, player, runs):
    assert not played(tmp_path, "Normal", stream(4, 30), player, runs)


def test_a_level_that_is_too_dense_and_is_failed_gets_one_warning(tmp_path):
    assert len(played(tmp_path, "Easy", stream(4, 30, 0.5), "novice", 3)) == 1


def test_fails_at_a_faster_speed_are_no_warning(tmp_path):
    assert not played(tmp_path, "Normal", stream(4, 30), "casual", 3, speed=1.2)
