"""`ghostplay compare`, and the statistics behind it."""

import json

import numpy as np
import pytest
from scipy import stats

from ghostplay._util.statistics import critical_t, welch_mean_difference
from support.maps import RED, UP, note, stream, write_map

EASY = stream(3, 15) + stream(21, 33)
RESETS = [note(17 + i * 0.14, 1, 0, RED, UP) for i in range(6)]


@pytest.fixture
def maps(tmp_path):
    """Return an easy map, and a version of it with fast resets at 17 s."""
    return write_map(tmp_path / "old", EASY + stream(17, 19)), write_map(tmp_path / "new", EASY + RESETS)


@pytest.mark.parametrize(("degrees_of_freedom", "tabulated"), [(1, 12.706), (7, 2.365), (200, 1.972)])
def test_the_critical_t_is_two_sided(degrees_of_freedom, tabulated):
    assert critical_t(0.05, degrees_of_freedom) == pytest.approx(tabulated, abs=0.001)


def test_a_change_agrees_with_welchs_interval():
    rng = np.random.default_rng(0)
    old = rng.normal(0, 1, 5)
    new = rng.normal(2, 3, 9)
    change, margin = welch_mean_difference([(old, new)], 0.05)
    interval = stats.ttest_ind(new, old, equal_var=False).confidence_interval()
    assert change - margin == pytest.approx(interval.low, rel=1e-3)
    assert change + margin == pytest.approx(interval.high, rel=1e-3)


def test_an_edit_shows_where_it_was_made(cli, maps):
    (level,) = cli("compare", *maps, "--json").objects[0]["levels"]
    (passage,) = level["passages"]
    assert passage["start_s"] == 16
    assert passage["end_s"] == 20
    assert passage["verdict"] == "harder"
    assert level["players"][0]["verdict"] == "harder"
    assert [finding["kind"] for finding in level["introduced"]] == ["parity break"]
    assert level["fixed"] == []
    undone = cli("compare", *reversed(maps)).out
    assert undone.startswith("Expert: ")
    assert "easier" in undone
    assert "fixed" in undone
    assert "0:16.0 to 0:20.0" in undone


def test_saved_results_with_another_seed_show_no_significant_change(cli, maps):
    cli("playtest", maps[0], "--seed", 1, "--out", "saved")
    (level,) = cli("compare", "saved", maps[0], "--json").objects[0]["levels"]
    for player in level["players"]:
        assert player["change"] != 0
        assert player["verdict"] == "same"
    assert level["passages"] == []


@pytest.mark.parametrize(
    ("content", "cause"),
    [({"format_version": 99}, "format 99 is newer"), ({"format_version": 1}, "is not a whole results.json")],
)
def test_unreadable_results_are_refused(cli, maps, tmp_path, content, cause):
    (tmp_path / "results.json").write_text(json.dumps(content), encoding="utf-8")
    assert f"results.json: {cause}" in cli("compare", "results.json", maps[0]).refusal()


def test_a_single_run_is_refused(cli, maps):
    assert "two runs or more" in cli("compare", *maps, "--runs", 1).refusal()


def test_every_fault_that_an_edit_introduces_is_listed_even_beside_an_old_one(cli, tmp_path):
    old = [note(3 + 2 * i + gap) for i in range(5) for gap in (0, 0.4)]
    new = [*old, note(3.7), *(note(15 + 2 * i + gap) for i in range(5) for gap in (0, 0.4))]
    maps = write_map(tmp_path / "old", old), write_map(tmp_path / "new", new)
    (level,) = cli("compare", *maps, "--runs", 2, "--player", "elite", "--json").objects[0]["levels"]
    assert sorted(finding["beat"] for finding in level["introduced"]) == [3.7, 15.4, 17.4, 19.4, 21.4, 23.4]
    assert level["fixed"] == []
