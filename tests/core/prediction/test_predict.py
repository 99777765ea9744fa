import json
from pathlib import Path

import numpy as np
import pytest

import ghostplay
from ghostplay import Scores
from ghostplay._prediction.model import fit_model, ranges_of
from ghostplay._prediction.protocol import on_unplayed_maps
from ghostplay._prediction.tables import read_scores
from ghostplay_fm.baselines import Mean, Simulation
from ghostplay_fm.fm import Fm
from ghostplay_fm.linear import ridge
from ghostplay_fm.panel import Panel
from support.maps import stream, write_map


def _world(players=40, levels=60, share=0.25, tastes=0.0, seed=0):
    """Real rows, and simulated ones that are on another scale and noisier."""
    rng = np.random.default_rng(seed)
    who, where = np.nonzero(rng.random((players, levels)) < share)
    skill, ease, taste, style = (rng.normal(size=count) for count in (players, levels, players, levels))
    truth = 0.6 + 0.05 * skill[who] + 0.05 * ease[where] + tastes * taste[who] * style[where]
    names = {"players": [f"p{one}" for one in who], "levels": [f"m{one}/Expert" for one in where]}
    real = Scores(**names, accuracy=truth + rng.normal(0, 0.01, len(who)), simulated=np.zeros(len(who)))
    return real, Scores(**names, accuracy=0.6 + truth / 2 + rng.normal(0, 0.01, len(who)), simulated=np.ones(len(who)))


def _fitted(predictor, scores):
    model = predictor.fit(scores, np.random.default_rng(0))
    return lambda players, levels: predictor.predict(model, np.array(players), np.array(levels))


def test_the_baselines_by_hand():
    scores = Scores(
        players=list("aabab"), levels=list("xyxzz"), accuracy=[0.9, 0.7, 0.2, 0.5, 0.3], simulated=[0, 0, 0, 1, 1]
    )
    assert _fitted(Mean(), scores)(list("abc"), list("zzz")) == pytest.approx([2.2 / 3, 0.4, 0.6])
    assert _fitted(Simulation(), scores)(list("abc"), list("zzz")) == pytest.approx([0.5, 0.3, 0.4])


def test_the_linear_part_is_a_ridge_regression():
    rng = np.random.default_rng(0)
    rows, truth = np.column_stack([rng.integers(5, size=60), 5 + rng.integers(7, size=60)]), rng.normal(size=60)
    design = np.eye(12)[rows].sum(axis=1)
    exact = np.linalg.solve(design.T @ design + np.diag([2] * 5 + [3] * 7), design.T @ truth)
    assert ridge(rows, truth, 12, (2, 3)) == pytest.approx(exact, abs=1e-4)


@pytest.mark.parametrize("warm_start", [True, False])
def test_the_embeddings_learn_tastes_and_stop_by_themselves(warm_start):
    real, _ = _world(share=0.7, tastes=0.06)
    known, unseen = real[np.arange(len(real)) % 5 > 0], real[::5]
    fm = Fm(learning_rate=0.01, patience=200, warm_start=warm_start)
    model = fm.fit(known, np.random.default_rng(0))
    linear = _fitted(Fm(most_steps=0), known)(unseen.players, unseen.levels)
    errors = [
        np.square(one - unseen.accuracy).mean() for one in (fm.predict(model, unseen.players, unseen.levels), linear)
    ]
    assert errors[0] < errors[1] / 3
    assert 0 < model["steps"] < fm.most_steps


def test_strangers_get_what_is_known_of_the_other_half():
    real, _ = _world()
    guess = _fitted(Fm(patience=100), real)
    assert guess(["new"], ["new"])[0] == pytest.approx(real.accuracy.mean(), abs=0.01)
    players = np.unique(real.players)
    means = [real.accuracy[real.players == player].mean() for player in players]
    assert np.corrcoef(guess(players, ["new"] * len(players)), means)[0, 1] > 0.9


def test_simulated_rows_help_on_unplayed_maps_and_no_real_row_of_those_is_seen():
    real, simulated = _world()

    class Honest(Mean):
        def predict(self, model, players, levels):
            assert not set(levels) & set(model["played"])
            assert len(set(players)) == len(set(levels)) == len(levels)
            return super().predict(model, players, levels)

        def fit(self, scores, rng):
            return {**super().fit(scores, rng), "played": scores.levels[~scores.simulated]}

    trials = (
        (Fm(patience=50), simulated),
        (Fm(patience=50), simulated[:0]),
        (Simulation(), simulated),
        (Honest(), simulated),
    )
    helped, *others = (
        np.square(np.subtract(*on_unplayed_maps(one, real, rows, real[:0], folds=3))).mean() for one, rows in trials
    )
    assert helped < min(others) / 2


def test_the_panel_recovers_a_known_world_on_levels_that_nobody_has_played():
    """Losses are a player's factor times a level's. One simulated player follows the levels, and one is noise."""
    rng = np.random.default_rng(0)
    skill, hardness, names = rng.normal(0, 0.4, 30), rng.normal(0, 0.5, 80), np.array([f"m{n}/a" for n in range(80)])
    who, where = np.nonzero(rng.random((30, 80)) < 0.4)
    truth = 1.01 - 0.05 * np.exp(skill[who] + hardness[where])
    real = Scores(players=who.astype(str), levels=names[where], accuracy=truth, simulated=np.zeros(len(who)))
    accuracy = np.r_[1.01 - 0.1 * np.exp(hardness / 2), rng.uniform(0.5, 1, 80)]
    panel = Scores(players=np.repeat(["a", "b"], 80), levels=np.tile(names, 2), accuracy=accuracy, simulated=[1] * 160)
    new = real[where >= 60]
    guess = _fitted(Panel(shrinkage=0.01), Scores.join([real[where < 60], panel]))
    assert guess(new.players, new.levels) == pytest.approx(new.accuracy.clip(max=1), abs=0.003)
    usual = 1.01 - 0.05 * np.exp(skill).mean() * np.exp(hardness[60:])
    assert guess(["stranger"] * 20, names[60:]) == pytest.approx(usual, abs=0.003)


def test_the_panel_learns_from_one_score_on_each_of_two_maps():
    scores = Scores(players=["a", "a"], levels=["x", "y"], accuracy=[1, 1], simulated=[0, 0])
    assert _fitted(Panel(), scores)(["a", "b"], ["z", "x"]) == pytest.approx(1, abs=1e-3)


def test_a_strangers_range_is_wide_enough_for_any_player():
    real, _ = _world(levels=100)
    model = fit_model(Panel(), real, game="", predictor="panel", choices={})
    expected = Panel().predict(model.learned, np.full(len(real), "new"), np.full(len(real), "new"))
    usual, wide = (ranges_of(model, expected, is_stranger=is_stranger).T for is_stranger in (False, True))
    held = [np.mean((low <= real.accuracy) & (real.accuracy <= high)) for low, high in (usual, wide)]
    assert held[0] < 0.72 < held[1] < 0.88


def test_a_range_holds_four_in_five_new_scores():
    real, _ = _world(levels=300)
    is_new = np.strings.endswith(real.levels, "0/Expert") | np.strings.endswith(real.levels, "5/Expert")
    model, new = fit_model(Mean(), real[~is_new], game="", predictor="mean", choices={}), real[is_new]
    low, high = ranges_of(model, Mean().predict(model.learned, new.players, new.levels)).T
    assert np.mean((low <= new.accuracy) & (new.accuracy <= high)) == pytest.approx(0.8, abs=0.08)


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("player,map_hash,max_score,accuracy\nZoë,ab12,1120675,0.935\n", "utf-8-sig"),
        (
            "sep=;\r\nMy scores;;\r\n\r\nPlayer;Map Hash;Max Score;Accuracy\r\nZoë;AB12;1.120.675;93,5 %\r\n;;;\r\n",
            "cp1252",
        ),
        ('ACC\tplayer\thash\tmax_score\n93.5\t\'Zoë\t="AB12"\t1 120 675\nMean\t\t\t\n', "utf-16"),
        ('player,map_hash,score,max_score,notes\rZoë,AB12,"1,047,831","1,120,675.00","a, b"\r', "utf-8"),
    ],
)
def test_a_table_loads_as_spreadsheets_save_it(text, encoding):
    Path("scores.csv").write_bytes(text.encode(encoding))
    (entry,) = read_scores(Path("scores.csv"))
    assert (entry.player, entry.hash, entry.max_score) == ("Zoë", "AB12", 1120675)
    assert entry.accuracy == pytest.approx(0.935, abs=1e-6)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("name,song\na,b\n", "has no header that names the columns player and map_hash"),
        ("player,map_hash,accuracy\na,A,0.9\nb,A,0.8\nc,A,93\n", "line 4: the accuracy must be from 0 to 1"),
        ("player,map_hash,accuracy\na,A,0,9\n", "line 2: has more cells than the header"),
        ("player,map_hash,accuracy\n7.65612E+16,A,0.9\n", "line 2: player 7.65612E+16 has lost digits"),
        ("player,map_hash,accuracy\na,A,good\n", "line 2: accuracy must be a number"),
        ("player,map_hash,accuracy\na,A,0.9\n", "at least two maps"),
        ("PK\3\4", "is a workbook"),
    ],
)
def test_a_table_that_cannot_be_trusted_is_refused(cli, text, message):
    Path("scores.csv").write_text(text, encoding="utf-8")
    answer = cli("predict", "fit", "scores.csv", "--out", "model.npz")
    assert (answer.code, "scores.csv" in answer.err.splitlines()[-1], message in answer.err) == (2, True, True)


def test_from_a_table_to_a_playlist_of_maps_that_nobody_has_played(cli):
    """The people are built-in players at another seed, on streams of rising speed."""
    lines = ["player,map_hash,max_score,accuracy"]
    for step in 1, 0.5, 0.3, 0.22, 0.16, 0.13:
        played = ghostplay.playtest(write_map(Path(f"old/{step}"), stream(2, 8, step)), runs=1, seed=9)
        for number, one in enumerate(played.levels[0].players[1:]):
            lines.append(f"person {number},{played.source.hash},{one.runs[0].result.max_score},{one.accuracy}")
    Path("scores.csv").write_text("\n".join(lines), encoding="utf-8")
    fit = "predict", "fit", "scores.csv", "--maps", "old", "--out", "model.npz", "--workers", 1
    assert cli(*fit, "--json").objects[0]["simulated_levels"] == 6
    assert "--overwrite" in cli(*fit).refusal()

    for title, step in ("Fast", 0.14), ("Slow", 0.8):
        write_map(Path("new", title), stream(2, 8, step), about={"title": title})
    ask = "predict", "maps", "model.npz", "new", "--workers", 1, "--json", "--player"
    weak, strong = (cli(*ask, f"person {number}").objects for number in (0, 3))
    assert [one["title"] for one in weak] == ["Slow", "Fast"]
    assert weak[1]["low"] < weak[1]["accuracy"] < min(weak[1]["high"], strong[1]["accuracy"])
    assert cli(*ask, "person 0", "--near", 0.2, "--top", 1, "--playlist", "hard.bplist").code == 0
    (song,) = json.loads(Path("hard.bplist").read_bytes())["songs"]
    assert song["hash"] == ghostplay.read_levels("new/Fast").hash
    assert song["difficulties"] == [{"characteristic": "Standard", "name": "Expert"}]
    assert "unknown player 'persn 0'" in cli(*ask, "persn 0").err
    assert (
        "is not from `ghostplay predict fit`" in cli("predict", "maps", "scores.csv", "new", "--player", "a").refusal()
    )
