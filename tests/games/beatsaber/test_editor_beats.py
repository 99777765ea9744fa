"""In an older map, users read and type ChroMapper's beats, and files keep their own."""

import json

import numpy as np
import pytest

import ghostplay
from ghostplay_beatsaber.game import BeatSaber
from support.maps import LEVEL_FILE, info, level_of, note, wall, write_files, write_map

DOUBLED_AT_8 = [{"_time": 8, "_BPM": 120}]


def old_map(folder, beats=(12, 12.25), offset_ms=0, bpm=60, **keys):
    """Write a v2 map whose notes all point down."""
    notes = [{"_time": beat, "_lineIndex": 2, "_lineLayer": 0, "_type": 1, "_cutDirection": 1} for beat in beats]
    level = {"_version": "2.2.0", "_notes": notes, **keys}
    return write_files(folder, {"Info.dat": info(bpm=bpm, _customData={"_editorOffset": offset_ms}), LEVEL_FILE: level})


def renumbered(beats, changes, song_bpm):
    """Renumber beats change by change, moving every later object and change each time as ChroMapper does."""
    beats = np.array(beats, float)
    starts = np.array([start for start, _ in changes], float)
    for index, (_, bpm) in enumerate(changes):
        if abs(starts[index] - round(starts[index])) > 0.01:
            skipped = 1 - starts[index] % 1
            beats[beats >= starts[index]] += skipped
            starts[index:] += skipped
        stretch = bpm / song_bpm - 1
        length = starts[index + 1] - starts[index] if index + 1 < len(starts) else np.inf
        beats += np.where(beats > starts[index], np.minimum(beats - starts[index], length), 0) * stretch
        starts[index + 1 :] += length * stretch if index + 1 < len(starts) else 0
    return beats


@pytest.mark.parametrize(
    "keys",
    [
        {"_customData": {"_BPMChanges": DOUBLED_AT_8}},
        {"_customData": {"_bpmChanges": [{"_time": 8, "_bpm": 120}]}},
        {"_BPMChanges": DOUBLED_AT_8},
        {"_bpmChanges": DOUBLED_AT_8},
        {"_BPMChanges": DOUBLED_AT_8, "_customData": {"_BPMChanges": DOUBLED_AT_8}},
    ],
)
def test_each_spelling_moves_the_beats_and_not_the_notes(tmp_path, keys):
    level = level_of(old_map(tmp_path, **keys))
    assert level.notes["time_s"].tolist() == [12, 12.25]
    assert [level.beat_at(time_s) for time_s in (4, 12.25)] == [4, 16.5]


def test_v3_editor_changes_combine_with_the_games_own_tempo_events(tmp_path):
    lists = {"bpmEvents": [{"b": 10, "m": 30}], "customData": {"BPMChanges": [{"b": 8, "m": 120}]}}
    level = level_of(write_map(tmp_path, [note(12)], **lists))
    assert level.first_s == 14
    assert level.beat_at(14) == 16


@pytest.mark.parametrize(("offset_ms", "beat"), [(250, 12.75), (5, 12), (-250, 12), ("none", 12)])
def test_a_positive_offset_starts_the_next_whole_beat(tmp_path, offset_ms, beat):
    assert level_of(old_map(tmp_path, offset_ms=offset_ms)).beat_at(12) == pytest.approx(beat)


@pytest.mark.parametrize("seed", range(10))
def test_random_grids_agree_with_renumbering_step_by_step(tmp_path, seed):
    rng = np.random.default_rng(seed)
    changes = list(zip(np.sort(rng.uniform(0, 100, 5)).tolist(), rng.uniform(60, 240, 5).tolist(), strict=True))
    if seed % 2:
        changes.insert(0, (0.0, 150.0))  # which comes before the offset
    beats = np.sort([*rng.uniform(2, 120, 30), changes[-1][0]]).tolist()
    listed = [{"_time": start, "_BPM": bpm} for start, bpm in changes]
    level = level_of(old_map(tmp_path, beats, offset_ms=100, bpm=120, _BPMChanges=listed))
    expected = renumbered(beats, [(0.2, 120), *changes], 120)
    assert [level.beat_at(time_s) for time_s in level.notes["time_s"]] == pytest.approx(expected)


def test_damaged_changes_get_a_warning_and_the_level_still_plays(tmp_path):
    levels = ghostplay.read_levels(old_map(tmp_path, _BPMChanges=[{"_time": 8, "_BPM": "fast"}]))
    assert levels.levels[0].beat_at(12) == 12
    assert levels.warnings[0].startswith(f"{LEVEL_FILE}: its BPM changes are ignored")


def test_a_finding_has_the_editors_beat_and_its_bookmark_the_files(cli, tmp_path):
    folder = old_map(tmp_path / "map", _BPMChanges=DOUBLED_AT_8)
    answer = cli("playtest", folder, "--runs", 1, "--player", "elite", "--json", "--bookmarks", "--out", "out")
    (finding,) = answer.objects[0]["levels"][0]["findings"]
    assert finding["beat"] == 16.5
    assert "comes 1/2 beat after" in finding["message"]
    marks = json.loads((tmp_path / "out" / "map" / LEVEL_FILE).read_bytes())["_customData"]["_bookmarks"]
    assert [mark["_time"] for mark in marks] == [12.25]  # ChroMapper renumbers it with the notes


def test_a_mark_names_the_editors_beat(tmp_path):
    folder = old_map(tmp_path, _BPMChanges=DOUBLED_AT_8)
    (folder / "intended.yaml").write_text("intended: [{kind: parity break, beat: 16.5}]", encoding="utf-8")
    (finding,) = ghostplay.playtest(folder, runs=1).levels[0].intended
    assert finding.start_s == 12.25


def test_an_edit_is_worded_in_the_editors_beats_and_written_in_the_files(tmp_path):
    lists = {"obstacles": [wall(12, 2, 0, 2)], "customData": {"BPMChanges": [{"b": 8, "m": 120}]}}
    level = level_of(write_map(tmp_path, [note(4)], **lists))
    edits = {edit.words: edit for edit in BeatSaber().edits(level, 12, 12)}
    files = BeatSaber().open_files(tmp_path)
    files.edit(level, edits["shorten the wall (lanes 1 to 2) at beat 16 to 3 beats"])
    assert json.loads(files.files[LEVEL_FILE])["obstacles"] == [wall(12, 1.5, 0, 2)]


def test_redo_takes_the_editors_beats(tmp_path):
    folder = old_map(tmp_path / "map", range(4, 20), _BPMChanges=DOUBLED_AT_8)
    ghostplay.redo(folder, tmp_path / "out", beats=(16, 24))
    before = json.loads((folder / LEVEL_FILE).read_bytes())["_notes"]
    after = json.loads((tmp_path / "out" / LEVEL_FILE).read_bytes())["_notes"]
    changed_beats = {note["_time"] for note in after if note not in before}
    assert changed_beats
    assert changed_beats <= {12, 13, 14, 15}


@pytest.mark.parametrize(
    ("version", "event", "first_s"),
    [
        ("2.0.0", {"_type": 10, "_value": 120}, 10),
        (None, {"_type": 10, "_value": 120}, 10),
        ("2.2.0", {"_type": 100, "_value": 120}, 10),
        ("2.2.0", {"_type": 100, "_value": 0, "_floatValue": 120}, 10),
        ("2.2.0", {"_type": 10, "_value": 5, "_floatValue": 1}, 12),
        ("2.2.0", {"_type": 10, "_value": 0, "_floatValue": 1}, 12),
        ("2.0.0", {"_type": 10, "_value": 2_016_711_680}, 12),
        ("2.5.0", {"_type": 10, "_value": 120}, 12),
        ("2.10.0", {"_type": 10, "_value": 120}, 12),
    ],
)
def test_old_tempo_events_move_time_and_lights_do_not(tmp_path, version, event, first_s):
    level = level_of(old_map(tmp_path, _version=version, _events=[{"_time": 8, **event}]))
    assert level.first_s == first_s
    assert level.beat_at(first_s) == 12


@pytest.mark.parametrize(("event", "beat"), [({"_type": 10, "_value": 120}, 12.25), ({"_type": 100}, 10.125)])
def test_a_bookmark_allows_only_for_the_tempo_events_that_chromapper_knows(cli, tmp_path, event, beat):
    folder = old_map(tmp_path / "map", _events=[{"_time": 8, "_floatValue": 120, **event}])
    cli("playtest", folder, "--runs", 1, "--player", "elite", "--bookmarks", "--out", "out")
    marks = json.loads((tmp_path / "out" / "map" / LEVEL_FILE).read_bytes())["_customData"]["_bookmarks"]
    assert {mark["_time"] for mark in marks} == {beat}
