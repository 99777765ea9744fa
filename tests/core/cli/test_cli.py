"""The command line's output, exit codes and error messages."""

import json

import pytest

import ghostplay
from support.maps import EXAMPLE, info, note, stream, wall, write_files, write_map

QUICK = "--player", "elite", "--runs", 1


def help_sections(text):
    """Parse `ghostplay --help` into the command names under each heading."""
    sections = {}
    for paragraph in text.split("\n\n"):
        heading, *lines = paragraph.splitlines()
        sections[heading] = [line.split()[0] for line in lines if not line.startswith("   ")]
    return sections


def test_help_groups_the_commands_by_audience(cli):
    sections = help_sections(cli("--help").out)
    assert "playtest" in sections["For mappers:"]
    assert "score" in sections["For players:"]
    assert "benchmark" in sections["For researchers:"]
    assert "check" in sections["For game developers and plugin authors:"]
    assert "Other commands:" not in sections


def test_help_lists_a_plugins_command_without_importing_it(cli, register):
    class Plugin:
        @ghostplay.hookimpl
        def ghostplay_commands(self):
            return [ghostplay.Offer("greet", "absent:greet", "Say hello.")]

    register(Plugin())
    output = cli("--help").out
    assert help_sections(output)["Other commands:"] == ["greet"]
    assert "Say hello." in output


def test_help_says_what_ghostplay_does(cli):
    assert "Playtest VR game levels" in cli("--help").out


@pytest.mark.parametrize("command", ["inspect", "dataset build"])
def test_command_help_shows_arguments_without_python_types(cli, command):
    output = cli(*command.split(), "--help").out
    assert f"Usage: ghostplay {command} [OPTIONS] PATH...\n" in output
    assert "list[Path]" not in output


def test_inspect_prints_json(cli, tmp_path):
    folder = write_map(tmp_path / "map", [note(2), note(5)], obstacles=[wall(3, 1, 0, 1)])
    (result,) = cli("inspect", folder, "--json").objects
    assert result["path"] == str(folder)
    assert result["game"] == "beatsaber"
    assert result["title"] == "Sample"
    assert result["warnings"] == []
    (level,) = result["levels"]
    assert level["id"] == "Standard/Expert"
    assert level["first_s"] == 2
    assert level["last_s"] == 5
    assert level["counts"].items() >= {"notes": 2, "bombs": 0, "walls": 1}.items()


def test_inspect_shows_display_names_beside_ids(cli, tmp_path):
    files = {"Info.dat": info({"ExpertPlus": "level.dat"}), "level.dat": {"colorNotes": [note(2)]}}
    output = cli("inspect", write_files(tmp_path / "map", files)).out
    assert "Beat Saber, hash" in output
    assert ["Expert+", "Standard/ExpertPlus"] in [line.split()[:2] for line in output.splitlines()]


def test_playtest_table_shows_accuracy_and_passes(cli, easy):
    player = cli("playtest", easy, *QUICK, "--json").objects[0]["levels"][0]["players"][0]
    assert f"{player['accuracy']:.1%} 1/1" in cli("playtest", easy, *QUICK).out


@pytest.mark.parametrize(
    ("flags", "message"),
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
def test_bad_option_gives_a_one_line_error(cli, easy, flags, message):
    assert message in cli("playtest", easy, *flags).refusal()


@pytest.mark.parametrize("command", ["inspect", "playtest", "score"])
def test_missing_or_unrecognised_file_gives_a_one_line_error(cli, tmp_path, command):
    (tmp_path / "notes.txt").write_text("hello", encoding="utf-8")
    assert "absent.zip: no such file or folder" in cli(command, "absent.zip").refusal()
    assert "notes.txt: is not a" in cli(command, "notes.txt").refusal()


def test_unknown_command_suggests_the_nearest(cli):
    assert "did you mean 'playtest'?" in cli("playtset").refusal()


def test_bad_path_does_not_stop_the_others(cli, easy, tmp_path):
    result = cli("playtest", "absent.zip", easy, *QUICK, "--json", "--out", "out")
    bad, good = result.objects
    assert result.code == 2
    assert bad.keys() == {"path", "error"}
    assert good["path"] == str(easy)
    assert json.loads((tmp_path / "out" / "easy" / "results.json").read_bytes()) == good | {"path": "easy"}


@pytest.mark.parametrize(
    ("objects", "code_on_warning", "code_on_error"),
    [
        pytest.param({}, 0, 0, id="clean"),
        pytest.param({"notes": [note(0.5), *stream(3, 9)]}, 1, 0, id="warning"),
        pytest.param({"obstacles": [wall(12, 0.2, 0, 4)]}, 1, 1, id="error"),
    ],
)
def test_fail_on_sets_the_exit_code(cli, tmp_path, objects, code_on_warning, code_on_error):
    folder = write_map(tmp_path / "map", **{"notes": stream(3, 9)} | objects)
    assert cli("playtest", folder, *QUICK, "--fail-on", "warning").code == code_on_warning
    assert cli("playtest", folder, *QUICK, "--fail-on", "error").code == code_on_error


def test_out_has_a_replay_per_player_and_is_replaced_only_with_overwrite(cli, tmp_path):
    arguments = "playtest", EXAMPLE, "--level", "easy", "--runs", 2, "--out", "out", "--json"
    players = cli(*arguments).objects[0]["levels"][0]["players"]
    for player in players:
        (scored,) = cli("score", f"out/replays/Standard-Easy-{player['name']}.bsor", "--map", EXAMPLE, "--json").objects
        assert scored["accuracy"] == player["runs"][0]["accuracy"]
    results_file = tmp_path / "out" / "results.json"
    original = results_file.read_bytes()
    assert "exists already" in cli(*arguments, "--seed", 1).refusal()
    assert results_file.read_bytes() == original
    assert cli(*arguments, "--seed", 1, "--overwrite").code == 0
    assert results_file.read_bytes() != original


def test_overwrite_removes_stale_files_and_keeps_the_users(cli, easy, tmp_path):
    arguments = "playtest", easy, "--runs", 1, "--out", "out", "--overwrite"
    cli(*arguments, "--player", "novice", "--player", "casual")
    replays = tmp_path / "out/replays"
    (replays / "mine.bsor").write_bytes(b"mine")
    (replays / "Standard-Expert-casual.bsor").write_bytes(b"changed since")
    cli(*arguments, "--player", "elite")
    assert {path.stem for path in replays.iterdir()} == {"mine", "Standard-Expert-casual", "Standard-Expert-elite"}


@pytest.mark.parametrize("command", [["inspect"], ["playtest", *QUICK]])
def test_markup_and_escape_codes_in_a_title_are_not_interpreted(cli, tmp_path, command):
    folder = write_map(tmp_path / "map", [note(2)], about={"title": "[bold]a[/red]\x1b[2Jb"})
    assert "[bold]a[/red] [2Jb" in cli(*command, folder).out
