"""`ghostplay redo`, in each schema."""

import json
import shutil
from pathlib import Path

import pytest

import ghostplay
from support.maps import bomb, info, stream, wall, write_files, write_map
from support.songs import write_song

NOTES, BOMBS, WALLS = stream(2, 14, 0.5), [bomb(3.1, 0, 2), bomb(7.1, 0, 2)], [wall(3, 1, 3, 1), wall(6, 3, 0, 4, 0, 1)]


def in_v2():
    names = {"b": "_time", "x": "_lineIndex", "y": "_lineLayer", "c": "_type", "d": "_cutDirection"}
    notes = [{new: (one | {"c": one.get("c", 3)}).get(old, 0) for old, new in names.items()} for one in NOTES + BOMBS]
    walls = [{"_time": w["b"], "_lineIndex": w["x"], "_type": 0, "_duration": w["d"], "_width": w["w"]} for w in WALLS]
    return {"_version": "2.0.0", "_notes": notes, "_obstacles": walls}


def in_v4():
    lists = {}
    for name, items in ("colorNotes", NOTES), ("bombNotes", BOMBS), ("obstacles", WALLS):
        lists[name] = [{"b": one["b"], "i": number} for number, one in enumerate(items)]
        lists[f"{name}Data"] = [{key: value for key, value in one.items() if key != "b"} for one in items]
    return {"version": "4.0.0", **lists}


V3 = {"version": "3.3.0", "colorNotes": NOTES, "bombNotes": BOMBS, "obstacles": WALLS}


@pytest.mark.parametrize("beatmap", [in_v2(), V3, in_v4()], ids=["v2", "v3", "v4"])
def test_only_the_stretch_changes_and_only_in_the_copy(cli, tmp_path, beatmap):
    files = {"Info.dat": info({"Hard": "Hard.dat", "Expert": "Expert.dat"}), "Hard.dat": V3}
    path = write_files(tmp_path / "map", files | {"Expert.dat": beatmap | {"mine": "kept"}})
    (path / "Sample.zip").write_bytes(b"of the map as it was")
    before = {one.name: one.read_bytes() for one in path.iterdir()}
    (result,) = cli("redo", path, "--level", "Expert", "--beats", "6-10", "--out", "copy", "--json").objects
    assert {one.name: one.read_bytes() for one in path.iterdir()} == before
    assert {name for name in before if Path("copy", name).read_bytes() != before[name]} == {"Expert.dat", "Sample.zip"}
    assert ghostplay.read_levels("copy/Sample.zip").hash == ghostplay.read_levels("copy").hash
    assert json.loads(Path("copy/Expert.dat").read_bytes())["mine"] == "kept"
    old, new = (ghostplay.read_levels(one).level("Expert") for one in (path, "copy"))
    changed = [time_s for time_s, _ in old.chords().items() ^ new.chords().items()]
    assert (list(old.chords()) == list(new.chords()), 6 <= min(changed) <= max(changed) < 10) == (True, True)
    assert (new.bombs["time_s"].tolist(), new.walls["time_s"].tolist()) == ([3.1], [3])
    assert "parity break" not in [one["kind"] for one in result["levels"][0]["findings"]]


def test_an_empty_stretch_takes_its_times_from_the_song(cli, tmp_path):
    files = {"Info.dat": info() | {"_songFilename": "song.ogg"}, "Expert.dat": {"colorNotes": stream(2, 8)}}
    path = write_files(tmp_path / "map", files)
    assert "has no song" in cli("redo", path, "--beats", "10-14", "--out", "copy").refusal()
    write_song(path / "song.ogg", bpm=120, offset_s=0.5, format="OGG")
    assert cli("redo", path, "--beats", "10-14", "--out", "copy").code == 0
    assert [at_s for at_s in ghostplay.read_levels("copy").levels[0].chords() if at_s > 8] == [
        10 + n / 2 for n in range(8)
    ]


def test_mistakes_are_named_and_leave_nothing(cli, tmp_path):
    path = write_map(tmp_path / "map", NOTES)
    for words, message in {
        ("--beats", "six", "--out", "copy"): "as in 32-48",
        ("--beats", "9-6", "--out", "copy"): "the beats must rise",
        ("--beats", "6-9", "--out", path / "copy"): "is in the map itself",
        ("--beats", "6-9", "--out", "copy", "--level", "Easy"): "unknown level",
    }.items():
        assert message in cli("redo", path, *words).refusal()
    drums = shutil.copytree(ghostplay.example("ragnarock"), "drums")
    assert "cannot write edits" in cli("redo", drums, "--beats", "6-9", "--out", "copy").refusal()
    assert not Path("copy").exists()
