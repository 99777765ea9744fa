"""Maps as editors, mods and archivers leave them."""

import gzip
import hashlib
import json
import shutil
import zipfile

import numpy as np
import pytest

import ghostplay
from ghostplay import GhostplayError, Scores
from ghostplay._util.files import MAX_FILE_BYTES
from ghostplay.reading import patched
from ghostplay_beatsaber.course.layout import lay_out
from ghostplay_beatsaber.game import BeatSaber
from support.maps import (
    ANY,
    DOWN,
    LEVEL_FILE,
    TALL,
    UP,
    bomb,
    info,
    level_of,
    note,
    stream,
    wall,
    write_files,
    write_map,
)

BEATMAP = json.dumps({"version": "3.3.0", "colorNotes": [note(4), note(5, direction=UP)]}).encode()
INFO = json.dumps(info()).encode()


def sha1(*contents):
    return hashlib.sha1(b"".join(contents)).hexdigest().upper()


def v4(folder, beatmap, **files):
    listing = {"difficulty": "Expert", "beatmapDataFilename": LEVEL_FILE}
    info_file = {"audio": {"bpm": 60, "audioDataFilename": "Audio.dat"}, "difficultyBeatmaps": [listing]}
    notes = {"colorNotes": [{"b": 4}], "colorNotesData": [{}]}
    return write_files(folder, {"Info.dat": info_file, LEVEL_FILE: notes | beatmap, "Audio.dat": {}} | files)


def test_gzipped_files_open_and_are_hashed_as_stored(tmp_path):
    packed = gzip.compress(BEATMAP)
    levels = ghostplay.read_levels(write_files(tmp_path / "v3", {"Info.dat": INFO, LEVEL_FILE: packed}))
    assert levels.levels[0].counts["notes"] == 2
    assert levels.hash == sha1(INFO, packed)
    audio = gzip.compress(json.dumps({"songFrequency": 100, "bpmData": [{"ei": 1000, "eb": 20}]}).encode())
    assert level_of(v4(tmp_path / "v4", {}, **{"Audio.dat": audio})).first_s == 2


@pytest.mark.parametrize("cause", ["cut short", "larger than 100 MB when unpacked"])
def test_a_bad_gzipped_file_is_named(tmp_path, cause):
    packed = gzip.compress(BEATMAP)[:-9] if cause == "cut short" else gzip.compress(bytes(MAX_FILE_BYTES + 1), 1)
    with pytest.raises(GhostplayError, match=f"{LEVEL_FILE}: .*{cause}"):
        ghostplay.read_levels(write_files(tmp_path, {"Info.dat": INFO, LEVEL_FILE: packed}))


def test_an_edit_keeps_a_file_gzipped():
    assert gzip.decompress(patched(gzip.compress(b'{"a": 1}'), ["a"], 2)) == b'{"a": 2}'


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_the_info_is_hashed_as_utf_8_and_a_beatmap_as_it_is(tmp_path, encoding):
    text = json.dumps(info(title="夜"), ensure_ascii=False)
    marked = b"\xef\xbb\xbf" + BEATMAP
    folder = write_files(tmp_path, {"Info.dat": text.encode(encoding), LEVEL_FILE: marked})
    assert ghostplay.read_levels(folder).hash == sha1(text.encode(), marked)


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        *(("Été", encoding) for encoding in ("utf-8", "cp437", "cp1252")),
        *(("表ソ難", encoding) for encoding in ("utf-8", "cp932")),  # the second byte of two is a backslash
        *[("Søn", "cp850"), ("Эксперт", "cp866"), ("简单的歌", "gbk"), ("전문가", "cp949"), ("專家", "cp950")],
    ],
)
def test_a_zips_names_may_be_in_any_code_page(tmp_path, name, encoding):
    stored = name.encode(encoding)
    stand_in = "Q" * len(stored)
    with zipfile.ZipFile(path := tmp_path / "map.zip", "w") as archive:
        archive.writestr(f"{stand_in}/Info.dat", json.dumps(info({"Expert": f"{name}.dat"})))
        archive.writestr(f"{stand_in}/{stand_in}.dat", BEATMAP)
    path.write_bytes(path.read_bytes().replace(stand_in.encode(), stored))
    assert level_of(path).counts["notes"] == 2


def test_zips_beside_one_folder_are_found_and_a_backup_inside_a_map_is_not(tmp_path):
    loose = write_map(tmp_path / "work/loose", stream(2, 4), about={"title": "Loose"})
    shutil.make_archive("work/b", "zip", write_map(tmp_path / "b", stream(2, 5), about={"title": "Zipped"}))
    shutil.copy("work/b.zip", loose)
    scores = Scores(players=[*"aabb"], levels=["x/1", "y/1"] * 2, accuracy=[0.5, 0.6] * 2, simulated=[0, 0, 1, 1])
    model = ghostplay.fit_scores(scores, predictor="simulation", preset="quick")
    assert sorted(ghostplay.predict_scores(model, "work", "a")["title"]) == ["Loose", "Zipped"]
    assert list(ghostplay.predict_scores(model, loose, "a")["title"]) == ["Loose"]
    assert ghostplay.read_levels("work").warnings == ("the map in loose is read, and not b.zip or any zip beside it",)


def links(folder, direction=DOWN, **tail):
    chain = note(2, 1, 2, direction=direction, tb=2.1, sc=3, s=1) | {"tx": 2, "ty": 0} | tail
    level = level_of(write_map(folder, [note(2, 1, 2, direction=direction)], burstSliders=[chain]))
    assert level.skipped is None
    blocks = lay_out(level, TALL).blocks[1:]
    return np.column_stack([blocks["x_m"], blocks["y_m"]])


def test_a_dots_chain_curves_as_a_down_chain(tmp_path):
    half_m = np.hypot(0.6, 1.05) / 2
    assert links(tmp_path, ANY) == pytest.approx(np.array([(-0.15, 1.9 - half_m / 2 - 1.05 / 4), (0.3, 0.85)]))


@pytest.mark.parametrize(
    ("column", "row", "place_m"), [(-1, -1, (-1.5, 0.85)), (5, 0, (2.1, 0.85)), (1, 4, (-0.3, 1.9))]
)
def test_a_tails_column_is_free_and_its_row_is_clamped(tmp_path, column, row, place_m):
    assert links(tmp_path, tx=column, ty=row)[-1] == pytest.approx(place_m)


MOVING = {"customEvents": [{"t": "AnimateTrack", "d": {"track": ["a"], "offsetPosition": []}}]}


@pytest.mark.parametrize(
    ("beatmap", "is_warned_of"),
    [
        ({"colorNotes": [note(4, customData={"coordinates": [1, 1]})]}, True),
        ({"_notes": [{"_time": 4, "_customData": {"_fake": True}}]}, True),
        ({"_notes": [{"_time": 4}], "_obstacles": [{"_customData": {"_animation": {"_scale": []}}}]}, True),
        ({"colorNotes": [note(4)], "customData": {"fakeBombNotes": [bomb(4, 0, 0)]}}, True),
        ({"colorNotes": [note(4, customData={"track": "a"})], "customData": MOVING}, True),
        ({"colorNotes": [note(4, customData={"track": "b"})], "customData": MOVING}, False),
        ({"colorNotes": [note(4, customData={"color": [1, 0, 0], "animation": {"color": []}})]}, False),
    ],
)
def test_noodle_data_that_is_not_required_is_mentioned(tmp_path, beatmap, is_warned_of):
    warnings = ghostplay.read_levels(write_files(tmp_path, {"Info.dat": INFO, LEVEL_FILE: beatmap})).warnings
    assert any("Noodle" in warning for warning in warnings) == is_warned_of


@pytest.mark.parametrize("name", ["Noodle Extensions", "NoodleExtensions", " noodle extensions"])
def test_a_level_that_requires_noodle_is_skipped(tmp_path, name):
    assert (
        "Noodle" in level_of(write_map(tmp_path, [note(4)], about={"_customData": {"_requirements": [name]}})).skipped
    )


@pytest.mark.parametrize("key", ["_songTimeOffset", "_shuffle"])
@pytest.mark.parametrize(("value", "count"), [(-1.8, 1), ("0.05", 1), (10, 1), (0, 0), ("0.0", 0)])
def test_an_ignored_change_of_timing_is_mentioned(tmp_path, key, value, count):
    folder = write_files(tmp_path, {"Info.dat": info() | {key: value}, LEVEL_FILE: BEATMAP})
    assert [key in warning for warning in ghostplay.read_levels(folder).warnings] == [True] * count


def test_walls_in_a_turned_lane_are_left_out_with_a_warning(tmp_path):
    rotated = {"obstacles": [{"b": 6}, {"b": 2, "r": 90}], "obstaclesData": [{"d": 1, "w": 4, "h": 5}]}
    late = {"obstacles": [wall(6, 1, 0, 1), wall(8, 1, 0, 4)], "rotationEvents": [{"b": 7, "r": 90}]}
    for folder, beat in (v4(tmp_path / "rotated", rotated), 2), (write_map(tmp_path / "late", [note(4)], **late), 8):
        levels = ghostplay.read_levels(folder)
        assert levels.levels[0].walls["time_s"].tolist() == [6]
        assert levels.warnings == (
            f"Standard/Expert: walls in a turned lane are left out: 1, the first at beat {beat}",
        )


def test_a_written_map_is_as_beatsaver_wants_it(tmp_path):
    levels = ghostplay.read_levels(write_map(tmp_path / "old", [note(4, a=15)], about={"title": "x" * 200}))
    BeatSaber().write(levels, tmp_path / "new")
    info_file = json.loads((tmp_path / "new" / "Info.dat").read_bytes())
    beatmap = json.loads((tmp_path / "new" / "ExpertStandard.dat").read_bytes())
    assert len(info_file["_songName"]) == 100
    assert info_file["_songTimeOffset"] == 0
    assert beatmap.keys() >= {"rotationEvents", "waypoints", "vfxEventBoxGroups", "_fxEventsCollection"}
    assert [key for key, value in beatmap["colorNotes"][0].items() if not isinstance(value, int)] == ["b"]
