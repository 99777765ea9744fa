"""Findings that a mapper has marked as intended."""

import shutil
from pathlib import Path

import pytest

import ghostplay
from ghostplay import Finding, Severity
from ghostplay._playtest.intended import Mark
from support.maps import note, stream, write_map

# The two resets are in different lanes, so that they are two findings and not one motif.
RESETS = [note(beat + gap, column) for beat, column in ((14, 2), (18, 3)) for gap in (0, 0.25)]
QUICK = "--player", "elite", "--runs", 1


@pytest.fixture
def folder(tmp_path):
    return write_map(tmp_path / "map", stream(3, 11) + RESETS)


def write_marks(path, *lines):
    path.write_text("\n".join(["intended:", *(f"  - {line}" for line in lines)]), encoding="utf-8")


@pytest.mark.parametrize(
    ("line", "remaining_beats"),
    [
        ("{kind: parity break, beat: 14.25, why: the drop}", [18.25]),
        ("{kind: Parity Break, level: expert, time_s: 18.3}", [14.25]),
        ("{kind: parity break, time_s: 0:18.3}", [14.25]),
        ("{kind: parity break, time_s: '0:00:14,3 s'}", [18.25]),
        ("{kind: parity break, beat: 10, to_beat: 20}", []),
        ("{kind: parity break}", []),
    ],
)
def test_a_marked_finding_is_not_listed_and_does_not_count_for_fail_on(cli, folder, line, remaining_beats):
    write_marks(folder / "intended.yaml", line)
    output = cli("playtest", folder, *QUICK, "--json", "--fail-on", "warning")
    (level,) = output.objects[0]["levels"]
    assert [finding["beat"] for finding in level["findings"]] == remaining_beats
    assert len(level["intended"]) == 2 - len(remaining_beats)
    assert output.code == (1 if remaining_beats else 0)
    assert output.objects[0]["warnings"] == []


@pytest.mark.parametrize("kind", ["stumble", "Frequent misses"])
def test_a_mark_may_give_a_findings_kind_or_its_title(folder, kind):
    message = "Frequent misses: players miss here."
    finding = Finding(kind="stumble", severity=Severity.INFO, start_s=3, end_s=3, beat=3, message=message)
    assert Mark(kind=kind).matches(ghostplay.read_levels(folder).levels[0], finding)


@pytest.mark.parametrize(
    "line", ["{kind: parity brake}", "{kind: parity break, beat: 16}", "{kind: parity break, level: Hard}"]
)
def test_a_mark_that_matches_nothing_gets_a_warning(cli, folder, line):
    write_marks(folder / "intended.yaml", line)
    output = cli("playtest", folder, *QUICK, "--fail-on", "warning")
    assert output.code == 1
    assert "intended.yaml marks 'parity br" in output.err


def test_marks_are_found_beside_a_zip(cli, folder):
    archive = shutil.make_archive("Song", "zip", folder)
    write_marks(Path("Song.intended.yaml"), "{kind: parity break}")
    output = cli("playtest", archive, *QUICK, "--fail-on", "warning")
    assert output.code == 0
    assert "2 findings marked as intended" in output.out


def count_intended(map):
    return len(ghostplay.playtest(map, players=["elite"], runs=1).levels[0].intended)


@pytest.mark.parametrize("name", ["Intended.yml", "INTENDED.YAML", "intended.yaml.txt", "intended.yaml.yaml"])
def test_marks_are_found_under_the_names_that_people_save(folder, name):
    write_marks(folder / name, "{kind: parity break}")
    assert count_intended(folder) == 2
    assert count_intended(folder / "Info.dat") == 2


def test_marks_are_found_where_the_map_is_one_level_down_or_zipped(folder, tmp_path):
    write_marks(folder / "intended.yaml", "{kind: parity break}")
    shutil.copytree(folder, "unpacked/Song")
    assert count_intended("unpacked") == 2
    assert count_intended(shutil.make_archive("flat", "zip", folder)) == 2
    assert count_intended(shutil.make_archive("nested", "zip", "unpacked")) == 2


def test_the_marks_of_a_backup_or_of_another_zip_do_not_count(folder):
    archive = shutil.make_archive("Song", "zip", folder)
    write_marks(Path("Other.intended.yaml"), "{kind: parity break}")
    write_marks(Path(shutil.copytree(folder, folder / "backup"), "intended.yaml"), "{kind: parity break}")
    assert count_intended(folder) == 0
    assert count_intended(archive) == 0


def test_a_mended_zip_keeps_its_marks(cli, folder):
    archive = shutil.make_archive("Song v1.2", "zip", folder)
    write_marks(Path("Song v1.2.intended.yml"), "{kind: parity break}")
    cli("mend", archive, "--out", "out", *QUICK)
    assert count_intended("out/map") == 2


def test_a_marked_fault_does_not_count_as_fixed_and_mend_leaves_it(cli, folder):
    cli("playtest", folder, "--player", "elite", "--out", "before")
    write_marks(folder / "intended.yaml", "{kind: parity break}")
    assert cli("compare", "before", folder, "--player", "elite", "--json").objects[0]["levels"][0]["fixed"] == []
    assert cli("mend", folder, *QUICK, "--json").objects[0]["fixes"] == []


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("{kind: flick, baet: 3}", "did you mean 'beat'"),
        ("{beat: 3}", "kind"),
        ("{kind: flick, beat: soon}", "intended.0.beat"),
        ("{kind: flick, time_s: soon}", "intended.0.time_s"),
        ("{kind: flick, time_s: [1]}", "intended.0.time_s"),
    ],
)
def test_an_invalid_file_is_refused_with_its_name_and_the_cause(cli, folder, line, cause):
    write_marks(folder / "intended.yaml", line)
    refusal = cli("playtest", folder, *QUICK).refusal()
    assert "intended.yaml" in refusal
    assert cause in refusal
