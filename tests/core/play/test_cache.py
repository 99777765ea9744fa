"""The cache of played runs."""

import os
from pathlib import Path

import pytest
from attrs import frozen

import ghostplay
from ghostplay._play import cache, groups
from ghostplay._play.local import Local
from ghostplay._play.run_files import decode_run, encode_run
from ghostplay._util.fingerprints import fingerprint
from support.maps import stream, write_map

ONE = {"players": ["casual"], "runs": 2, "cache": True}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.delenv("GHOSTPLAY_CACHE_MB")
    for name in "XDG_CACHE_HOME", "WIN_PD_OVERRIDE_LOCAL_APPDATA":
        monkeypatch.setenv(name, str(tmp_path / "caches"))
    return tmp_path / "caches" / "ghostplay" / "runs"


@pytest.fixture
def plays(monkeypatch):
    """Call it for the number of runs that were really played since the last call."""
    played, play_run = [], groups.play_run
    monkeypatch.setattr(groups, "play_run", lambda spec: played.append(spec) or play_run(spec))
    return lambda: len([played.pop() for _ in played[:]])


def test_a_second_playtest_plays_nothing_and_writes_the_same_files(cli, easy, plays):
    counts, files = [], []
    for out, *flags in ["first"], ["second"], ["third", "--no-cache"]:
        assert cli("playtest", easy, "--out", out, "--workers", 1, *flags).code == 0
        counts.append(plays())
        files.append([Path(out, name).read_bytes() for name in ("report.html", "results.json", "targets.csv")])
    assert counts == [20, 0, 20]
    assert files[0] == files[1] == files[2]


@pytest.mark.parametrize(
    ("change", "played"),
    [
        ({}, 0),
        ({"runs": 3}, 1),
        ({"seed": 1}, 2),
        ({"settings": {"planner": {"sway": 0.2}}}, 2),
        ({"players": [ghostplay.Player("casual", height_m=1.5)]}, 2),
        ({"selector": "first"}, 2),
        ({"cache": False}, 2),
    ],
)
def test_only_what_would_come_out_the_same_is_recalled(easy, plays, change, played):
    ghostplay.playtest(easy, **ONE)
    assert plays() == 2
    ghostplay.playtest(easy, **ONE | change)
    assert plays() == played


def test_a_level_is_known_by_its_content_and_the_code(easy, plays, monkeypatch):
    counts = []
    for map in easy, write_map(Path("moved"), stream(3, 11)), write_map(Path("edited"), stream(3, 12)):
        ghostplay.playtest(map, **ONE)
        counts.append(plays())
    monkeypatch.setattr(cache, "reuse_key", lambda: "newer")
    ghostplay.playtest(easy, **ONE)
    assert [*counts, plays()] == [2, 0, 2, 2]


def test_a_map_of_the_scheduler_is_run_to_its_end(easy, monkeypatch):
    """Or its workers would be stopped, and started again for the next map."""
    ends, map = [], Local.map

    def watched(*arguments):
        yield from map(*arguments)
        ends.append(True)

    monkeypatch.setattr(Local, "map", watched)
    ghostplay.playtest(easy, **ONE)
    assert ends == [True]


def test_a_run_with_somebody_elses_part_is_never_kept(easy, folder):
    @frozen
    class Last(ghostplay.Selector):
        def select(self, outcomes, rng):
            return len(outcomes.terms["score"]) - 1

    ghostplay.playtest(easy, selector=Last(), **ONE)
    assert not folder.exists()


def test_a_damaged_run_is_played_again_and_a_folder_that_cannot_be_made_does_no_harm(easy, folder, plays):
    first = ghostplay.playtest(easy, **ONE).to_dict()
    cut, changed = folder.iterdir()
    cut.write_bytes(cut.read_bytes()[:1000])
    changed.write_bytes(changed.read_bytes().replace(b"\x00\x00\x80\x3f", b"\x00\x00\x80\x40"))
    assert (ghostplay.playtest(easy, **ONE).to_dict(), plays()) == (first, 4)
    folder.rename("away")
    folder.touch()
    assert ghostplay.playtest(easy, **ONE).to_dict() == first


def test_the_runs_used_longest_ago_go_first(easy, folder, plays, monkeypatch):
    monkeypatch.setenv("GHOSTPLAY_CACHE_MB", "1")  # ten runs this small
    for seed in 0, 1, 2, 3, 4, 0, 5:
        for path in folder.glob("*"):  # a file system's clock may be coarse
            os.utime(path, (0, path.stat().st_mtime - 10))
        ghostplay.playtest(easy, seed=seed, **ONE)
    assert (plays(), len([*folder.iterdir()])) == (12, 10)
    ghostplay.playtest(easy, seed=0, **ONE)
    assert plays() == 0
    ghostplay.playtest(easy, seed=1, **ONE)
    assert plays() == 2


def test_the_limit_turns_it_off_or_is_refused_by_name(cli, easy, folder, monkeypatch):
    monkeypatch.setenv("GHOSTPLAY_CACHE_MB", "0")
    assert cli("playtest", easy, "--runs", 1).code == 0
    assert not folder.exists()
    monkeypatch.setenv("GHOSTPLAY_CACHE_MB", "2 GB")
    assert "GHOSTPLAY_CACHE_MB: must be a whole number" in cli("playtest", easy).refusal()


@pytest.mark.parametrize(("game", "tracker"), [("beatsaber", "phc"), ("duel", None), ("ragnarock", None)])
def test_a_run_comes_back_whole(game, tracker):
    level = ghostplay.read_levels(ghostplay.component("game", game).example).levels[0]
    run = ghostplay.play(level, tracker=tracker, until_s=4)
    assert fingerprint(decode_run(encode_run(run))) == fingerprint(run)


def test_a_run_of_format_1():
    run = decode_run((Path(__file__).parents[2] / "stored" / "cached-1.run").read_bytes())
    assert (run.result.score, run.result.incidents[0].kind, run.motion.times_s.tolist()) == (115, "bomb", [0.0])
