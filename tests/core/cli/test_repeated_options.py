"""A repeated option adds up or is refused; no value is dropped."""

from pathlib import Path

import pytest

import ghostplay
from support.maps import info, stream, write_files

QUICK = "--player", "expert", "--runs", 2, "--workers", 1
TWO = "--level", "Expert", "--level", "easy"
TWO_IDS = ["Standard/Easy", "Standard/Expert"]


@pytest.fixture
def three_levels():
    files = {name: f"{name}.dat" for name in ("Easy", "Hard", "Expert")}
    levels = {file: {"colorNotes": stream(3, 6, 0.7)} for file in files.values()}
    return write_files(Path("map"), {"Info.dat": info(files), **levels})


def ids_in(result):
    return [level["id"] for level in result["levels"]]


@pytest.mark.parametrize("command", ["playtest", "mend"])
def test_each_named_level_is_played_once(cli, three_levels, command):
    (result,) = cli(command, three_levels, *TWO, "--level", "Standard/Easy", *QUICK, "--json").objects
    assert ids_in(result) == TWO_IDS


def test_compare_keeps_the_named_levels_of_saved_results(cli, three_levels):
    cli("playtest", three_levels, *QUICK, "--out", "saved")
    assert ids_in(cli("compare", "saved", "saved", *TWO, "--json").objects[0]) == TWO_IDS


@pytest.mark.parametrize(("level", "ids"), [("Hard", ["Standard/Hard"]), (("Expert", "Easy"), TWO_IDS)])
def test_python_takes_one_id_or_several(three_levels, level, ids):
    assert ids_in(ghostplay.playtest(three_levels, level=level, players=["expert"], runs=1).to_dict()) == ids


def test_an_unknown_level_among_known_ones_is_refused(cli, three_levels):
    assert "unknown level 'Normal'" in cli("playtest", three_levels, "--level", "Normal", *TWO).refusal()


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("playtest map --tracker a --tracker=b", "--tracker takes one value, but was given 'a' and 'b'"),
        ("playtest map --seed 1 --seed 2", "--seed takes one value"),
        ("score play.bsor --map a --json --map b", "--map takes one value"),
        ("predict maps model map --player a --player b", "--player takes one value"),
        ("playtest map --set planner.sway=0 --set planner.sway=1", "planner.sway has been given another value"),
        ("playtest map --set planner.sway=0 --set planner={arm:1}", "planner has been given another value"),
    ],
)
def test_a_second_value_is_refused_where_only_one_can_count(cli, line, message):
    assert message in cli(*line.split()).refusal()


def test_a_value_may_be_given_twice_and_an_amount_overridden(cli, easy):
    (result,) = cli("playtest", easy, *QUICK, "--seed", 1, "--seed", 1, "--runs", 3, "--json").objects
    assert len(result["levels"][0]["players"][0]["runs"]) == 3
