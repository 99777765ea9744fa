"""The names of levels, in flags and in tables of scores."""

from pathlib import Path

import pytest

import ghostplay
from ghostplay import GhostplayError
from ghostplay._prediction.tables import read_scores
from ghostplay_beatsaber.game import BeatSaber
from support.maps import info, stream, write_files


def two_modes(folder, title="Song"):
    """Write a map with two modes. OneSaber comes first, so that the first match is the wrong one."""
    files = {"Expert": "a.dat", "ExpertPlus": "a.dat"}
    sets = [info(files, series=series)["_difficultyBeatmapSets"][0] for series in ("OneSaber", "Standard")]
    return write_files(
        folder,
        {"Info.dat": info(title=title) | {"_difficultyBeatmapSets": sets}, "a.dat": {"colorNotes": stream(2, 4)}},
    )


@pytest.mark.parametrize(
    ("id", "names"),
    [
        ("Standard/ExpertPlus", "Expert+,Expert Plus,expert_plus,EXPERTPLUS,9,9.0,standard/expert +,SoloStandard/9"),
        ("Standard/ExpertPlus", "_ExpertPlus_SoloStandard,ExpertPlusStandard,1/9,Standard-Mod/Expert+"),
        ("Standard/Expert", "Expert,Expert.,\uff25xpert,7,_Expert_SoloStandard,/7"),
        ("OneSaber/ExpertPlus", "One Saber/Expert+,_ExpertPlus_SoloOneSaber,ExpertPlusOneSaber,2/9,onesaber/9"),
    ],
)
def test_every_spelling_finds_its_level(tmp_path, id, names):
    levels = ghostplay.read_levels(two_modes(tmp_path))
    assert {levels.level(name, BeatSaber()).id for name in names.split(",")} == {id}


@pytest.mark.parametrize("name", ["Plus", "8", "Expert++", "Lawless/Expert", "_Expert_SoloLawless", ""])
def test_a_name_of_no_level_is_refused(tmp_path, name):
    with pytest.raises(GhostplayError, match="level"):
        ghostplay.read_levels(two_modes(tmp_path)).level(name, BeatSaber())


def test_the_commands_accept_any_spelling(cli, tmp_path):
    map = two_modes(tmp_path / "map")
    quick = ("--player", "elite", "--json")
    assert (
        cli("playtest", map, "--level", 9, "--runs", 1, *quick).objects[0]["levels"][0]["id"] == "Standard/ExpertPlus"
    )
    assert ghostplay.check_experiment({"out": "x", "maps": [map], "players": ["elite"], "levels": ["9"]})["pairs"] == 1
    assert cli("dataset", "synth", map, "--out", "plays", "--level", "9", "--workers", 1, *quick).code == 0
    assert {play.level for play in ghostplay.Dataset.open("plays").plays()} == {"Standard/ExpertPlus"}


@pytest.mark.parametrize(
    ("header", "row", "id"),
    [
        ("hash,difficulty", "{},Expert+", "Standard/ExpertPlus"),
        ("hash,difficulty", "{}_1a (song),7", "Standard/Expert"),
        ("levelId,difficultyRaw", "custom_level_{} WIP,_Expert_SoloOneSaber", "OneSaber/Expert"),
        (
            "songHash,difficulty,difficultyRaw,gameMode",
            "{},9,_ExpertPlus_SoloOneSaber,SoloOneSaber",
            "OneSaber/ExpertPlus",
        ),
        ("hash,difficultyName,mode,modeName", "{},Expert,2,OneSaber", "OneSaber/Expert"),
        ("hash,level,characteristic", "{},Expert,", "Standard/Expert"),
    ],
)
def test_a_tables_rows_are_matched_to_their_levels(tmp_path, header, row, id):
    hashes = [ghostplay.read_levels(two_modes(tmp_path / "maps" / title, title)).hash for title in "ab"]
    lines = [f"player,accuracy,{header}", *(f"ann,0.9,{row.format(hash.lower())}" for hash in hashes)]
    Path("scores.csv").write_text("\n".join(lines), encoding="utf-8")
    model = ghostplay.fit_scores("scores.csv", maps="maps", predictor="mean", preset="quick")
    assert set(model.scores.levels) == {f"{hash}/{id}" for hash in hashes}
    assert model.counts["simulated_levels"] == 2
    assert model.counts["unmatched_rows"] == 0


def test_rows_that_match_no_map_are_counted_and_reported(cli, tmp_path):
    hash = ghostplay.read_levels(two_modes(tmp_path / "map")).hash
    rows = f"ann,{hash},9,0.9", f"ann,{hash},Easy,0.9", f"ann,{'F' * 40},9,0.8", f"bo,{'F' * 40},Expert+,0.7"
    Path("scores.csv").write_text("\n".join(["player,hash,level,accuracy", *rows]), encoding="utf-8")
    flags = "--predictor", "mean", "--preset", "quick", "--workers", 1, "--out", "model.npz", "--json"
    answer = cli("predict", "fit", "scores.csv", "--maps", "map", *flags)
    assert answer.objects[0]["unmatched_rows"] == 3
    assert answer.objects[0]["levels"] == 3
    assert f"scores.csv: no level in --maps matches 3 rows, the first for {hash}/Standard/Easy" in answer.err


def test_a_maximum_score_of_0_is_refused():
    Path("scores.csv").write_text("player,hash,score,maxScore\nann,AB,900,0", encoding="utf-8")
    with pytest.raises(GhostplayError, match="line 2: the maximum score is 0"):
        read_scores(Path("scores.csv"))
