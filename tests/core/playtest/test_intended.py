"""Findings that a mapper has marked as intended."""

import shutil
from pathlib import Path

import pytest

import ghostplay
from support.maps import note, stream, write_map

RESETS = [note(at + gap) for at in (14, 18) for gap in (0, 0.25)]
QUICK = "--player", "elite", "--runs", 1


@pytest.fixture
def folder(tmp_path):
    return write_map(tmp_path / "map", stream(3, 11) + RESETS)


def mark(path, *lines):
    path.write_text("\n".join(["intended:", *(f"  - {line}" for line in lines)]), encoding="utf-8")


@pytest.mark.parametrize(
    ("line", "left"),
    [
        ("{kind: parity break, beat: 14.25, why: the drop}", [18.25]),
        ("{kind: Parity Break, level: expert, time_s: 18.3}", [14.25]),
        ("{kind: parity break, time_s: 0:18.3}", [14.25]),
        ("{kind: parity break, time_s: '0:00:14,3 s'}", [18.25]),
        ("{kind: parity break, beat: 10, to_beat: 20}", []),
        ("{kind: parity break}", []),
    ],
)
def test_a_marked_finding_stays_quiet_and_trips_nothing(cli, folder, line, left):
    mark(folder / "intended.yaml", line)
    answer = cli("playtest", folder, *QUICK, "--json", "--fail-on", "warning")
    (level,) = answer.objects[0]["levels"]
    assert [one["beat"] for one in level["findings"]] == left
    assert (len(level["intended"]), answer.code, answer.objects[0]["warnings"]) == (2 - len(left), len(left), [])


@pytest.mark.parametrize(
    "line", ["{kind: parity brake}", "{kind: parity break, beat: 16}", "{kind: parity break, level: Hard}"]
)
def test_a_mark_that_meets_nothing_is_pointed_out(cli, folder, line):
    mark(folder / "intended.yaml", line)
    answer = cli("playtest", folder, *QUICK, "--fail-on", "warning")
    assert (answer.code, "intended.yaml marks 'parity br" in answer.err) == (1, True)


def test_a_zips_marks_lie_beside_it(cli, folder):
    archive = shutil.make_archive("Song", "zip", folder)
    mark(Path("Song.intended.yaml"), "{kind: parity break}")
    answer = cli("playtest", archive, *QUICK, "--fail-on", "warning")
    assert (answer.code, "2 findings marked as intended" in answer.out) == (0, True)


def marked_count(map):
    return len(ghostplay.playtest(map, players=["elite"], runs=1).levels[0].intended)


@pytest.mark.parametrize("name", ["Intended.yml", "INTENDED.YAML", "intended.yaml.txt", "intended.yaml.yaml"])
def test_marks_are_found_under_the_names_that_people_save(folder, name):
    mark(folder / name, "{kind: parity break}")
    assert marked_count(folder) == 2
    assert marked_count(folder / "Info.dat") == 2


def test_marks_are_found_where_the_map_is_one_level_down_or_zipped(folder, tmp_path):
    mark(folder / "intended.yaml", "{kind: parity break}")
    shutil.copytree(folder, "unpacked/Song")
    assert marked_count("unpacked") == 2
    assert marked_count(shutil.make_archive("flat", "zip", folder)) == 2
    assert marked_count(shutil.make_archive("nested", "zip", "unpacked")) == 2


def test_the_marks_of_a_backup_or_of_another_zip_do_not_count(folder):
    archive = shutil.make_archive("Song", "zip", folder)
    mark(Path("Other.intended.yaml"), "{kind: parity break}")
    mark(Path(shutil.copytree(folder, folder / "backup"), "intended.yaml"), "{kind: parity break}")
    assert marked_count(folder) == 0
    assert marked_count(archive) == 0


def test_a_mended_zip_keeps_its_marks(cli, folder):
    archive = shutil.make_archive("Song v1.2", "zip", folder)
    mark(Path("Song v1.2.intended.yml"), "{kind: parity break}")
    cli("mend", archive, "--out", "out", *QUICK)
    assert marked_count("out/map") == 2


def test_to_mark_a_fault_is_not_to_fix_it_and_mend_leaves_it(cli, folder):
    cli("playtest", folder, "--player", "elite", "--out", "before")
    mark(folder / "intended.yaml", "{kind: parity break}")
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
def test_a_bad_file_is_refused_by_name(cli, folder, line, cause):
    mark(folder / "intended.yaml", line)
    refusal = cli("playtest", folder, *QUICK).refusal()
    assert ("intended.yaml" in refusal, cause in refusal) == (True, True)
