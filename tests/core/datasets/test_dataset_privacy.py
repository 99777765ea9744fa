"""A dataset and a clone's folder can be shared: they hold no path, and no id or name from a replay."""

import hashlib
import shutil
import tarfile
from pathlib import Path

import pytest

import ghostplay
from ghostplay import Dataset
from ghostplay._datasets.privacy import pseudonym_of
from ghostplay._datasets.splits import is_held_out_by_hash, player_key
from ghostplay_beatsaber.replays import bsor
from support.maps import ROOT
from support.replays import changed, recorded, song, written

STORED = ROOT / "tests" / "stored"
ID_PREFIX = "7656119"
IDS = [f"{ID_PREFIX}000000000{number}" for number in range(6)]
NAME = "Ann Example"
HOME = "ann.example"


@pytest.fixture(scope="module")
def map(tmp_path_factory):
    return song(tmp_path_factory.mktemp(HOME) / "song", seconds=7)


@pytest.fixture(scope="module")
def play(map):
    return changed(recorded(map), player_id=IDS[0], player_name=NAME)


@pytest.fixture(autouse=True)
def cache(tmp_path, monkeypatch):
    for name in "XDG_CACHE_HOME", "WIN_PD_OVERRIDE_LOCAL_APPDATA":
        monkeypatch.setenv(name, str(tmp_path / "cache"))
    return tmp_path / "cache"


def leaks_in(folder):
    """Return the private words that occur in the bytes or the name of any file in a folder."""
    files = [path for path in Path(folder).rglob("*") if path.is_file()]
    assert files
    content = b"".join(path.relative_to(folder).as_posix().encode() + path.read_bytes() for path in files)
    return [word for word in (ID_PREFIX, NAME, HOME) if word.encode() in content]


def plays_of(folder):
    return [(play.map, play.split, play.poses.tobytes()) for play in Dataset.open(folder).plays()]


def test_a_dataset_holds_no_path_id_or_name(tmp_path, map, play):
    replays = tmp_path / HOME / "replays"
    written(replays / f"{IDS[0]}-Song.bsor", play)
    written(replays / f"{IDS[0]}-Song copy.bsor", play)
    written(replays / f"{NAME}.bsor", changed(play, player_id=""))
    written(replays / f"{IDS[1]}-Easy.bsor", changed(play, difficulty="Easy"))  # its message names the map's folder
    written(replays / f"{IDS[2]}-Fast.bsor", changed(play, modifiers="FS"))
    (replays / f"{IDS[3]}.tar").write_bytes(b"not a tar")
    with tarfile.open(replays / f"{IDS[4]}.tar", "w") as archive:
        archive.add(written(Path("member"), changed(play, player_name="Anonymous")), f"{IDS[4]}/play.bsor")
    summary = ghostplay.build_dataset(replays, "set", maps=map, hold_out=True).summary()
    assert summary["rejected"] == {"unreadable": 2, "duplicate": 1, "irregular": 1}
    assert summary["splits"][0]["players"] == 3
    assert leaks_in("set") == []


def test_a_clone_holds_no_path_id_or_name(tmp_path, map, play):
    clone = ghostplay.clone(written(tmp_path / HOME / f"{IDS[0]}-Song.bsor", play), "twin", maps=map)
    assert leaks_in(clone.path) == []


def test_a_person_keeps_one_pseudonym_across_builds_and_is_found_by_id(play):
    ghostplay.build_dataset(written(Path("first.bsor"), play), "set")
    written(Path("later/same.bsor"), changed(play, timestamp="1"))
    written(Path("later/other.bsor"), changed(play, player_id=IDS[1]))
    dataset = ghostplay.build_dataset("later", "set")
    first, other, same = (stored.player for stored in dataset.plays())
    assert first == same
    assert same != other
    assert len(list(dataset.plays(player=IDS[0]))) == 2
    assert len(list(dataset.plays(player=first))) == 2


def test_a_pseudonym_gets_the_split_that_its_id_had_in_format_1():
    ids = [str(number) for number in range(200)]
    held_out = [int.from_bytes(hashlib.sha256(f"player:{id}".encode()).digest()[:4], "big") < 2**31 for id in ids]
    assert [is_held_out_by_hash(player_key(pseudonym_of(id)), 0.5) for id in ids] == held_out


def test_only_the_user_who_added_a_rejected_replay_sees_its_path(cache, play):
    damaged = Path(f"{IDS[0]}.bsor")
    damaged.write_bytes(bsor.encode(play)[:5000])
    dataset = ghostplay.build_dataset(damaged, "set")
    (local,) = dataset.rejections().rows()
    assert local["file"] == str(damaged)
    assert "is cut short" in local["detail"]
    shutil.rmtree(cache)
    (shared,) = dataset.rejections().rows()
    assert shared["reason"] == "unreadable"
    assert ID_PREFIX not in str(shared)


def test_a_rejected_replay_is_named_at_once_if_the_cache_cannot_be_written(cli, cache):
    cache.write_bytes(b"a file where the folder should be")
    Path("empty.bsor").touch()
    assert "empty.bsor: is rejected: is empty" in cli("dataset", "build", "empty.bsor", "--out", "set").err


@pytest.mark.parametrize("version", [1, 2])
def test_a_stored_dataset_opens_unchanged(version):
    folder = Path(shutil.copytree(STORED / f"dataset-{version}", "set"))
    dataset = Dataset.open(folder)
    assert [play.split for play in dataset.plays(player=IDS[1])] == ["train"]
    assert [play.poses.shape for play in dataset.plays("held-out")] == [(450, 3, 7)]
    assert dataset.rejections()["reason"] == ["unreadable"]
    assert (folder / "index.sqlite").read_bytes() == (STORED / f"dataset-{version}/index.sqlite").read_bytes()


def test_adding_to_a_dataset_of_format_1_removes_its_ids_and_paths_and_loses_nothing(play):
    shutil.copytree(STORED / "dataset-1", "set")
    assert leaks_in("set") == [ID_PREFIX, HOME]
    plays = plays_of("set")
    rejections = Dataset.open("set").rejections()
    dataset = ghostplay.build_dataset(written(Path("new.bsor"), changed(play, player_id=IDS[2], hash="B" * 40)), "set")
    assert leaks_in("set") == []
    assert plays_of("set")[:2] == plays
    assert dataset.rejections() == rejections
    # That player was held out by choice, and still is.
    assert [stored.split for stored in dataset.plays(player=IDS[2])] == ["held-out", "held-out"]
