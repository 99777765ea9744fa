"""Ragnarock's maps have the same structure as Beat Saber's, so the content must tell them apart."""

import pytest

import ghostplay
from support.maps import info, note, write_files, write_map

RUNES = [{"_time": 2 + n, "_lineIndex": n % 4, "_lineLayer": 1, "_type": 0, "_cutDirection": 1} for n in range(40)]
NOTES = [rune | {"_type": n % 2, "_cutDirection": n // 2 % 2} for n, rune in enumerate(RUNES)]
LENGTH = "_songApproximativeDuration"
ENVIRONMENT = "_environmentName"


def write_v2_map(folder, notes, fields):
    return write_files(folder, {"info.dat": info({"Easy": "a.dat"}) | fields, "a.dat": {"_notes": notes}})


@pytest.mark.parametrize(
    ("notes", "fields", "game"),
    [
        (RUNES, {}, "ragnarock"),
        (RUNES, {ENVIRONMENT: "Asgard"}, "ragnarock"),
        (RUNES, {ENVIRONMENT: "DefaultEnvironment", LENGTH: 60}, "ragnarock"),
        (RUNES[:3], {ENVIRONMENT: "Midgard", "_explicit": "false"}, "ragnarock"),
        (NOTES, {LENGTH: 0}, "beatsaber"),
        (NOTES, {ENVIRONMENT: "BigMirrorEnvironment", LENGTH: 60}, "beatsaber"),
        (NOTES, {ENVIRONMENT: "Origins"}, "beatsaber"),
        (RUNES[:3], {ENVIRONMENT: "DefaultEnvironment"}, "beatsaber"),
    ],
)
def test_no_single_key_decides_the_game(cli, tmp_path, notes, fields, game):
    result = cli("inspect", write_v2_map(tmp_path, notes, fields), "--json")
    assert result.objects[0]["game"] == game
    assert result.err == ""


def test_a_v3_beatmap_is_beat_sabers_whatever_the_info_says(cli, tmp_path):
    write_files(write_map(tmp_path, [note(2)]), {"Info.dat": info() | {LENGTH: 60, "_explicit": "false"}})
    assert cli("inspect", tmp_path, "--json").objects[0]["game"] == "beatsaber"


def test_an_ambiguous_map_gets_a_warning_and_the_game_flag_settles_it(cli, tmp_path):
    folder = write_v2_map(tmp_path, RUNES, {ENVIRONMENT: "DefaultEnvironment"})
    assert "is taken for ragnarock, but could be beatsaber; if so, give --game beatsaber" in cli("inspect", folder).err
    result = cli("inspect", folder, "--game", "beatsaber", "--json")
    assert result.objects[0]["game"] == "beatsaber"
    assert result.err == ""


def test_a_folder_of_maps_is_of_the_game_that_has_most_of_them(tmp_path):
    for index in range(3):
        write_v2_map(tmp_path / f"maps/{index}", RUNES[index:], {ENVIRONMENT: "Asgard"})
    write_map(tmp_path / "maps/other", [note(2)])
    assert ghostplay.synth_dataset("maps", "plays", players=["elite"], plays_each=1).game == "ragnarock"
