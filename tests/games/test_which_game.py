"""Ragnarock's maps have the shape of Beat Saber's, so the content must tell them apart."""

import pytest

import ghostplay
from support.maps import info, note, write_files, write_map

RUNES = [{"_time": 2 + n, "_lineIndex": n % 4, "_lineLayer": 1, "_type": 0, "_cutDirection": 1} for n in range(40)]
NOTES = [rune | {"_type": n % 2, "_cutDirection": n // 2 % 2} for n, rune in enumerate(RUNES)]
LENGTH, PLACE = "_songApproximativeDuration", "_environmentName"


def shaped(folder, notes, about):
    return write_files(folder, {"info.dat": info({"Easy": "a.dat"}) | about, "a.dat": {"_notes": notes}})


@pytest.mark.parametrize(
    ("notes", "about", "game"),
    [
        (RUNES, {}, "ragnarock"),
        (RUNES, {PLACE: "Asgard"}, "ragnarock"),
        (RUNES, {PLACE: "DefaultEnvironment", LENGTH: 60}, "ragnarock"),
        (RUNES[:3], {PLACE: "Midgard", "_explicit": "false"}, "ragnarock"),
        (NOTES, {LENGTH: 0}, "beatsaber"),
        (NOTES, {PLACE: "BigMirrorEnvironment", LENGTH: 60}, "beatsaber"),
        (NOTES, {PLACE: "Origins"}, "beatsaber"),
        (RUNES[:3], {PLACE: "DefaultEnvironment"}, "beatsaber"),
    ],
)
def test_no_one_key_decides(cli, tmp_path, notes, about, game):
    answer = cli("inspect", shaped(tmp_path, notes, about), "--json")
    assert (answer.objects[0]["game"], answer.err) == (game, "")


def test_a_v3_beatmap_is_beat_sabers_whatever_the_info_says(cli, tmp_path):
    write_files(write_map(tmp_path, [note(2)]), {"Info.dat": info() | {LENGTH: 60, "_explicit": "false"}})
    assert cli("inspect", tmp_path, "--json").objects[0]["game"] == "beatsaber"


def test_a_close_call_is_said_and_the_flag_settles_it(cli, tmp_path):
    folder = shaped(tmp_path, RUNES, {PLACE: "DefaultEnvironment"})
    assert "is taken for ragnarock, but could be beatsaber; if so, give --game beatsaber" in cli("inspect", folder).err
    answer = cli("inspect", folder, "--game", "beatsaber", "--json")
    assert (answer.objects[0]["game"], answer.err) == ("beatsaber", "")


def test_a_folder_of_maps_is_of_the_game_that_has_most_of_them(tmp_path):
    for number in range(3):
        shaped(tmp_path / f"maps/{number}", RUNES[number:], {PLACE: "Asgard"})
    write_map(tmp_path / "maps/other", [note(2)])
    assert ghostplay.synth_dataset("maps", "plays", players=["elite"], plays_each=1).game == "ragnarock"
