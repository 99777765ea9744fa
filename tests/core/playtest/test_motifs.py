"""Motifs: findings on the same notes, repeated or mirrored, which are reported once."""

import json

import pytest

import ghostplay
from ghostplay import Finding, Level, Severity
from ghostplay._playtest.findings import merge_motifs
from ghostplay._types.finding import Place
from ghostplay._types.runs import LevelResults
from support.maps import LEVEL_FILE, level_of, note, write_map

QUICK = {"players": ["elite"], "runs": 1}
RED = 0


def reset(beat, column=2, colour=1, gap=0.25):
    """Return two down notes for one hand. The second is a parity break."""
    return [note(beat, column, 0, colour), note(beat + gap, column, 0, colour)]


MOTIF = reset(4) + reset(8) + reset(12, column=1, colour=RED)
OTHER = reset(16, column=3)


def flick(time_s, severity=Severity.WARNING, kind="flick"):
    places = (Place(time_s, time_s, "So."),)
    return Finding(
        kind=kind, severity=severity, start_s=time_s, end_s=time_s, beat=time_s, message="So.", places=places
    )


def merge(level, findings):
    results = LevelResults(level=level, players=(), findings=tuple(findings))
    return merge_motifs(results, ghostplay.component("game", "beatsaber")).findings


def place_beats(findings):
    return sorted([place.beat for place in finding.places] for finding in findings)


@pytest.fixture
def folder(tmp_path):
    return write_map(tmp_path / "song", MOTIF + OTHER)


def write_mark(folder, line):
    (folder / "intended.yaml").write_text(f"intended:\n  - {line}", encoding="utf-8")


def test_a_repeated_or_mirrored_fault_is_one_finding_with_all_its_places(cli, folder):
    (result,) = cli("playtest", folder, "--player", "elite", "--runs", 1, "--json").objects
    motif, other = sorted(result["levels"][0]["findings"], key=lambda finding: finding["beat"])
    assert result["verdict"]["warnings"] == 2
    assert [place["beat"] for place in motif["places"]] == [4.25, 8.25, 12.25]
    assert [occurrence["beat"] for occurrence in motif["occurrences"]] == [4.25, 8.25, 12.25]
    assert "This motif comes 3 times, 1 of them mirrored." in motif["message"]
    assert other["occurrences"] == []


@pytest.mark.parametrize(
    ("second", "count"),
    [
        pytest.param(reset(8), 1, id="a copy"),
        pytest.param([note(8.001), note(8.25)], 1, id="a copy with rounded beats"),
        pytest.param([note(7, 0, 2), *reset(8)], 1, id="another note long before"),
        pytest.param([note(7.5, 0, 2), *reset(8)], 2, id="another note just before"),
        pytest.param(reset(7.95, gap=0.3), 2, id="another rhythm"),
        pytest.param(reset(8, column=1), 2, id="mirrored lanes with the same colour"),
        pytest.param([note(8, 3), note(8.25)], 2, id="another lead-in"),
    ],
)
def test_only_the_same_notes_in_the_same_rhythm_are_a_motif(tmp_path, second, count):
    level = level_of(write_map(tmp_path, reset(4) + second))
    assert len(merge(level, [flick(4.25), flick(8.25)])) == count


@pytest.mark.parametrize(
    "findings",
    [
        pytest.param([flick(4.25), flick(8.25, kind="paul")], id="two kinds"),
        pytest.param([flick(4.25), flick(8.25, Severity.INFO)], id="a warning and an info"),
        pytest.param([flick(4.25), flick(4.25)], id="two problems at one time"),
        pytest.param([flick(2), flick(7)], id="on no note"),
    ],
)
def test_findings_that_are_no_repeats_stay_apart(folder, findings):
    assert merge(level_of(folder), findings) == tuple(findings)


def test_a_game_with_no_chords_has_no_motifs():
    findings = flick(4), flick(8)
    assert merge(Level(id="plain", counts={}, first_s=0, last_s=10), findings) == findings


def test_a_motif_starts_at_its_first_occurrence_and_is_as_severe_as_its_worst(folder):
    (motif,) = merge(level_of(folder), [flick(8.25, Severity.ERROR), flick(4.25)])
    assert motif.start_s == 4.25
    assert motif.severity == Severity.ERROR
    assert motif.message == "So. This motif comes 2 times. It is worst at 0:08.2, beat 8.25."


@pytest.mark.parametrize(
    ("line", "remaining_beats"),
    [
        ("{kind: parity break, beat: 4.25}", [[16.25]]),
        ("{kind: parity break, time_s: 12.25}", [[16.25]]),
        ("{kind: parity break, beat: 8.25, repeats: false}", [[4.25, 12.25], [16.25]]),
        ("{kind: parity break, beat: 8, to_beat: 13}", [[4.25], [16.25]]),
    ],
)
def test_a_mark_at_one_place_covers_the_motif_unless_it_is_limited(folder, line, remaining_beats):
    write_mark(folder, line)
    result = ghostplay.playtest(folder, **QUICK)
    assert place_beats(result.levels[0].findings) == remaining_beats
    assert len(result.levels[0].intended) == 1
    assert result.source.warnings == ()


def test_a_mark_at_any_place_of_a_levels_style_covers_it(tmp_path):
    folder = write_map(tmp_path / "song", [note(3 + beat) for beat in range(15)])
    write_mark(folder, "{kind: slow reset, beat: 12}")
    assert ghostplay.playtest(folder, **QUICK).levels[0].findings == ()


def test_mend_fixes_every_occurrence(folder):
    fixes = ghostplay.mend(folder, **QUICK).fixes
    assert [fix.finding.beat for fix in fixes] == [4.25, 8.25, 12.25, 16.25]


def test_mend_leaves_every_occurrence_of_a_marked_motif(folder):
    write_mark(folder, "{kind: parity break, beat: 4.25}")
    assert [fix.finding.beat for fix in ghostplay.mend(folder, **QUICK).fixes] == [16.25]


def test_compare_names_the_occurrences_that_changed(tmp_path):
    old = write_map(tmp_path / "old", reset(4) + reset(8))
    new = write_map(tmp_path / "new", reset(8) + reset(12) + reset(16))
    (changes,) = ghostplay.compare(old, new, players=["elite"], runs=2).to_dict()["levels"]
    assert [finding["beat"] for finding in changes["fixed"]] == [4.25]
    assert [finding["beat"] for finding in changes["introduced"]] == [12.25, 16.25]


def test_every_occurrence_gets_a_bookmark(folder, tmp_path):
    ghostplay.save(ghostplay.playtest(folder, **QUICK), tmp_path / "out", bookmarks=True)
    beatmap = json.loads((tmp_path / "out" / "map" / LEVEL_FILE).read_bytes())
    assert [bookmark["b"] for bookmark in beatmap["customData"]["bookmarks"]] == [4.25, 8.25, 12.25, 16.25]
