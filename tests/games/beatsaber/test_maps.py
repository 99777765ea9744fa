"""Every schema, container and way of saving gives the same level."""

import hashlib
import json
import shutil

import pytest

import ghostplay
from support.maps import ANY, DOWN, LEVEL_FILE, UP, bomb, info, level_of, note, wall, write_files, write_map

V2_NOTES = [
    {"_time": 4, "_lineIndex": 1, "_lineLayer": 0, "_type": 0, "_cutDirection": DOWN},
    {"_time": 6, "_lineIndex": 3, "_lineLayer": 2, "_type": 1, "_cutDirection": UP},
    {"_time": 5, "_lineIndex": 0, "_lineLayer": 1, "_type": 3},
]
V2 = {"_notes": V2_NOTES, "_obstacles": [{"_time": 8, "_duration": 2, "_lineIndex": 0, "_type": 1, "_width": 4}]}
V3 = {
    "colorNotes": [note(4, 1, 0, 0, DOWN), note(6, 3, 2, 1, UP)],
    "bombNotes": [bomb(5, 0, 1)],
    "obstacles": [wall(8, 2, 0, 4, row=2, height=3)],
}
V4 = {
    "colorNotes": [{"b": 4, "i": 1}, {"b": 6}],
    "colorNotesData": [{"x": 3, "y": 2, "c": 1}, {"x": 1, "d": DOWN}],
    "bombNotes": [{"b": 5}],
    "bombNotesData": [{"y": 1}],
    "obstacles": [{"b": 8}],
    "obstaclesData": [{"d": 2, "y": 2, "w": 4, "h": 3}],
}
INFO = info(title="Café", bpm=120)
INFO_V1 = {
    "songName": "Café",
    "beatsPerMinute": 90,
    "difficultyLevels": [{"difficulty": "Expert", "jsonPath": LEVEL_FILE}],
}
INFO_V4 = {
    "song": {"title": "Café"},
    "audio": {"bpm": 120, "audioDataFilename": "Audio.dat"},
    "difficultyBeatmaps": [{"difficulty": "Expert", "noteJumpMovementSpeed": 16, "beatmapDataFilename": LEVEL_FILE}],
}
CLEAN = {"Info.dat": INFO, LEVEL_FILE: V3}


def saved_as(encoding):
    return {name: json.dumps(data, ensure_ascii=False).encode(encoding) for name, data in CLEAN.items()}


SAME_MAPS = {
    "v1": {"info.json": INFO_V1, LEVEL_FILE: V2 | {"_beatsPerMinute": 120, "_noteJumpSpeed": 16}},
    "v2": {"Info.dat": INFO, LEVEL_FILE: V2},
    "v3": CLEAN,
    "v4": {"Info.dat": INFO_V4, LEVEL_FILE: V4},
    "v4 info, v3 beatmap": {"Info.dat": INFO_V4, LEVEL_FILE: V3},
    "wrong version": CLEAN | {LEVEL_FILE: V3 | {"_version": "2.0.0"}},
    "letter case": {"INFO.DAT": INFO, LEVEL_FILE.lower(): V3},
    "autosaves": CLEAN | {"autosaves/Info.dat": info(bpm=90)},
    "in a folder": {f"My map/{name}": data for name, data in CLEAN.items()},
    "comments and commas": CLEAN | {LEVEL_FILE: b"// mine\n" + json.dumps(V3).replace("}]", "}, /* x */]").encode()},
    "numbers as text": CLEAN | {LEVEL_FILE: V2 | {"_notes": [{k: str(v) for k, v in n.items()} for n in V2_NOTES]}},
    "an editor's grid tempo": CLEAN | {LEVEL_FILE: V2 | {"_customData": {"_BPMChanges": [{"_time": 1, "_BPM": 60}]}}},
    **{encoding: saved_as(encoding) for encoding in ("utf-8-sig", "utf-16", "utf-16-le", "cp1252")},
}


@pytest.mark.parametrize("is_zipped", [False, True])
@pytest.mark.parametrize("files", SAME_MAPS.values(), ids=SAME_MAPS)
def test_the_same_level_however_it_is_stored(tmp_path, files, is_zipped):
    path = write_files(tmp_path / "map", files)
    levels = ghostplay.read_levels(shutil.make_archive(path, "zip", path) if is_zipped else path)
    (level,) = levels.levels
    assert levels.title == "Café"
    assert level.id == "Standard/Expert"
    assert level.njs == 16
    assert level.notes.tolist() == [(2, 1, 0, 0, DOWN, 0, 0), (3, 3, 2, 1, UP, 0, 0)]
    assert level.bombs.tolist() == [(2.5, 0, 1, 0)]
    assert level.walls.tolist() == [(4, 0, 2, 1, 4, 3, 0)]


def test_an_info_file_stands_for_its_folder(tmp_path):
    assert level_of(write_files(tmp_path, CLEAN) / "Info.dat").counts["notes"] == 2


AUDIO = {"songFrequency": 100, "bpmData": [{"ei": 250, "eb": 5}, {"si": 250, "ei": 1250, "sb": 5, "eb": 15}]}


@pytest.mark.parametrize(
    "files",
    [
        CLEAN | {LEVEL_FILE: V2 | {"_events": [{"_time": 5, "_type": 100, "_floatValue": 60}]}},
        CLEAN | {LEVEL_FILE: V3 | {"bpmEvents": [{"b": 5, "m": 60}]}},
        {"Info.dat": INFO_V4, LEVEL_FILE: V4, "Audio.dat": AUDIO},
    ],
)
def test_the_tempo_halves_at_beat_5(tmp_path, files):
    level = level_of(write_files(tmp_path, files))
    assert level.notes["time_s"].tolist() == [2, 3.5]
    assert level.walls[["time_s", "duration_s"]].tolist() == [(5.5, 2)]
    assert level.beat_at(3.5) == 6


def test_v4_arcs_chains_and_njs_events_are_read(tmp_path):
    more = {
        "arcs": [{"hb": 4, "tb": 6, "hi": 1, "ti": 0}],
        "chains": [{"hb": 4, "tb": 4.5, "i": 1}],
        "chainsData": [{"tx": 2, "ty": 1, "c": 3, "s": 0.5}],
        "njsEvents": [{"b": 4}, {"b": 8, "i": 1}],
        "njsEventData": [{"d": 0}, {"d": 4}],
    }
    level = level_of(write_files(tmp_path, {"Info.dat": INFO_V4, LEVEL_FILE: V4 | more}))
    assert level.arcs.tolist() == [(2, 1, 0, 0, DOWN, 3, 3, 2, UP, 0)]
    assert level.chains.tolist() == [(2, 1, 0, 0, DOWN, 2.25, 2, 1, 3, 0.5, 0)]
    assert level.njs_at([1, 3, 9]) == pytest.approx([16, 18, 20])


def test_the_hash_is_sha1_of_the_info_and_then_each_listed_file(tmp_path):
    folder = write_files(tmp_path, {"Info.dat": info({"Hard": "z.dat", "Expert": "a.dat"}), "z.dat": V2, "a.dat": V3})
    data = b"".join((folder / name).read_bytes() for name in ("Info.dat", "z.dat", "a.dat"))
    assert ghostplay.read_levels(folder).hash == hashlib.sha1(data).hexdigest().upper()


def needing(mod):
    return {"about": {"_customData": {"_requirements": [mod]}}}


@pytest.mark.parametrize(
    ("notes", "more", "reason"),
    [
        ([], {}, "no notes"),
        ([note(4)], needing("Noodle Extensions"), "Noodle Extensions"),
        ([note(4, direction=1500)], needing("Mapping Extensions"), "off the grid"),
        ([note(4, 7)], {}, "off the grid"),
        ([note(4)], {"about": {"njs": -5}}, "note jump speed"),
    ],
)
def test_what_cannot_be_judged_is_skipped_with_the_reason(cli, tmp_path, notes, more, reason):
    folder = write_map(tmp_path, notes, **more)
    assert level_of(folder).counts["notes"] == len(notes)
    assert reason in cli("playtest", folder).refusal()


@pytest.mark.parametrize("series", ["OneSaber", "NoArrows", "Lawless"])
def test_other_characteristics_play(tmp_path, series):
    folder = write_map(
        tmp_path, [note(beat, beat % 4, direction=ANY) for beat in range(2, 10)], about={"series": series}
    )
    (level,) = ghostplay.playtest(folder, players=["elite"], runs=1).levels
    assert level.id == f"{series}/Expert"
    assert level.players[0].accuracy > 0.95


def test_odd_objects_and_missing_files_are_warned_of(tmp_path):
    files = {"Info.dat": info({"Hard": "gone.dat", "Expert": LEVEL_FILE})}
    files[LEVEL_FILE] = {"colorNotes": [note(4), note(4)], "obstacles": [wall(5, -1, 0, 1), wall(6, 1, 0, 1500)]}
    assert ghostplay.read_levels(write_files(tmp_path, files)).warnings == (
        "Standard/Hard is left out, as its file gone.dat is missing",
        "Standard/Expert: notes lie on top of another: 1, the first at beat 4",
        "Standard/Expert: walls with values for a mod are left out: 1, the first at beat 6",
    )


@pytest.mark.parametrize(
    ("title", "read"), [(b"Caf\xe9", "Café"), ("Café ".encode() + b"\xe9", "CafÃ© é"), ("Да".encode("cp1251"), "Äà")]
)
def test_a_guess_at_the_encoding_is_never_silent(tmp_path, title, read):
    files = CLEAN | {"Info.dat": json.dumps(info()).encode().replace(b"Sample", title)}
    levels = ghostplay.read_levels(write_files(tmp_path, files))
    assert levels.title == read
    assert levels.warnings[0].startswith("Info.dat is not UTF-8")


def test_a_null_beat_is_warned_of(tmp_path):
    assert "beat is null" in ghostplay.read_levels(write_map(tmp_path, [note(None)])).warnings[0]
