"""The values of a repeated option are either combined or rejected, so that none is silently dropped."""

from pathlib import Path

import pytest

import ghostplay
from support.maps import info, stream, write_files

QUICK = "--player", "expert", "--runs", 2, "--workers", 1
TWO_LEVELS = "--level", "Expert", "--level", "easy"
TWO_LEVEL_IDS = ["Standard/Easy", "Standard/Expert"]


@pytest.fixture
def three_levels():
    """Write a map with the levels Easy, Hard and Expert, and return its folder."""
    files = {name: f"{name}.dat" for name in ("Easy", "Hard", "Expert")}
    levels = {file: {"colorNotes": stream(3, 6, 0.7)} for file in files.values()}
    return write_files(Path("map"), {"Info.dat": info(files), **levels})


def level_ids(result):
    return [level["id"] for level in result["levels"]]


@pytest.mark.parametrize("command", ["playtest", "mend"])
def test_each_named_level_is_played_once(cli, three_levels, command):
    (result,) = cli(command, three_levels, *TWO_LEVELS, "--level", "Standard/Easy", *QUICK, "--json").objects
    assert level_ids(result) == TWO_LEVEL_IDS


def test_compare_keeps_the_named_levels_of_saved_results(cli, three_levels):
    cli("playtest", three_levels, *QUICK, "--out", "saved")
    assert level_ids(cli("compare", "saved", "saved", *TWO_LEVELS, "--json").objects[0]) == TWO_LEVEL_IDS


@pytest.mark.parametrize(("level", "ids"), [("Hard", ["Standard/Hard"]), (("Expert", "Easy"), TWO_LEVEL_IDS)])
def test_python_api_takes_one_level_or_several(three_levels, level, ids):
    assert level_ids(ghostplay.playtest(three_levels, level=level, players=["expert"], runs=1).to_dict()) == ids


def test_unknown_level_among_known_ones_is_rejected(cli, three_levels):
    assert "unknown level 'Normal'" in cli("playtest", three_levels, "--level", "Normal", *TWO_LEVELS).refusal()


@pytest.mark.parametrize(
    ("command_line", "message"),
    [
        ("playtest map --tracker a --tracker=b", "--tracker takes one value, but was given 'a' and 'b'"),
        ("playtest map --seed 1 --seed 2", "--seed takes one value"),
        ("score play.bsor --map a --json --map b", "--map takes one value"),
        ("predict maps model map --player a --player b", "--player takes one value"),
        ("playtest map --set planner.sway=0 --set planner.sway=1", "planner.sway has been given another value"),
        ("playtest map --set planner.sway=0 --set planner={arm:1}", "planner has been given another value"),
    ],
)
def test_conflicting_values_of_a_single_valued_option_are_rejected(cli, command_line, message):
    assert message in cli(*command_line.split()).refusal()


def test_same_value_may_be_repeated_and_the_last_count_wins(cli, easy):
    (result,) = cli("playtest", easy, *QUICK, "--seed", 1, "--seed", 1, "--runs", 3, "--json").objects
    assert len(result["levels"][0]["players"][0]["runs"]) == 3
