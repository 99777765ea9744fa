"""`ghostplay run`: the table, the statistics, resuming, and mistakes in an experiment's file."""

import json
from pathlib import Path

import numpy as np
import pyarrow.parquet as pq
import pytest
from scipy import stats

import ghostplay
from ghostplay._experiments.analysis import _sort_by_difficulty
from support.maps import stream, write_map
from support.replays import changed, recorded, song, written


@pytest.fixture
def run(cli):
    """A function that runs an experiment, and returns its summary."""

    def command(path, *flags):
        answer = cli("run", path, "--json", "--workers", 1, *flags)
        assert answer.code == 0, answer.err
        return answer.objects[0]

    return command


def _read_rows(out="out/study"):
    return pq.read_table(f"{out}/results.parquet").to_pylist()


def test_each_row_is_what_a_playtest_gives(run, experiment):
    run(experiment(seeds=[0, 7], sweep={"settings.planner.reaction_s": [0.1, 0.6], "selector": ["first"]}))
    assert len(_read_rows()) == 2 * 2 * 2 * 2
    for row in _read_rows():
        settings = {"planner": {"reaction_s": row["settings.planner.reaction_s"]}}
        choices = {"players": [row["player"]], "seed": row["seed"], "selector": row["selector"], "settings": settings}
        played = ghostplay.playtest(row["path"], runs=1, **choices).levels[0].players[0]
        assert row["accuracy"] == played.accuracy
        assert row["passed"] == played.pass_rate
        assert row["share"] == pytest.approx(played.target_scores.mean())


def test_errors_and_tests_take_the_level_as_their_unit(run, experiment):
    for number in range(2, 7):
        song(Path(f"maps/{number}"), f"Song {number}", 6)
    first, second = run(experiment(seeds=[0, 1], sweep={"settings.planner.swing_size": [2, 0.5]}))["variants"]
    full, short = np.reshape([row["accuracy"] for row in _read_rows()], (7, 2, 2, 2)).mean(axis=(1, 3)).T
    assert first["mean"] == pytest.approx(full.mean())
    assert first["error"] == pytest.approx(full.std(ddof=1) / 7**0.5)
    assert second["change"]["mean"] == pytest.approx((short - full).mean())
    assert second["change"]["p"] == pytest.approx(2 / 2**7)
    assert stats.wilcoxon(short, full).pvalue == pytest.approx(2 / 2**7)


def test_only_what_a_change_touches_is_played_again(run, experiment):
    assert run(experiment())["played"] == 4
    assert run(experiment(about="Reworded"))["played"] == 0
    assert run(experiment(seeds=[0, 1]))["played"] == 4
    assert run(experiment(sweep={"settings.planner.candidates": [8, 2]}))["played"] == 4  # 8 is the default
    write_map(Path("maps/0"), stream(2, 7), about={"title": "Song 0"})
    assert run(experiment())["played"] == 2
    Path("registry.yaml").write_text("players: {casual: {height_m: 1.6}}", encoding="utf-8")
    assert run(experiment())["played"] == 2
    run(experiment(), "--out", "fresh")
    assert _read_rows() == _read_rows("fresh")


def test_a_bad_map_is_recorded_and_the_rest_are_played(run, experiment):
    (song(Path("maps/bad"), "Bad") / "Expert.dat").write_bytes(b"{")
    assert run(experiment())["failed"] == 1
    bad, *good = _read_rows()
    assert "Expert.dat" in bad["error"]
    assert [row["error"] for row in good] == [None] * 4
    assert "Expert.dat" in Path("out/study/summary.html").read_text(encoding="utf-8")


def test_extends_and_set_layer_and_the_saved_config_runs_again(run, experiment):
    experiment("base", seeds=[3], settings={"planner": {"candidates": 2, "arm": 0.2}})
    Path("inner").mkdir()
    Path("inner/study.yaml").write_text("extends: ../base.yaml\nsettings: {planner: {arm: 0.3}}", encoding="utf-8")
    run("inner/study.yaml", "--set", "players=[elite]", "--set", "sweep.settings.planner.sway=[0, 0.2]")
    resolved = json.loads(Path("out/study/resolved.json").read_bytes())
    planner = resolved["variants"][1]["players"]["elite"]["generator"]
    assert planner["candidates"] == 2
    assert planner["arm"] == 0.3
    assert planner["sway"] == 0.2
    assert resolved["seeds"] == [3]
    assert resolved["packages"]["numpy"] == np.__version__
    run("out/study/config.yaml", "--out", "again")
    assert [row["accuracy"] for row in _read_rows("again")] == [row["accuracy"] for row in _read_rows()]


def test_a_dry_run_counts_and_writes_nothing(run, experiment):
    assert run(experiment(seeds=[0, 1, 2], sweep={"selector": ["first", "softmax"]}), "--dry-run")["jobs"] == 24
    assert not Path("out").exists()


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"seed": 1}, "study.yaml: seed: unknown key 'seed'; did you mean 'seeds'?"),
        ({"players": ["expret"]}, "study.yaml: players.0: unknown player 'expret'; did you mean 'expert'?"),
        ({"preset": "quik"}, "study.yaml: preset: unknown preset"),
        ({"sweep": {"generator": ["planner", "plannr"]}}, "study.yaml: sweep: generator: unknown generator 'plannr'"),
        ({"sweep": {"settings.planner.candidates": [1, 0]}}, "settings.planner.candidates: 'candidates' must be >= 1"),
        ({"sweep": {"seeds": [1, 2]}}, "sweep.seeds: cannot be swept"),
        ({"sweep": {"selector": "first"}}, "sweep.selector: must be a list"),
        ({"settings": {"best-of-n": {"weights": {"scor": 1}}}}, "unknown reward term 'scor'"),
        ({"maps": ["absent"]}, "study.yaml: maps.0:"),
        ({"levels": ["Easy"]}, "nothing can be played"),
        ({"extends": "study.yaml"}, "forms a cycle"),
        ({"people": 3}, "only one of players, people and replays"),
        ({"prediction": {"predictors": ["mean"]}}, "must pick one variant"),
    ],
)
def test_a_mistake_is_found_before_any_work(cli, experiment, keys, message):
    assert message in cli("run", experiment(**keys)).refusal()
    assert not Path("out/study/results.parquet").exists()


@pytest.mark.parametrize("flags", [(), ("--set", "seeds=[1]"), ("--out", "elsewhere")])
@pytest.mark.parametrize("command", ["run", "train"])
def test_a_fault_in_the_whole_config_names_its_file(cli, command, flags):
    Path("study.yaml").write_text("version: 1", encoding="utf-8")
    assert "study.yaml: " in cli(command, "study.yaml", *flags if command == "run" else ()).refusal()


def test_a_folder_with_other_files_is_refused(cli, experiment):
    assert "holds other files" in cli("run", experiment(), "--out", "maps").refusal()


def test_names_stay_text_in_the_summary(run, experiment):
    name = "<script>$\\frac$"
    Path("registry.yaml").write_text(json.dumps({"players": {name: {"like": "expert"}}}), encoding="utf-8")
    run(experiment(players=[name, "elite"], about=name))
    page = Path("out/study/summary.html").read_text(encoding="utf-8")
    assert "<script>" not in page
    assert page.count("data:image/png") == 1


def test_clones_are_compared_with_the_rest_of_their_peoples_plays(run, experiment):
    map = song(Path("long"), seconds=30)
    for name, size in ("a", 0.6), ("b", 0.9), ("c", 2):
        written(Path(f"replays/{name}.bsor"), changed(recorded(map, swing_size=size), player_id=name))
    Path("replays/cut.bsor").write_bytes(Path("replays/a.bsor").read_bytes()[:40])
    study = experiment(players=[], replays=["replays"], shown_s=15)
    summary = run(study)
    assert summary["failed"] == 1
    assert summary["played"] == 3
    assert run(study)["played"] == 0
    assert summary["variants"][0]["real"]["r"] > 0.98
    for row in list(ghostplay.run_experiment(study).columns().rows())[1:]:
        record = ghostplay.score(row["path"]).replay.recorded
        assert row["real_share"] == pytest.approx(record.target_scores[record.targets["time_s"] > 15].mean())


def test_invented_people_can_stand_in_for_real_ones(run, experiment):
    for number in range(2, 6):
        song(Path(f"maps/{number}"), f"Song {number}", 6)
    prediction = {"real": {"selector": "first"}, "predictors": ["mean", "simulation"], "folds": 3}
    study = experiment(
        players=[], people=5, plays_each=4, sweep={"selector": ["first", "softmax"]}, prediction=prediction
    )
    errors = {trial["predictor"]: trial["squared_error"] for trial in run(study)["predictions"]}
    assert len(_read_rows()) == 5 * 4 * 2
    assert list(errors) == ["mean", "simulation", "mean, no simulated rows"]
    assert errors["mean"] == errors["mean, no simulated rows"]
    assert errors["mean"] != errors["simulation"]


def test_reference_players_add_rows_for_every_level_and_a_predictors_settings_cost_no_play(cli, run, experiment):
    prediction = {"real": {"selector": "first"}, "predictors": ["fm"], "folds": 2, "references": ["elite"]}
    sweep = {"selector": ["first", "softmax"], "settings.fm.size": [1, 2]}
    study = experiment(
        players=[], people=3, plays_each=2, sweep=sweep, prediction=prediction, settings={"fm": {"most_steps": 50}}
    )
    summary = run(study)
    levels = {(row["hash"], row["level"]) for row in _read_rows()}
    assert sum(row["player"] == "elite (kinematic)" for row in _read_rows()) == len(levels)
    assert summary["played"] == 3 * 2 * 2 + len(levels)
    assert cli("run", study, "--dry-run", "--json").objects[0]["jobs"] == summary["rows"]
    errors = {
        (trial["variant"], trial["predictor"]): trial["squared_error"]["mean"] for trial in summary["predictions"]
    }
    assert {variant for variant, _ in errors} == {f"selector softmax, fm.size {size}" for size in (1, 2)}
    assert len(set(errors.values())) == 6


def test_real_scores_give_percentiles_and_test_the_predictors(cli, run, experiment):
    hashes = [ghostplay.read_levels(f"maps/{number}").hash for number in range(2)]
    rows = [f"p{number},{hashes[0]},{accuracy}" for number, accuracy in enumerate([0.1, 0.2, 0.3, 1, 1])]
    Path("scores.csv").write_text("\n".join(["player,map_hash,accuracy", *rows, f"p0,{hashes[1]},0.5"]), "utf-8")
    summary = run(experiment(scores="scores.csv", prediction={"predictors": ["panel", "simulation"]}))
    assert summary["variants"][0]["percentiles"]["expert"] == {"mean": 60, "error": None, "count": 1}
    assert [trial["predictor"] for trial in summary["predictions"]] == [
        "panel",
        "simulation",
        "panel, no simulated rows",
    ]
    assert "Predicted against real" in Path("out/study/summary.html").read_text(encoding="utf-8")
    Path("other.csv").write_text(f"player,map_hash,accuracy\na,{'F' * 40},0.5", "utf-8")
    assert "other.csv: none of its maps is" in cli("run", experiment(scores="other.csv"), "--dry-run").refusal()


def test_levels_are_listed_from_the_easiest():
    ids = ["Standard/Expert", "OneSaber/Hard", "Standard/Odd", "Standard/Easy", "OneSaber/Easy"]
    expected = ["Standard/Easy", "Standard/Expert", "Standard/Odd", "OneSaber/Easy", "OneSaber/Hard"]
    assert _sort_by_difficulty(ids, ["Easy", "Hard", "Expert"]) == expected
