"""A bad map gets one line that names the file and the cause; a randomly damaged one never crashes."""

import contextlib
import json
import shutil
import zipfile

import numpy as np
import pytest
from hypothesis import given, settings, strategies as st

import ghostplay
from ghostplay import GhostplayError
from ghostplay._util.bundle import MAX_FILE_BYTES
from ghostplay_beatsaber import limits
from ghostplay_beatsaber.game import BeatSaber
from support.maps import LEVEL_FILE, info, note, scatter, write_files, write_map

CLEAN = {"Info.dat": info(), LEVEL_FILE: {"colorNotes": [note(4)]}}


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("Info.dat", b"", "is empty"),
        ("Info.dat", b"[1]", "must hold a JSON object"),
        ("Info.dat", info(bpm=0), "BPM must be above 0"),
        ("Info.dat", info({"Expert": "../outside.dat"}), "outside.dat: is missing"),
        ("Info.dat", info({str(n): LEVEL_FILE for n in range(limits.MAX_LEVELS + 1)}), "lists 201 difficulties"),
        (LEVEL_FILE, b'{"colorNotes":\n[{} {}]}', "line 2, column 5"),
        (LEVEL_FILE, b"[" * 200_000, "nested too deeply"),
        (LEVEL_FILE, {"colorNotes": [note("soon")]}, "b must be a number"),
        (LEVEL_FILE, {"colorNotes": [note(1e9)]}, "more than 4 hours"),
        (LEVEL_FILE, {"colorNotes": [{}] * (limits.MAX_OBJECTS + 1)}, "more than 200,000 objects"),
        (LEVEL_FILE, {"colorNotes": [note(4)], "burstSliders": [{"sc": 1e9}]}, "more than 200,000 links"),
        (LEVEL_FILE, {"colorNotes": [{"i": 3}], "colorNotesData": [{}]}, "entry 3 of colorNotesData"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_file_is_refused_with_its_name_and_the_cause(cli, tmp_path, name, content, cause):
    write_files(tmp_path, {"outside.dat": CLEAN[LEVEL_FILE]})
    line = cli("inspect", write_files(tmp_path / "map", CLEAN | {name: content})).refusal()
    assert name in line
    assert cause in line


def test_a_zip_that_unpacks_too_far_is_refused(cli, tmp_path):
    with zipfile.ZipFile(tmp_path / "huge.zip", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("Info.dat", json.dumps(info()))
        archive.writestr(LEVEL_FILE, b" " * (MAX_FILE_BYTES + 1))
    assert f"{LEVEL_FILE}: is larger than 100 MB" in cli("inspect", "huge.zip").refusal()


@given(seed=st.integers(0, 10_000), bpm=st.sampled_from([60, 97.5, 222]))
def test_a_written_map_reads_back_the_same(tmp_path_factory, seed, bpm):
    folder = tmp_path_factory.mktemp("maps")
    lists = scatter(np.random.default_rng(seed), 8)
    old = ghostplay.read_levels(write_map(folder / "old", **lists, bpmEvents=[{"b": 3, "m": 150}], about={"bpm": bpm}))
    BeatSaber().write(old, folder / "new")
    new = ghostplay.read_levels(folder / "new")
    for name in "notes", "bombs", "walls", "arcs", "chains":
        before = np.array(getattr(old.levels[0], name).tolist())
        after = np.array(getattr(new.levels[0], name).tolist())
        assert after == pytest.approx(before, abs=1e-5)
    with pytest.raises(GhostplayError, match="not an empty folder"):
        BeatSaber().write(old, folder / "new")


@settings(max_examples=200)
@given(at=st.floats(0, 1), patch=st.binary(max_size=4), is_cut=st.booleans())
def test_a_damaged_zip_reads_correctly_or_is_refused_by_name(tmp_path, at, patch, is_cut):
    path = tmp_path / shutil.make_archive("map", "zip", write_files(tmp_path / "map", CLEAN))
    data = path.read_bytes()
    start = int(at * len(data))
    path.write_bytes(data[:start] + (b"" if is_cut else patch + data[start + len(patch) :]))
    try:
        levels = ghostplay.read_levels(path)
    except GhostplayError as error:
        message = str(error)
    else:
        message = str(levels.path)
        assert levels.levels[0].counts["notes"] == 1  # a checksum guards the content
    assert "map.zip" in message


ODD_VALUES = [None, True, "", "x", [], {}, [[]], -1, 0, 1e-9, 0.5, 3, 9, 999, -1000, 1e14, -1e14, 1e300, float("nan")]


def locations_in(value):
    """Yield (parent, key) for each value in a JSON document, taking only the first two items of a list."""
    for key in value if isinstance(value, dict) else range(min(len(value), 2)):
        yield value, key
        if isinstance(value[key], dict | list):
            yield from locations_in(value[key])


@settings(max_examples=100)
@given(changes=st.lists(st.tuples(st.integers(0, 10_000), st.sampled_from(ODD_VALUES)), min_size=1, max_size=3))
def test_a_map_with_odd_values_plays_or_is_refused(tmp_path, changes):
    lists = scatter(np.random.default_rng(0), 3)
    files = {
        "Info.dat": info(),
        LEVEL_FILE: {"colorNotes": lists.pop("notes"), "bpmEvents": [{"b": 1, "m": 90}], **lists},
    }
    for index, value in changes:
        places = [place for document in files.values() for place in locations_in(document)]
        parent, key = places[index % len(places)]
        parent[key] = json.loads(json.dumps(value))
    (tmp_path / "registry.yaml").write_text("games: {beatsaber: {rating: {players: []}}}", encoding="utf-8")
    with contextlib.suppress(GhostplayError):
        result = ghostplay.playtest(write_files(tmp_path / "map", files), players=["skilled"], runs=1)
        ghostplay.save(result, tmp_path / "out", overwrite=True)
        assert 0 <= result.levels[0].players[0].accuracy <= 1
