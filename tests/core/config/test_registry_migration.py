"""Registries and clones of format 1 keep their meaning."""

import shutil
from pathlib import Path

import pytest

import ghostplay

STORED = Path(__file__).parents[2] / "stored"


def planner_of(player):
    return ghostplay.component("generator", player=player)


def test_a_clone_of_format_1_keeps_its_fit_and_gains_no_reading_errors():
    shutil.copytree(STORED / "players", "players")
    clone = planner_of("kept")
    assert planner_of("casual").confusion > 0
    assert clone.aim_spread_m == 0.0531
    assert clone.reading_per_s == 1000
    assert clone.confusion == clone.parity_habit == clone.style_spread == 0


def test_a_clone_of_format_2_is_read_as_it_is():
    shutil.copytree(STORED / "players-2", "players")
    clone = planner_of("fitted")
    assert clone.reading_per_s == 7.2
    assert clone.recovery_s == planner_of("casual").recovery_s


@pytest.mark.parametrize("version", ["version: 1\n", ""])
def test_a_retired_player_gives_way_to_the_nearest(version):
    registry = "players: {mine: {like: gauge-aim, settings: {planner: {arm: 0.2}}}}"
    Path("registry.yaml").write_text(version + registry, encoding="utf-8")
    assert planner_of("mine").arm == 0.2
    assert planner_of("mine").turn_deg_s == planner_of("skilled").turn_deg_s


def test_format_2_has_no_retired_players():
    Path("registry.yaml").write_text("version: 2\nplayers: {mine: {like: gauge-aim}}", encoding="utf-8")
    with pytest.raises(ghostplay.GhostplayError, match="gauge-aim"):
        planner_of("mine")


def test_the_panel_of_a_stored_registry_still_rates(easy):
    (level,) = ghostplay.playtest(easy, registry=STORED / "registry-1.yaml").levels
    assert level.rating is not None
    assert not level.rating_parts


def test_only_a_profile_is_upgraded_as_a_clone():
    Path("registry.yaml").write_text("version: 1\nplayers: {mine: {like: casual, plays: plays}}", encoding="utf-8")
    assert planner_of("mine") == planner_of("casual")


def test_a_retired_name_in_other_text_adds_no_player():
    Path("registry.yaml").write_text("version: 1\nplayers: {mine: {about: gauge-aim}}", encoding="utf-8")
    assert "gauge-aim" not in [player["name"] for player in ghostplay.list_plugins()["players"]]
