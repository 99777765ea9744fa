"""One fault in an easy level must be named, and nothing else."""

import pytest

import ghostplay
from authoring import (
    BLUE,
    DOWN,
    DOWN_RIGHT,
    LEFT,
    RED,
    RIGHT,
    UP,
    UP_LEFT,
    bomb,
    level_of,
    note,
    stream,
    wall,
    write_map,
)
from ghostplay import Severity
from ghostplay_beatsaber.game import BeatSaber

EASY = stream(3, 13) + stream(19, 35)
FAULTS = {
    "parity break": {"notes": [note(15 + i * 0.16, 1, 0, RED, UP) for i in range(4)]},
    "bomb in the swing": {"notes": [note(15, 0, 1, RED, UP)], "bombNotes": [bomb(15, 0, 2)]},
    "wall with no way past": {"obstacles": [wall(15, 0.2, 0, 2), wall(15.1, 0.2, 2, 2)]},
    "handclap": {"notes": [note(15, 1, 2, RED, RIGHT), note(15, 2, 2, BLUE, LEFT)]},
    "vision block": {"notes": [note(15 + i / 4, 1 + hand, 1, hand, (DOWN, UP)[i]) for i in (0, 1) for hand in (0, 1)]},
    "too far too fast": {
        "notes": [note(15 + i * 0.07, *((3, 0, RED, DOWN_RIGHT), (0, 2, RED, UP_LEFT))[i % 2]) for i in range(8)]
    },
    "uncuttable": {"notes": [note(15, 1, 0, BLUE, RIGHT), note(15, 2, 0, BLUE, LEFT)]},
    "tight wall": {"obstacles": [wall(15, 0.3, 0, 3), wall(15.32, 0.3, 1, 3)]},
    "spike": {"notes": stream(14.5, 17, 0.1125)},
}


def grave_findings(folder, **options):
    return [one for one in ghostplay.playtest(folder, **options).levels[0].findings if one.severity > Severity.INFO]


@pytest.mark.parametrize("kind", FAULTS)
def test_a_fault_is_named_at_its_place(tmp_path, kind):
    lists = FAULTS[kind] | {"notes": EASY + FAULTS[kind].get("notes", [])}
    findings = grave_findings(write_map(tmp_path, **lists))
    assert findings[0].kind == kind
    assert all(14.4 <= one.start_s <= one.end_s <= 17.1 and one.beat == one.start_s for one in findings)


@pytest.mark.parametrize(
    ("kind", "notes", "about"),
    [
        ("hot start", [note(0.6), *EASY], {}),
        ("short jump", EASY, {"offset": -0.72}),
        ("uncuttable", [note(2), note(4, colour=RED)], {"series": "OneSaber"}),
    ],
)
def test_a_fault_of_the_whole_level(tmp_path, kind, notes, about):
    assert [one.kind for one in grave_findings(write_map(tmp_path, notes, about=about), players=["elite"])] == [kind]


def test_a_side_wall_is_no_hot_start(tmp_path):
    assert grave_findings(write_map(tmp_path, EASY, obstacles=[wall(0.3, 1, 0, 1), wall(0.3, 1, 3, 1)])) == []


def test_a_level_that_nobody_passes_is_an_error_only_if_everyone_tried(tmp_path):
    folder = write_map(tmp_path, stream(3, 9, 0.04))
    assert (grave_findings(folder)[0].kind, grave_findings(folder)[0].severity) == ("impassable", Severity.ERROR)
    assert all(one.severity < Severity.ERROR for one in grave_findings(folder, players=["novice"]))


def test_a_finding_says_who_stumbled_and_how_often(tmp_path):
    (finding,) = grave_findings(write_map(tmp_path, EASY, obstacles=[wall(15, 0.2, 0, 4)]), players=["elite"], runs=3)
    assert (finding.severity, finding.affects) == (Severity.ERROR, {"elite": 1})
    assert finding.message.endswith("Runs that stumbled: elite 3/3.")


@pytest.mark.parametrize("seed", range(8))
def test_a_weak_players_bad_luck_is_no_finding(tmp_path, seed):
    unlucky = {"planner": {"timing_spread_s": 0.03}}
    result = ghostplay.playtest(write_map(tmp_path, EASY), players=["novice"], runs=8, seed=seed, settings=unlucky)
    assert any(run.result.targets["judgement"].any() for run in result.levels[0].players[0].runs)
    assert all(finding.severity == Severity.INFO for finding in result.levels[0].findings)


def test_a_fault_that_repeats_is_listed_three_times_and_the_rest_are_counted(tmp_path):
    findings = grave_findings(write_map(tmp_path, EASY, obstacles=[wall(40 + 5 * i, 0.1, 0, 4) for i in range(7)]))
    assert [len(finding.also_at_s) for finding in findings] == [4, 0, 0]


def test_a_crossover_is_suspected_only_when_it_is_quick(tmp_path):
    notes = [note(2, 3, 0), note(2.3, 1, 2, direction=UP), note(5, 3, 0), note(6, 1, 2, direction=UP)]
    suspects = BeatSaber().suspects(level_of(write_map(tmp_path, notes)))
    assert [(one.kind, one.start_s) for one in suspects] == [("crossover", 2.3)]
