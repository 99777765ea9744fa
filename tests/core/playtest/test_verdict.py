"""Missing files and skipped levels count in the verdict, and for `--fail-on`."""

import json
from pathlib import Path

import pytest

import ghostplay
from support.maps import info, note, stream, write_files

QUICK = "--player", "elite", "--runs", 1, "--workers", 1
FILES = {"Hard": "Hard.dat", "Expert": "Expert.dat"}
CLEAN_LEVEL = {"colorNotes": stream(3, 7)}


def exit_codes(cli, map):
    """Return the exit code of `playtest` for each value of `--fail-on`."""
    return {severity: cli("playtest", map, "--fail-on", severity, *QUICK).code for severity in ("warning", "error")}


@pytest.fixture
def incomplete_map():
    """Return a map whose Info.dat lists Expert.dat, which is missing."""
    return write_files(Path("MyMap"), {"Info.dat": info(FILES), "Hard.dat": CLEAN_LEVEL})


def test_a_missing_difficulty_file_is_an_error(cli, incomplete_map):
    output = cli("playtest", incomplete_map, "--fail-on", "error", "--out", "out", *QUICK)
    results = json.loads(Path("out/results.json").read_bytes())
    assert output.code == 1
    assert results["missing_files"] == ["Expert.dat"]
    assert results["verdict"] == {"errors": 1, "warnings": 0}
    assert "1 error to fix. Missing: Expert.dat." in output.out
    assert "<h1>1 error to fix. Missing: Expert.dat.</h1>" in Path("out/report.html").read_text(encoding="utf-8")


def test_mend_does_not_call_a_map_with_a_missing_file_clean(cli, incomplete_map):
    assert "1 error to fix. Missing: Expert.dat." in cli("mend", incomplete_map, "--out", "out", *QUICK).out
    assert ghostplay.read_levels("out/map").missing_files == ("Expert.dat",)


def test_a_missing_song_or_cover_does_not_count(cli):
    map_info = info() | {"_songFilename": "song.egg", "_coverImageFilename": "cover.jpg"}
    folder = write_files(Path("MyMap"), {"Info.dat": map_info, "Expert.dat": CLEAN_LEVEL})
    assert exit_codes(cli, folder) == {"warning": 0, "error": 0}


@pytest.mark.parametrize(
    ("notes", "requirements", "codes"),
    [
        ([], [], {"warning": 0, "error": 0}),
        ([note(3)], ["Noodle Extensions"], {"warning": 1, "error": 0}),
        ([note(3, column=9)], [], {"warning": 1, "error": 1}),
    ],
    ids=["empty", "not simulated", "broken"],
)
def test_a_skipped_level_counts_by_its_cause(cli, notes, requirements, codes):
    map_info = info(FILES)
    map_info["_difficultyBeatmapSets"][0]["_difficultyBeatmaps"][1]["_customData"] = {"_requirements": requirements}
    write_files(Path("MyMap"), {"Info.dat": map_info, "Hard.dat": CLEAN_LEVEL, "Expert.dat": {"colorNotes": notes}})
    assert exit_codes(cli, "MyMap") == codes


def test_a_skipped_level_is_shown_under_its_display_name(cli):
    files = {"Info.dat": info({"Hard": "a", "ExpertPlus": "b"}), "a": CLEAN_LEVEL, "b": {"colorNotes": [note(3, 9)]}}
    output = cli("playtest", write_files(Path("MyMap"), files), "--out", "out", *QUICK)
    assert "Not played: Expert+." in output.out
    assert "Expert+ is skipped" in output.err
    assert "<bdi>Expert+</bdi> was skipped" in Path("out/report.html").read_text(encoding="utf-8")


def test_a_v4_map_needs_its_lightshow_and_its_audio_data():
    listing = {"difficulty": "Hard", "beatmapDataFilename": "Hard.dat", "lightshowDataFilename": "Lights.dat"}
    audio = {"bpm": 60, "audioDataFilename": "AudioData.dat"}
    map_info = {"version": "4.0.0", "audio": audio, "difficultyBeatmaps": [listing | {"characteristic": "Standard"}]}
    write_files(Path("MyMap"), {"Info.dat": map_info, "Hard.dat": CLEAN_LEVEL})
    assert ghostplay.read_levels("MyMap").missing_files == ("Lights.dat", "AudioData.dat")


@pytest.mark.parametrize("second_level", [{}, {"Expert.dat": {"_notes": [{"_time": 3, "_lineIndex": 7}]}}])
def test_a_missing_or_broken_ragnarock_level_is_an_error(second_level):
    runes = [{"_time": beat, "_lineIndex": beat % 4} for beat in range(3, 8)]
    write_files(Path("MyMap"), {"info.dat": info(FILES), "Hard.dat": {"_notes": runes}, **second_level})
    result = ghostplay.playtest("MyMap", game="ragnarock", players=["elite"], runs=1)
    assert result.count(ghostplay.Severity.ERROR) == 1
