import json

import numpy as np
import pytest
from scipy import stats

from ghostplay._util.statistics import critical_t, mean_change
from support.maps import RED, UP, note, stream, write_map

EASY = stream(3, 15) + stream(21, 33)
RESETS = [note(17 + i * 0.14, 1, 0, RED, UP) for i in range(6)]


@pytest.fixture
def maps(tmp_path):
    return write_map(tmp_path / "old", EASY + stream(17, 19)), write_map(tmp_path / "new", EASY + RESETS)


@pytest.mark.parametrize(("degrees_of_freedom", "tabulated"), [(1, 12.706), (7, 2.365), (200, 1.972)])
def test_the_critical_t_is_two_sided(degrees_of_freedom, tabulated):
    assert critical_t(0.05, degrees_of_freedom) == pytest.approx(tabulated, abs=0.001)


def test_a_change_agrees_with_welchs_interval():
    rng = np.random.default_rng(0)
    old, new = rng.normal(0, 1, 5), rng.normal(2, 3, 9)
    change, noise = mean_change([(old, new)], 0.05)
    interval = stats.ttest_ind(new, old, equal_var=False).confidence_interval()
    assert (change - noise, change + noise) == pytest.approx(tuple(interval), rel=1e-3)


def test_an_edit_shows_where_it_was_made(cli, maps):
    (level,) = cli("compare", *maps, "--json").objects[0]["levels"]
    assert [(one["start_s"], one["end_s"], one["verdict"]) for one in level["passages"]] == [(16, 20, "harder")]
    assert level["players"][0]["verdict"] == "harder"
    assert ([one["kind"] for one in level["introduced"]], level["fixed"]) == (["parity break"], [])
    undone = cli("compare", *reversed(maps)).out
    assert all(word in undone for word in ("easier", "fixed", "0:16.0 to 0:20.0"))


def test_other_luck_is_no_change_and_saved_results_will_do(cli, maps):
    cli("playtest", maps[0], "--seed", 1, "--out", "saved")
    (level,) = cli("compare", "saved", maps[0], "--json").objects[0]["levels"]
    assert all(player["change"] and player["verdict"] == "same" for player in level["players"])
    assert level["passages"] == []


@pytest.mark.parametrize(
    ("content", "cause"),
    [({"format_version": 99}, "format 99 is newer"), ({"format_version": 1}, "is not a whole results.json")],
)
def test_results_that_cannot_be_read(cli, maps, tmp_path, content, cause):
    (tmp_path / "results.json").write_text(json.dumps(content), encoding="utf-8")
    assert f"results.json: {cause}" in cli("compare", "results.json", maps[0]).refusal()


def test_one_run_cannot_tell_a_change_from_noise(cli, maps):
    assert "two runs or more" in cli("compare", *maps, "--runs", 1).refusal()


def test_every_fault_that_an_edit_brings_in_is_listed_even_beside_an_old_one(cli, tmp_path):
    old = [note(3 + 2 * i + gap) for i in range(5) for gap in (0, 0.4)]
    new = [*old, note(3.7), *(note(15 + 2 * i + gap) for i in range(5) for gap in (0, 0.4))]
    maps = write_map(tmp_path / "old", old), write_map(tmp_path / "new", new)
    (level,) = cli("compare", *maps, "--runs", 2, "--player", "elite", "--json").objects[0]["levels"]
    assert sorted(one["beat"] for one in level["introduced"]) == [3.7, 15.4, 17.4, 19.4, 21.4, 23.4]
    assert level["fixed"] == []
