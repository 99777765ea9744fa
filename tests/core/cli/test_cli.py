"""The command contract."""

import json

import pytest

from support.maps import EXAMPLE, note, stream, wall, write_map

QUICK = "--player", "elite", "--runs", 1


def test_inspect(cli, tmp_path):
    folder = write_map(tmp_path / "map", [note(2), note(5)], obstacles=[wall(3, 1, 0, 1)])
    (found,) = cli("inspect", folder, "--json").objects
    assert (found["path"], found["game"], found["title"], found["warnings"]) == (str(folder), "beatsaber", "Sample", [])
    (level,) = found["levels"]
    assert (level["id"], level["first_s"], level["last_s"]) == ("Standard/Expert", 2, 5)
    assert level["counts"].items() >= {"notes": 2, "bombs": 0, "walls": 1}.items()


def test_the_table_says_who_passes_and_with_what_accuracy(cli, easy):
    player = cli("playtest", easy, *QUICK, "--json").objects[0]["levels"][0]["players"][0]
    assert f"{player['accuracy']:.1%} 1/1" in cli("playtest", easy, *QUICK).out


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--level", "Standard/Exprt"], "did you mean 'Standard/Expert'?"),
        (["--player", "elit"], "unknown player 'elit'; did you mean 'elite'?"),
        (["--preset", "zzz"], "choose from: quick, thorough"),
        (["--simulator", "rule"], "unknown simulator 'rule'"),
        (["--selector", "best"], "unknown selector 'best'"),
        (["--tracker", "phd"], "unknown tracker 'phd'"),
        (["--game", "chess"], "unknown game 'chess'"),
        (["--runs", "0"], "'runs' must be >= 1"),
        (["--set", "candidates=3"], "must look like planner.candidates=32"),
        (["--set", "planner.candidates=many"], "settings.planner.candidates: must be a number"),
        (["--registry", "absent.yaml"], "absent.yaml: cannot be read"),
    ],
)
def test_an_unknown_name_gets_one_line(cli, easy, flags, cause):
    assert cause in cli("playtest", easy, *flags).refusal()


@pytest.mark.parametrize("command", ["inspect", "playtest", "score"])
def test_a_missing_or_foreign_file_gets_one_line(cli, tmp_path, command):
    (tmp_path / "notes.txt").write_text("hello", encoding="utf-8")
    assert "absent.zip: no such file or folder" in cli(command, "absent.zip").refusal()
    assert "notes.txt: is not a" in cli(command, "notes.txt").refusal()


def test_an_unknown_command(cli):
    assert "did you mean 'playtest'?" in cli("playtset").refusal()


def test_after_a_bad_path_the_rest_are_still_done(cli, easy, tmp_path):
    answer = cli("playtest", "absent.zip", easy, *QUICK, "--json", "--out", "out")
    bad, good = answer.objects
    assert (answer.code, bad.keys(), good["path"]) == (2, {"path", "error"}, str(easy))
    assert json.loads((tmp_path / "out" / "easy" / "results.json").read_bytes()) == good | {"path": "easy"}


@pytest.mark.parametrize(
    ("extra", "codes"),
    [({}, [0, 0]), ({"notes": [note(0.5), *stream(3, 9)]}, [1, 0]), ({"obstacles": [wall(12, 0.2, 0, 4)]}, [1, 1])],
)
def test_fail_on(cli, tmp_path, extra, codes):
    folder = write_map(tmp_path / "map", **{"notes": stream(3, 9)} | extra)
    assert [cli("playtest", folder, *QUICK, "--fail-on", grade).code for grade in ("warning", "error")] == codes


def test_out_holds_a_replay_for_each_player_and_is_never_overwritten_unasked(cli, tmp_path):
    words = "playtest", EXAMPLE, "--level", "easy", "--runs", 2, "--out", "out", "--json"
    players = cli(*words).objects[0]["levels"][0]["players"]
    for player in players:
        (scored,) = cli("score", f"out/replays/Standard-Easy-{player['name']}.bsor", "--map", EXAMPLE, "--json").objects
        assert scored["accuracy"] == player["runs"][0]["accuracy"]
    before = (tmp_path / "out" / "results.json").read_bytes()
    assert "exists already" in cli(*words, "--seed", 1).refusal()
    assert (tmp_path / "out" / "results.json").read_bytes() == before
    assert cli(*words, "--seed", 1, "--overwrite").code == 0
    assert (tmp_path / "out" / "results.json").read_bytes() != before


def test_overwrite_leaves_nothing_stale_and_takes_nothing_of_the_users(cli, easy, tmp_path):
    words = "playtest", easy, "--runs", 1, "--out", "out", "--overwrite", "--player"
    cli(*words, "novice", "--player", "casual")
    replays = tmp_path / "out/replays"
    (replays / "mine.bsor").write_bytes(b"mine")
    (replays / "Standard-Expert-casual.bsor").write_bytes(b"changed since")
    cli(*words, "elite")
    assert {path.stem for path in replays.iterdir()} == {"mine", "Standard-Expert-casual", "Standard-Expert-elite"}


@pytest.mark.parametrize("command", [["inspect"], ["playtest", *QUICK]])
def test_a_title_is_neither_markup_nor_a_terminal_command(cli, tmp_path, command):
    folder = write_map(tmp_path / "map", [note(2)], about={"title": "[bold]a[/red]\x1b[2Jb"})
    assert "[bold]a[/red] [2Jb" in cli(*command, folder).out
