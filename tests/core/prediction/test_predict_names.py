"""Spellings of one name in a table of scores, and models that cannot tell levels apart."""

from pathlib import Path

import pytest
from attrs import evolve

import ghostplay
from support.maps import stream, write_map


def write_table(rows):
    Path("scores.csv").write_text("\n".join(["player,map_hash,level,accuracy", *rows]), encoding="utf-8")
    return "scores.csv"


@pytest.fixture
def table():
    """Two players' scores on the maps in old/. The faster map costs both more."""
    rows = []
    for step, loss in (1, 0.05), (0.15, 0.2):
        hash = ghostplay.read_levels(write_map(Path(f"old/{step}"), stream(2, 5, step))).hash
        rows += [f"Zoë,{hash},Expert,{1 - loss}", f"Bob,{hash},Expert,{1 - 2 * loss}"]
    for title, step in ("Fast", 0.16), ("Slow", 0.8):
        write_map(Path("new", title), stream(2, 5, step), about={"title": title})
    return write_table(rows)


@pytest.mark.parametrize(
    "spelling", ["ZOË LEE", "Zoe\u0308 Lee", "Zoë  Lee", "Zoë\u3000Lee", "\uff3aoë Lee", "Zo\u200bë Lee"]
)
def test_two_spellings_are_one_player_and_the_user_is_told(caplog, spelling):
    model = ghostplay.fit_scores(write_table(["Zoë Lee,A,Easy,0.9", f"{spelling},B,Easy,0.8", "Zoe Lee,B,Easy,0.7"]))
    assert model.scores.players.tolist() == ["Zoë Lee", "Zoë Lee", "Zoe Lee"]
    assert ("are taken for one player" in caplog.text) == ("\u0308" not in spelling)  # that one looks the same


def test_two_spellings_are_one_level():
    rows = ["a,A,Custom/Größe,0.9", "b,a,custom/GRÖSSE,0.8", "a,B,Easy,0.7"]
    assert ghostplay.fit_scores(write_table(rows)).counts["levels"] == 2


def test_a_player_is_found_in_any_spelling_and_so_is_their_clone(table, caplog):
    Path("registry.yaml").write_text("players: {zoë: {like: elite}}", encoding="utf-8")
    model = ghostplay.fit_scores(table, "model.npz", maps="old")
    assert (model.scores.players[model.scores.simulated] == "Zoë").sum() == 2
    expected = ghostplay.predict_scores(model, "new", "Zoë")
    predictions = ghostplay.predict_scores("model.npz", "new", " ZOE\u0308 ")
    assert predictions["title"] == ["Slow", "Fast"]
    assert predictions["accuracy"] == pytest.approx(expected["accuracy"])
    assert list(predictions.setup.registries) == ["registry.yaml"]
    assert "WARNING" not in caplog.text


@pytest.mark.parametrize(
    ("flags", "maps", "advice"),
    [
        ((), "new", "`predict fit TABLE --maps FOLDER`"),
        ((), "new/Fast", "`predict fit TABLE --maps FOLDER`"),
        (("--maps", "old/1"), "new", "`predict fit TABLE --maps FOLDER`"),
        (("--maps", "old", "--predictor", "mean"), "new/Fast", "--predictor panel"),
        (("--predictor", "mean"), "old", "--predictor panel"),
    ],
)
def test_a_model_that_cannot_tell_levels_apart_refuses(cli, table, flags, maps, advice):
    cli("predict", "fit", table, "--out", "model.npz", "--workers", 1, *flags)
    answer = cli("predict", "maps", "model.npz", maps, "--player", "Bob", "--workers", 1, "--playlist", "list.bplist")
    assert "model.npz: cannot tell" in answer.refusal()
    assert advice in answer.err
    assert not Path("list.bplist").exists()


def test_a_model_without_maps_still_ranks_the_levels_of_its_table(table):
    ranked = ghostplay.predict_scores(ghostplay.fit_scores(table), "old", "Bob")
    assert [Path(path).name for path in ranked["path"]] == ["1", "0.15"]


def test_a_model_says_when_its_players_have_changed_since_it_was_fitted(table, caplog):
    ghostplay.fit_scores(table, "model.npz", maps="old")
    Path("registry.yaml").write_text("players: {expert: {height_m: 1.5}}", encoding="utf-8")
    ghostplay.predict_scores("model.npz", "new/Fast", "Bob")
    assert "setting players.expert.height_m: the default and 1.5" in caplog.text


def test_a_model_of_format_2_finds_its_players_by_their_hashes(easy):
    """In its table ann always scores 0.9, and bob 0.6."""
    model = Path(__file__).parents[2] / "stored" / "scores-2.npz"
    level = evolve(ghostplay.read_levels(easy), hash="A" * 40)
    assert ghostplay.predict_scores(model, level, "BOB")["accuracy"] == pytest.approx([0.6], abs=0.005)
