"""`ghostplay dataset build`: what is stored, repaired and rejected, and how a build resumes."""

import io
import sqlite3
import subprocess
import sys
import tarfile
import time
from contextlib import closing
from pathlib import Path

import attrs
import numpy as np
import pytest

import ghostplay
from ghostplay import Dataset, Part
from ghostplay._datasets import build
from ghostplay._datasets.writing import open_writer
from ghostplay_beatsaber.replays import bsor
from support.maps import BLUE, DOWN, RED, UP, stream, wall, write_files, write_map
from support.replays import changed, moved, recorded, song, written


@pytest.fixture(scope="module")
def map(tmp_path_factory):
    return song(tmp_path_factory.mktemp("maps") / "song")


@pytest.fixture(scope="module")
def play(map):
    return recorded(map)


@pytest.fixture
def build_from(cli, map):
    """A function that builds a dataset from recordings, and returns its summary and its plays."""

    def run(*recordings, flags=("--maps", map.parent), out="set"):
        for number, recording in enumerate(recordings):
            written(Path(f"{out}-replays/{number:02}.bsor"), recording)
        answer = cli("dataset", "build", f"{out}-replays", "--out", out, "--json", "--workers", 1, *flags)
        assert answer.code == 0, answer.err
        return answer.objects[0], list(Dataset.open(out).plays())

    return run


def test_a_look_holds_the_coming_notes_of_the_map(build_from, play):
    (stored,) = build_from(play)[1]
    streams = stored.streams_at(np.array([0, round((1.9 - stored.start_s) * 10)]), 3)
    assert streams["notes"].due_s[1] == pytest.approx([0.1, 0.35, 0.6], abs=1e-3)
    assert streams["notes"].features[1].tolist() == [[1, 0, RED, DOWN], [2, 0, BLUE, DOWN], [1, 0, RED, UP]]
    assert np.isinf(streams["bombs"].due_s).all()
    assert stored.level == "Standard/Expert"
    assert not stored.synthetic


def test_heights_are_standardised(build_from, play):
    (stored,) = build_from(play)[1]
    poses = play.frames["poses"][: len(stored.poses)]
    assert np.median(stored.poses[:, Part.HEAD, 1]) == pytest.approx(1.5044, abs=1e-3)
    # The game lowers its grid by 2.5 cm for a player of 1.75 m.
    assert stored.poses[:, Part.RIGHT, 1] == pytest.approx(poses[:, Part.RIGHT, 1] + 0.025, abs=2e-3)


def test_walls_come_from_the_map_and_are_lost_without_it(build_from, tmp_path):
    map = write_map(tmp_path / "walls", stream(2, 12, 0.5), obstacles=[wall(3, 1, 0, 1)])
    recording = recorded(map)
    for out, flags, walls in ("paired", ("--maps", map), 1), ("rebuilt", (), 0):
        streams = build_from(recording, flags=flags, out=out)[1][0].streams_at(np.array([25]), 4)
        assert np.isfinite(streams["walls"].due_s).sum() == walls
        assert np.isfinite(streams["notes"].due_s).all()
    assert build_from(recording, flags=["--no-rebuild"], out="strict")[0]["rejected"] == {"no map": 1}


@pytest.mark.parametrize(
    "fault", [{"late_s": -0.05}, {"by_m": (0.5, 0, 0)}, {"by_m": (0, 0, -0.7)}, {"by_m": (0.4, 0.3, 0), "from_s": 10.1}]
)
def test_a_wrong_clock_or_origin_is_repaired(build_from, play, fault):
    (original,) = build_from(play)[1]
    (repaired,) = build_from(moved(play, **fault), out="faulty")[1]
    assert repaired.start_s == pytest.approx(original.start_s, abs=1e-3)
    assert np.abs(repaired.poses[..., :3] - original.poses[..., :3]).max() < 0.04


def test_each_rejection_has_its_reason(build_from, cli, play, map):
    still = play.frames.copy()
    still["poses"] = still["poses"][0]
    shaky = play.frames.copy()
    shaky["poses"][..., :3] += np.random.default_rng(0).normal(0, 0.1, (len(shaky), 3, 3))
    flailing = play.frames.copy()
    flailing["poses"][:, 1:, 1] += 1.5
    bad_replays = {
        "irregular": changed(play, modifiers="FS"),
        "no map": changed(play, hash=""),
        "no record": attrs.evolve(play, events=play.events[:0]),
        "too short": attrs.evolve(play, frames=play.frames[:200]),
        "no movement": attrs.evolve(play, frames=still),
        "jitter": attrs.evolve(play, frames=shaky),
        "unlike its record": attrs.evolve(play, frames=flailing),
        "duplicate": play,
    }
    Path("set-replays").mkdir()
    Path("set-replays/cut.bsor").write_bytes(bsor.encode(play)[:5000])
    Path("set-replays/notes.txt").write_bytes(b"not a replay, and not meant as one")
    summary, plays = build_from(play, *bad_replays.values())
    assert len(plays) == 1
    assert summary["rejected"] == dict.fromkeys([*bad_replays, "unreadable"], 1)
    listed = cli("dataset", "info", "set", "--rejections", "--json").objects
    expected = {reason: f"{number:02}.bsor" for number, reason in enumerate(bad_replays, 1)} | {
        "unreadable": "cut.bsor"
    }
    assert {row["reason"]: Path(row["file"]).name for row in listed} == expected


def test_a_wrong_flag_for_the_hand_is_repaired_and_a_wrong_record_is_rejected(build_from, tmp_path):
    lopsided = write_map(tmp_path / "lopsided", [note for note in stream(2, 12, 0.5) if note["c"] == BLUE])
    flagged = changed(recorded(lopsided), left_handed=True)
    mirrored = changed(attrs.evolve(flagged, events=flagged.events.copy()), player_id="2")
    mirrored.events["id"] -= 1010  # a red note, one lane to the left
    summary, plays = build_from(flagged, mirrored, flags=("--maps", lopsided))
    assert summary["rejected"] == {"wrong hand": 1}
    assert len(plays) == 1


def test_a_mirrored_copy_swaps_hands_and_lanes(build_from, play, map):
    original, copy = build_from(play, flags=("--maps", map, "--mirror"))[1]
    assert copy.mirrored is True
    assert copy.player == original.player
    assert copy.poses[:, Part.LEFT, :3] == pytest.approx(original.poses[:, Part.RIGHT, :3] * (-1, 1, 1), abs=1e-3)
    assert copy.streams_at(np.array([19]), 1)["notes"].features.tolist() == [[[2, 0, BLUE, DOWN]]]


def test_a_tar_is_named_after_its_player_and_its_members_cannot_escape(cli, play, tmp_path):
    Path("tars").mkdir()
    with tarfile.open("tars/ab12.tar", "w") as archive:
        for number, name in enumerate(["ab12/one.bsor", "../../escaped.bsor"]):
            data = bsor.encode(changed(play, player_name="Anonymous", timestamp=str(number)))
            member = tarfile.TarInfo(name)
            member.size = len(data)
            archive.addfile(member, io.BytesIO(data))
    Path("tars/cut.tar").write_bytes(Path("tars/ab12.tar").read_bytes()[:9000])
    assert cli("dataset", "build", "tars", "--out", "set", "--json").objects[0]["rejected"] == {"unreadable": 1}
    assert len(list(Dataset.open("set").plays(player="ab12"))) == 2
    assert not [*tmp_path.parent.rglob("escaped*"), *Path("set").rglob("*.bsor")]


def test_anonymous_files_are_different_people(build_from, play):
    plays = build_from(*(changed(play, player_name="Anonymous", timestamp=str(number)) for number in range(2)))[1]
    assert len({stored.player for stored in plays}) == 2


def _read_plays(folder):
    return [(play.player, play.split, play.poses.tobytes()) for play in Dataset.open(folder).plays()]


def test_a_killed_build_resumes_to_the_same_dataset(cli, play):
    for number in range(6 * build._REPLAYS_PER_SHARD):
        written(Path(f"replays/{number:03}.bsor"), changed(play, player_id=str(number)))
    command = [sys.executable, "-m", "ghostplay", "dataset", "build", "replays", "--out", "killed", "--workers", "1"]
    with subprocess.Popen(command) as process:
        while process.poll() is None and len(list(Path("killed/shards").glob("*"))) < 2:
            time.sleep(0.005)
        process.kill()
    done = len(_read_plays("killed"))
    assert 0 < done < 6 * build._REPLAYS_PER_SHARD
    first_shard = min(Path("killed/shards").glob("*/poses.npy"), key=lambda path: path.stat().st_mtime_ns)
    written_ns = first_shard.stat().st_mtime_ns
    assert cli("dataset", "build", "replays", "--out", "killed", "--workers", 1).code == 0
    assert cli("dataset", "build", "replays", "--out", "whole", "--workers", 2).code == 0
    assert _read_plays("killed") == _read_plays("whole")
    assert first_shard.stat().st_mtime_ns == written_ns


def test_a_folder_with_other_files_is_refused(cli, play):
    written(Path("replays/one.bsor"), play)
    assert "holds other files" in cli("dataset", "build", "replays", "--out", "replays").refusal()
    assert [path.name for path in Path("replays").iterdir()] == ["one.bsor"]
    assert "no such file" in cli("dataset", "build", "absent", "--out", "set").refusal()
    assert "is not a dataset" in cli("dataset", "info", "replays").refusal()


def test_one_command_adds_at_a_time(cli, play):
    with open_writer(Path("set"), "beatsaber"):
        assert "another command" in cli("dataset", "build", written(Path("a.bsor"), play), "--out", "set").refusal()


def test_a_newer_or_damaged_dataset_is_refused(build_from, cli, play):
    build_from(play)
    with closing(sqlite3.connect("set/index.sqlite")) as index:
        index.execute("PRAGMA user_version = 99")
    assert "format 99 is newer" in cli("dataset", "info", "set").refusal()
    Path("set/index.sqlite").write_bytes(b"rubbish" * 100)
    assert "index.sqlite: cannot be used" in cli("dataset", "info", "set").refusal()


def test_a_play_keeps_the_points_of_each_look(cli, map):
    path = written(Path("one.bsor"), recorded(map, "novice"))
    (kept,) = ghostplay.build_dataset(path, "kept").plays()
    record = ghostplay.score(path).replay.recorded
    looks = np.flatnonzero(np.isfinite(kept.shares))
    assert kept.start_s + 0.1 * looks + 0.05 == pytest.approx(np.unique(record.targets["time_s"]), abs=0.051)
    assert kept.shares[looks].mean() == pytest.approx(record.target_scores.mean(), abs=1e-3)


def test_a_build_removes_only_its_own_leftovers(build_from, play):
    build_from(play)
    users_files = {"shards/notes/a.txt": b"mine", f"shards/{32 * 'a'}/notes.txt": b"mine", ".scratch/b.bsor": b"mine"}
    leftovers = {f"shards/{32 * 'b'}/poses.npy": b"half", f".scratch/{32 * 'b'}.bsor": b"half"}
    write_files(Path("set"), users_files | leftovers)
    build_from(play)
    assert {name for name in users_files | leftovers if Path("set", name).exists()} == set(users_files)
