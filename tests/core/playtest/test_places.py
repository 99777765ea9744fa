"""Every place of a finding is kept in the JSON and in the bookmarks."""

import json
from pathlib import Path

import pytest

import ghostplay
from ghostplay import Finding, Severity, Suspect
from ghostplay._playtest.findings import find
from ghostplay._playtest.report.bookmarks import list_bookmarks
from ghostplay._types.finding import Place
from support.maps import LEVEL_FILE, note, stream, write_map

QUICK = "--player", "elite", "--runs", 1
SLOW_RESETS = [note(3 + beat) for beat in range(31)]  # info at beats 4 to 33, so many that they are the level's style
FAST_RESET = [note(40), note(40.25)]


def read_bookmarks(folder):
    bookmarks = json.loads(Path(folder, "map", LEVEL_FILE).read_bytes())["customData"]["bookmarks"]
    return [(bookmark["b"], bookmark["n"]) for bookmark in bookmarks]


@pytest.fixture
def folder(tmp_path):
    return write_map(tmp_path / "song", SLOW_RESETS + FAST_RESET)


def test_a_pattern_that_runs_through_the_level_keeps_every_place(cli, folder):
    findings = cli("playtest", folder, *QUICK, "--json").objects[0]["levels"][0]["findings"]
    (style,) = [finding for finding in findings if finding["kind"] == "slow reset"]
    assert [place["beat"] for place in style["places"]] == list(range(4, 34))
    assert "in this passage" not in style["message"]


def test_bookmarks_have_short_names_and_leave_out_info(cli, folder):
    cli("playtest", folder, *QUICK, "--out", "out", "--bookmarks")
    assert read_bookmarks("out") == [(40.25, "Ghostplay warning: Parity break")]


def test_with_info_every_place_gets_a_bookmark(cli, folder):
    cli("playtest", folder, *QUICK, "--out", "out", "--bookmarks", "--info")
    beats = [beat for beat, name in read_bookmarks("out") if name == "Ghostplay info: Slow reset"]
    assert beats == list(range(4, 34))


def test_a_shared_place_gets_one_bookmark_of_the_higher_severity():
    def flick(severity, *times_s):
        places = tuple(Place(time_s, time_s, "Flick: fast.") for time_s in times_s)
        return Finding(kind="flick", severity=severity, start_s=1, end_s=1, beat=1, message="", places=places)

    bookmarks = list_bookmarks([flick(Severity.INFO, 1, 2), flick(Severity.WARNING, 2, 2)], with_info=True)
    assert [(bookmark.start_s, str(bookmark.severity)) for bookmark in bookmarks] == [(1, "info"), (2, "warning")]


@pytest.fixture
def missed_at_10_s(tmp_path):
    """Return a level, and runs in which only the notes at 10 and 10.5 s are missed."""
    results = ghostplay.playtest(write_map(tmp_path, stream(3, 40)), players=["elite"], runs=4).levels[0]
    for run in results.players[0].runs:
        targets = run.result.targets
        targets["judgement"][(targets["time_s"] >= 10) & (targets["time_s"] <= 10.5)] = ghostplay.Judgement.MISS
    return results.level, results.players


def test_a_pattern_that_only_the_runs_confirm_lists_its_places_and_is_no_fault(missed_at_10_s):
    level, players = missed_at_10_s
    suspects = [Suspect(kind="odd", start_s=time_s, end_s=time_s + 0.4, cause="Odd: so.") for time_s in (10, 10.5, 20)]
    (finding,) = find(level, suspects, players)
    assert [place.time_s for place in finding.places] == [10, 10.5]
    assert finding.rests_on_runs
    assert not finding.is_fault


def test_misses_at_a_styles_first_place_do_not_make_its_other_places_warnings(missed_at_10_s):
    level, players = missed_at_10_s
    suspects = [
        Suspect(kind="odd", start_s=time_s, end_s=time_s, cause="Odd: so.", at_least=Severity.INFO, situational=True)
        for time_s in range(10, 40, 2)
    ]
    findings = [finding for finding in find(level, suspects, players) if finding.kind == "odd"]
    assert [(finding.severity > Severity.INFO, len(finding.places)) for finding in findings] == [(True, 1), (False, 15)]
