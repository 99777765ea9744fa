"""One fault in an easy level must be named, and nothing else."""

import numpy as np
import pytest

import ghostplay
from ghostplay import Severity
from ghostplay_beatsaber.checks.analysis import analyse_level
from support.maps import (
    ANY,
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
    "danger dash": {"obstacles": [wall(15, 0.3, 0, 3)]},
    "spike": {"notes": stream(14.5, 17, 0.1125)},
}


def severe_findings(folder, **options):
    return [
        finding
        for finding in ghostplay.playtest(folder, **options).levels[0].findings
        if finding.severity > Severity.INFO
    ]


@pytest.mark.parametrize("kind", FAULTS)
def test_a_fault_is_named_at_its_place(tmp_path, kind):
    lists = FAULTS[kind] | {"notes": EASY + FAULTS[kind].get("notes", [])}
    findings = severe_findings(write_map(tmp_path, **lists))
    assert findings[0].kind == kind
    for finding in findings:
        assert 14.4 <= finding.start_s <= finding.end_s <= 17.1
        assert finding.beat == finding.start_s


@pytest.mark.parametrize(
    ("kind", "notes", "about"),
    [
        ("hot start", [note(0.6), *EASY], {}),
        ("short jump", EASY, {"offset": -0.72}),
        ("uncuttable", [note(2), note(4, colour=RED)], {"series": "OneSaber"}),
    ],
)
def test_a_fault_of_the_whole_level_is_named(tmp_path, kind, notes, about):
    assert [
        finding.kind for finding in severe_findings(write_map(tmp_path, notes, about=about), players=["elite"])
    ] == [kind]


def test_a_side_wall_is_no_hot_start(tmp_path):
    assert severe_findings(write_map(tmp_path, EASY, obstacles=[wall(0.3, 1, 0, 1), wall(0.3, 1, 3, 1)])) == []


def test_a_level_that_nobody_passes_is_an_error_only_if_everyone_tried(tmp_path):
    folder = write_map(tmp_path, stream(3, 9, 0.04))
    first = severe_findings(folder)[0]
    assert first.kind == "impassable"
    assert first.severity == Severity.ERROR
    assert all(finding.severity < Severity.ERROR for finding in severe_findings(folder, players=["novice"]))


def test_a_finding_says_who_failed_and_how_often(tmp_path):
    (finding,) = severe_findings(write_map(tmp_path, EASY, obstacles=[wall(15, 0.2, 0, 4)]), players=["elite"], runs=3)
    assert finding.severity == Severity.ERROR
    assert finding.affects == {"elite": 1}
    assert finding.message.endswith("Runs with a mistake here: elite 3/3.")


@pytest.mark.parametrize("seed", range(8))
def test_a_weak_players_chance_misses_are_no_finding(tmp_path, seed):
    imprecise = {"planner": {"timing_spread_s": 0.03}}
    result = ghostplay.playtest(write_map(tmp_path, EASY), players=["novice"], runs=8, seed=seed, settings=imprecise)
    assert any(run.result.targets["judgement"].any() for run in result.levels[0].players[0].runs)
    assert all(finding.severity == Severity.INFO for finding in result.levels[0].findings)


def test_every_place_of_a_fault_is_listed_and_the_terminal_groups_them(cli, tmp_path):
    notes = [note(3 + 2 * i + gap) for i in range(12) for gap in (0, 0.4)] + [note(25.65)]
    folder = write_map(tmp_path, notes)
    findings = severe_findings(folder, players=["elite"])
    assert {finding.kind for finding in findings} == {"parity break"}
    assert sorted(place.beat for finding in findings for place in finding.places) == [
        item["b"] for item in notes[1::2] + notes[-1:]
    ]
    out = " ".join(cli("playtest", folder, "--player", "elite").out.split())
    assert out.count("Parity break") == 1
    assert "Also at beats 5.4, 7.4, 9.4, 11.4, 13.4, 15.4, 17.4, 19.4, 21.4, 23.4, 25.4 and 25.65." in out


def test_a_situational_pattern_that_is_the_levels_style_is_reported_once(tmp_path):
    def slow_resets(count):
        folder = write_map(tmp_path, [note(3 + i) for i in range(count + 1)])
        return ghostplay.playtest(folder, players=["elite"]).levels[0].findings

    assert [part.kind for finding in slow_resets(4) for part in finding.split()] == ["slow reset"] * 4
    (summary,) = slow_resets(30)
    assert summary.severity == Severity.INFO
    assert "at 30 places" in summary.message


def test_a_finding_says_what_it_costs(tmp_path):
    folder = write_map(tmp_path, EASY + FAULTS["uncuttable"]["notes"])
    (finding,) = severe_findings(folder, players=["elite"])
    assert 0.4 < finding.cost <= 1  # one of the two cannot be cut
    assert f"It costs {finding.cost:.0%} of the points here." in finding.message


@pytest.mark.parametrize(("step", "cause"), [(0.04, "flick"), (0.06, "flick")])
def test_a_level_that_the_elite_plays_badly_throughout_has_a_cause(tmp_path, step, cause):
    findings = severe_findings(write_map(tmp_path, stream(3, 12, step)), players=["elite"], runs=2)
    assert any(
        finding.kind not in ("spike", "stumble") and (cause in finding.message.lower() or finding.is_fault)
        for finding in findings
    )


def test_with_no_pattern_to_blame_the_cause_is_the_demand(tmp_path):
    clumsy = {"planner": {"timing_spread_s": 0.15}}
    (finding,) = severe_findings(write_map(tmp_path, stream(3, 30, 0.5)), players=["elite"], settings=clumsy)
    assert finding.kind == "too hard"
    assert "4.0 targets come in a second" in finding.message


def test_the_player_and_the_findings_read_the_same_swings(tmp_path):
    """The blade of a player with no errors turns back once between two swings, and never within one."""
    notes = [
        note(3, 3, 2),
        note(3.03, 3, 1, direction=ANY),
        note(3.06, 3, 0, direction=ANY),
        note(3.7, 3, 0, direction=UP),
    ]
    notes += [note(4.2, direction=ANY), note(4.7, 2, 1, direction=UP), note(4.7, 2, 2, direction=UP)]
    level = level_of(write_map(tmp_path, notes))
    motion = ghostplay.play(level, player="elite", game="beatsaber").motion
    heights = ghostplay.axes_of(motion.poses)[:, ghostplay.Part.RIGHT, 2, 1]
    played = np.sign(np.interp(level.notes["time_s"] - 0.02, motion.times_s, np.gradient(heights)))
    read = [np.sign(swing.entry.imag) for swing in analyse_level(level).swings() for _ in swing.blocks]
    assert played.tolist() == [-1, -1, -1, 1, -1, 1, 1]
    assert read == played.tolist()
