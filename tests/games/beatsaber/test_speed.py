"""Playtests at another song speed, and players with a jump distance of their own."""

import json
from pathlib import Path

import numpy as np
import pytest

import ghostplay
from ghostplay_beatsaber.game import BeatSaber
from ghostplay_beatsaber.replays import bsor
from support.maps import BLUE, DOWN, UP, bomb, level_of, note, stream, wall, write_files, write_map

ONE_RUN = {"players": ["skilled"], "runs": 1}
RESET_BEAT = 14.25  # also its time in seconds, at the default 60 BPM


def write_level(folder, factor=1.0):
    """Write a map with every kind of object and one reset. Its BPM and its NJS are multiplied by `factor`."""
    notes = [*stream(4, 12), note(14), note(RESET_BEAT), note(16, 2, 0, BLUE, UP), note(18, 2, 2, BLUE, DOWN)]
    return write_map(
        folder,
        notes,
        about={"bpm": 60 * factor, "njs": 12 * factor},
        bombNotes=[bomb(13, 0, 2)],
        obstacles=[wall(12, 1, 0, 1)],
        sliders=[note(16, 2, 0, BLUE, UP, tb=18, tx=2, ty=2, tc=DOWN)],
        burstSliders=[note(18, 2, 2, BLUE, DOWN, tb=18.1, tx=2, ty=0, sc=4, s=1)],
        customData={"njsEvents": [{"b": 17, "d": 2 * factor, "e": 0}]},
    )


@pytest.fixture(scope="module")
def song(tmp_path_factory):
    return write_level(tmp_path_factory.mktemp("song"))


@pytest.fixture(scope="module")
def normal(song):
    return ghostplay.playtest(song, **ONE_RUN)


@pytest.fixture(scope="module")
def fast(song):
    return ghostplay.playtest(song, speed="super-fast", **ONE_RUN)


def saved_replay(playtest):
    """Save a playtest of one level by one player, and return the path of its replay."""
    ghostplay.save(playtest, "out")
    (path,) = Path("out/replays").iterdir()
    return path


def saved_header(playtest):
    return bsor.decode(saved_replay(playtest).read_bytes()).header


def test_a_faster_song_plays_and_rates_as_a_map_of_that_tempo_and_njs(fast, tmp_path):
    (expected,) = ghostplay.playtest(write_level(tmp_path, 1.5), **ONE_RUN).levels
    (level,) = fast.levels
    assert level.rating == pytest.approx(expected.rating)
    assert level.figures == pytest.approx(expected.figures)
    assert level.players[0].target_scores == pytest.approx(expected.players[0].target_scores)
    assert [finding.message for finding in level.findings] == [finding.message for finding in expected.findings]


def test_a_faster_song_has_more_stars(normal, fast):
    assert fast.levels[0].rating > normal.levels[0].rating


def test_the_jump_distance_stays_and_the_reaction_time_falls(normal, fast):
    before, after = normal.levels[0].figures, fast.levels[0].figures
    assert after["jump_distance_m"] == pytest.approx(before["jump_distance_m"])
    assert after["reaction_ms"] == pytest.approx(before["reaction_ms"] / 1.5)


def test_places_are_in_the_songs_own_time_and_beats(normal, fast):
    places = [place for finding in fast.levels[0].findings for place in finding.places]
    assert RESET_BEAT in [round(place.beat, 6) for place in places]
    assert [place.time_s for place in places] == pytest.approx([place.beat for place in places])
    findings = fast.levels[0].findings
    assert [finding.start_s for finding in findings] == pytest.approx([finding.beat for finding in findings])
    assert fast.levels[0].targets == pytest.approx(normal.levels[0].targets)


def test_a_fail_is_in_the_songs_own_time(tmp_path):
    folder = write_map(tmp_path, stream(4, 14), obstacles=[wall(10, 3, 0, 4)])
    result = ghostplay.playtest(folder, speed=2, **ONE_RUN).levels[0].players[0].runs[0].result
    assert 10 < result.failed_s < 13
    assert result.failed_s == pytest.approx(result.energy[result.energy[:, 1] == 0][0, 0])
    assert max(incident.end_s for incident in result.incidents if incident.kind == "wall") > 12


def test_a_mark_by_time_matches_at_any_speed(fast, tmp_path):
    kind = next(finding.kind for finding in fast.levels[0].findings if finding.start_s <= RESET_BEAT <= finding.end_s)
    folder = write_files(write_level(tmp_path), {"intended.yaml": {"intended": [{"kind": kind, "time_s": "14.25"}]}})
    (level,) = ghostplay.playtest(folder, speed=1.5, **ONE_RUN).levels
    assert [finding.kind for finding in level.intended] == [kind]


def test_the_speed_is_in_the_terminal_the_report_and_the_setup(cli, song):
    result = cli("playtest", song, "--speed", "faster", "--player", "skilled", "--runs", 1, "--out", "out")
    assert "Played at 120% speed." in " ".join(result.out.split())
    report = Path("out/report.html").read_text(encoding="utf-8")
    assert "Played at 120% speed." in report
    assert '<option value="1.2">1×' in report  # noqa: RUF001
    saved = json.loads(Path("out/results.json").read_bytes())
    assert saved["setup"]["settings"]["speed"] == 1.2


def test_normal_speed_is_not_a_changed_setting(normal):
    assert "speed" not in normal.setup.settings


def test_each_speed_has_its_own_cached_runs(song, tmp_path, monkeypatch):
    monkeypatch.delenv("GHOSTPLAY_CACHE_MB")
    for name in "XDG_CACHE_HOME", "WIN_PD_OVERRIDE_LOCAL_APPDATA":
        monkeypatch.setenv(name, str(tmp_path))
    for speed in 1, 1.2, "faster":
        ghostplay.playtest(song, speed=speed, cache=True, **ONE_RUN)
    assert len(list(tmp_path.rglob("*.run"))) == 2


@pytest.mark.parametrize(
    ("speed", "modifiers", "practice_speed"), [(1, "", 0), ("slower", "SS", 0), (1.2, "FS", 0), (0.75, "", 0.75)]
)
def test_a_replay_names_the_modifier_or_the_practice_speed(song, speed, modifiers, practice_speed):
    header = saved_header(ghostplay.playtest(song, speed=speed, **ONE_RUN))
    assert header.modifiers == modifiers
    assert header.speed == practice_speed
    assert header.jump_distance_m == pytest.approx(14.4)


def test_a_faster_replay_scores_as_its_run_did(cli, song, fast):
    (scored,) = cli("score", saved_replay(fast), "--map", song, "--json").objects
    assert scored["score"] == fast.levels[0].players[0].runs[0].result.score


@pytest.mark.parametrize("speed", ["0", "-1", "0.49", "2.01", "nan", "inf", "fastest", ""])
def test_a_bad_speed_is_refused_once(cli, song, easy, speed):
    assert (
        "slower, faster, super-fast or a number from 0.5 to 2"
        in cli("playtest", song, easy, "--speed", speed).refusal()
    )


def test_a_game_without_speeds_is_refused_by_name(cli):
    path = ghostplay.example("ragnarock")
    assert f"{path}: Ragnarock cannot change a song's speed" in cli("playtest", path, "--speed", "faster").refusal()


def test_mend_and_watch_refuse_another_speed(song):
    with pytest.raises(ghostplay.ConfigError, match="`mend` works only at normal speed"):
        ghostplay.mend(song, speed=1.2)
    with pytest.raises(ghostplay.ConfigError, match="`watch` works only at normal speed"):
        next(ghostplay.watch(song, speed=1.2))


@pytest.mark.parametrize(
    ("jump", "in_view_s"), [({}, 0.6), ({"jump_distance_m": 32}, 1.0), ({"reaction_time_s": 0.45}, 0.45)]
)
def test_a_player_sees_notes_for_their_own_jump(easy, jump, in_view_s):
    strikes = BeatSaber().overview(level_of(easy), ghostplay.Player("me", **jump)).goals.strikes
    assert np.allclose(strikes["time_s"] - strikes["seen_s"], in_view_s)


@pytest.mark.parametrize(("jump", "distance_m"), [({"jump_distance_m": 20}, 20), ({"reaction_time_s": 0.5}, 24)])
def test_a_players_jump_from_the_registry_is_in_their_replay_and_the_setup(easy, jump, distance_m):
    write_files(Path(), {"registry.yaml": {"version": 2, "players": {"me": {"like": "skilled", **jump}}}})
    result = ghostplay.playtest(easy, players=["me"], runs=1, speed=1.5)  # notes come at 24 m/s
    assert saved_header(result).jump_distance_m == pytest.approx(distance_m)
    assert {f"players.me.{key}": value for key, value in jump.items()}.items() <= result.setup.settings.items()


def test_too_short_a_reaction_time_costs_that_player_alone(easy):
    write_files(
        Path(), {"registry.yaml": {"version": 2, "players": {"me": {"like": "casual", "reaction_time_s": 0.15}}}}
    )
    hurried, usual = ghostplay.playtest(easy, players=["me", "casual"], runs=1).levels[0].players
    assert hurried.accuracy < 0.5 < usual.accuracy


@pytest.mark.parametrize("jump", [{"jump_distance_m": 20, "reaction_time_s": 0.5}, {"reaction_time_s": 500}])
def test_a_bad_jump_is_refused_with_the_file_and_the_key(cli, easy, jump):
    write_files(Path(), {"registry.yaml": {"version": 2, "players": {"me": jump}}})
    message = cli("playtest", easy, "--player", "me").refusal()
    assert "registry.yaml" in message
    assert "reaction_time_s" in message
