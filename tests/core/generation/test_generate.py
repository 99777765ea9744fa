"""From a song to a map, with the shipped designers and with a poor one."""

import base64
import json
import zipfile
from pathlib import Path

import attrs
import numpy as np
import pytest
import soundfile

import ghostplay
from ghostplay._config.options import factory_for
from ghostplay_levelgen.curves import Curves
from support.songs import write_song


@pytest.fixture(scope="module")
def song(tmp_path_factory):
    return write_song(tmp_path_factory.mktemp("song") / "Four on the floor.wav", seconds=40)


@pytest.fixture(scope="module")
def short_song(tmp_path_factory):
    return write_song(tmp_path_factory.mktemp("song") / "Four on the floor.wav", seconds=24)


def without_lights(folder):
    """A level is read without them, and without the cover."""
    paths = (path for path in Path(folder).iterdir() if path.suffix in (".dat", ".json", ".bin"))
    left_out = dict.fromkeys(["basicBeatmapEvents", "ArtworkBytes"])
    return {path.name: json.loads(path.read_bytes()) | left_out for path in paths}


@pytest.mark.parametrize("game", ["beatsaber", "ragnarock", "beams", "synthriders"])
def test_a_whole_map_that_reads_back_unchanged(cli, short_song, game):
    wanted = "--difficulty", "hard", "--difficulty", "Easy", "--rounds", 6
    (result,) = cli("generate", short_song, "--game", game, *wanted, "--out", "map", "--json").objects
    easy, hard = result["levels"]
    assert (result["game"], result["title"], result["path"]) == (game, "Four on the floor", "map")
    assert (easy["id"].endswith("Easy"), game == "synthriders" or easy["rating"] < hard["rating"]) == (True, True)
    assert [one for level in (easy, hard) for one in level["findings"] if one["severity"] == "error"] == []
    assert json.loads(Path("map/playtest/results.json").read_bytes()) == result
    assert Path("map/song.ogg").read_bytes()[:4] == b"OggS"
    assert game != "ragnarock" or Path("map/cover.jpg").read_bytes()[:3] == b"\xff\xd8\xff"
    source = ghostplay.read_levels("map")
    assert game != "beams" or not list(ghostplay.component("game", game).suspects(source.levels[-1]))  # it is strict
    assert source.author == "Ghostplay (generated)"
    factory_for(Path("map"), {}, game=None, registry=None).component("game").write(source, Path("again"))
    assert without_lights("again").items() <= without_lights("map").items()
    for archive in *Path("map").glob("*.zip"), *Path("map").glob("*.synth"):
        assert ghostplay.read_levels(archive).hash == source.hash
        assert set(zipfile.ZipFile(archive).namelist()) == {"song.ogg", "cover.png", *without_lights("map")}
    beats = np.array([level.beat_at(time_s) for level in source.levels for time_s in level.chords()])
    assert 48 * beats == pytest.approx((48 * beats).round(), abs=1e-3)
    assert "not an empty folder" in cli("generate", short_song, "--game", game, "--out", "map").refusal()


def test_a_synth_file_has_what_the_game_and_uploads_need(short_song):
    ghostplay.generate(short_song, "map", game="synthriders", difficulties=["Hard"], rounds=0)
    path = Path("map/Four-on-the-floor.synth")
    archive = zipfile.ZipFile(path)
    beatmap = json.loads(archive.read("beatmap.meta.bin"))
    assert base64.b64decode(beatmap["ArtworkBytes"]) == archive.read(beatmap["Artwork"])
    assert archive.read("track.data.json").startswith(b"\xff\xfe")
    track_data = json.loads(archive.read("track.data.json").decode("utf-16"))
    assert track_data["name"] == "Four on the floor"
    assert track_data["supportedDifficulties"] == ["", "", "Hard", "", "", ""]
    assert track_data["duration"] == f"0:{round(soundfile.info('map/song.ogg').duration)}"
    for member in archive.infolist():
        assert member.create_system == 0
        assert member.external_attr >> 16 == 0  # the Unix permissions
        assert member.flag_bits == 0x800
        assert path.read_bytes()[member.header_offset + 6 : member.header_offset + 8] == b"\x00\x08"


def test_a_seed_gives_the_same_map(short_song):
    hashes = [
        ghostplay.generate(short_song, f"map{n}", game="beams", difficulties=["Easy"], seed=seed, rounds=2).source.hash
        for n, seed in enumerate([1, 1, 2])
    ]
    assert hashes[0] == hashes[1] != hashes[2]


@attrs.frozen
class Reckless(Curves):
    """One chord in five has three runes."""

    def fill(self, draft, song, game, rng):
        return {
            time_s: chord or ((0,), (1,), (2,))[: 3 if rng.random() < 0.2 else 1] for time_s, chord in draft.items()
        }


def test_the_loop_mends_what_a_designer_gets_wrong(short_song, register):
    class Plugin:
        @ghostplay.hookimpl
        def ghostplay_designers(self):
            return [ghostplay.Offer("reckless", f"{__name__}:Reckless")]

    register(Plugin())
    draft, mended = (
        ghostplay.generate(
            short_song, f"map{rounds}", game="ragnarock", difficulties=["Easy"], designer="reckless", rounds=rounds
        ).levels[0]
        for rounds in (0, 12)
    )
    assert "three at once" in {one.kind for one in draft.findings}
    assert max(map(len, mended.level.chords().values())) == 1


@pytest.mark.parametrize(("affects", "is_redone"), [({"novice": 0.75}, True), ({}, False)])
def test_an_info_finding_is_redone_only_if_the_player_stumbled(song, monkeypatch, affects, is_redone):
    drafts = []

    def find(level, suspects, players, assessment):
        drafts.append(level.chords())
        place = {"start_s": level.first_s, "end_s": level.first_s, "beat": None}
        return [ghostplay.Finding(kind="hint", severity=ghostplay.Severity.INFO, message="", affects=affects, **place)]

    monkeypatch.setattr("ghostplay._generation.drafting.find", find)
    ghostplay.generate(song, "map", game="beams", difficulties=["Easy"], rounds=2)
    assert (drafts[0][min(drafts[0])] != drafts[-1][min(drafts[0])]) == is_redone


@pytest.mark.parametrize(("accuracy", "low", "high"), [(0.3, 1.1, 1.2), (0.99, 0.5, 0.95)])
def test_the_density_moves_towards_the_wanted_accuracy(cli, short_song, accuracy, low, high):
    wanted = {"games": {"ragnarock": {"difficulties": {"Easy": {"accuracy": accuracy, "moments_per_s": 1.5}}}}}
    Path("registry.yaml").write_text(json.dumps(wanted), encoding="utf-8")
    first, last = (
        cli("generate", short_song, "--game", "ragnarock", "--difficulty", "Easy", "--rounds", n, "--out", n)
        for n in (0, 12)
    )
    before, after = (len(ghostplay.read_levels(str(n)).levels[0].chords()) for n in (0, 12))
    assert low <= after / before <= high
    assert (first.code, f"where {accuracy:.0%} and a pass were wanted" in last.err) == (0, True)


@pytest.mark.parametrize(("game", "flag"), [("beatsaber", "--stars"), ("ragnarock", "--rank")])
def test_a_rating_is_met_where_the_song_allows_and_told_where_not(cli, short_song, game, flag):
    answer = cli("generate", short_song, "--game", game, flag, 14, flag, 3, "--rounds", 1, "--out", "map", "--json")
    low, high = answer.objects[0]["levels"]
    assert low["rating"] == pytest.approx(3, abs=0.5)
    assert (answer.err.count("as near as this song allows"), f"{high['id']}: rates" in answer.err) == (1, True)


def test_a_level_is_made_for_a_players_accuracy(short_song):
    notes = []
    for accuracy in 0.6, 0.8:
        result = ghostplay.generate(
            short_song, f"{accuracy}", game="ragnarock", player="novice", accuracy=accuracy, rounds=1
        )
        assert result.levels[0].players[0].accuracy == pytest.approx(accuracy, abs=0.06)
        notes.append(result.levels[0].level.counts["notes"])
    assert notes[0] > 1.5 * notes[1]


def test_mistakes_are_named(cli, song):
    assert "did you mean 'Normal'" in cli("generate", song, "--difficulty", "nromal").refusal()
    assert (
        "curves.side: 'side' must be points"
        in cli("generate", song, "--game", "beams", "--set", "curves.side=[[0, 2]]").refusal()
    )
    assert "not at both" in cli("generate", song, "--stars", 3, "--player", "novice").refusal()
    assert "as in 0.85" in cli("generate", song, "--player", "novice", "--accuracy", 85).refusal()
    assert "no rating to aim at" in cli("generate", song, "--game", "synthriders", "--stars", 3).refusal()
    assert "absent" in cli("generate", song, "--like", "absent").refusal()
    assert (
        "cannot take after"
        in cli("generate", song, "--designer", "gru", "--like", ghostplay.example("beatsaber")).refusal()
    )
    assert "BeatSaber cannot draw random chords" in cli("generate", song, "--designer", "curves").refusal()
