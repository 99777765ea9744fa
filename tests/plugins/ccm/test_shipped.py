"""The weights and exemplars that come with Ghostplay, on a map that they were not trained on."""

import shutil
from pathlib import Path

import numpy as np
import pytest

import ghostplay
from ghostplay import Part
from ghostplay_ccm.generator import Ccm
from support.maps import BLUE, DOWN, LEFT, RED, RIGHT, UP, note, write_map
from support.replays import recorded, written


@pytest.fixture(scope="module")
def map(tmp_path_factory):
    """Unevenly timed, so that no habit of swinging gets through it."""
    rng, swings = np.random.default_rng(0), [(1, 0, RED, DOWN), (2, 0, BLUE, DOWN), (0, 1, RED, UP), (3, 1, BLUE, UP)]
    swings += [(1, 1, RED, RIGHT), (2, 0, BLUE, LEFT), (0, 1, RED, LEFT), (3, 0, BLUE, RIGHT)]
    beats = 2 + rng.choice([0.25, 0.4, 0.7], 48).cumsum()
    return write_map(tmp_path_factory.mktemp("map"), [note(b, *swings[n % 8]) for n, b in enumerate(beats.tolist())])


def _run(map, player="elite", *, seed=0, registry=None, **ccm):
    choices = {"players": [player], "runs": 1, "seed": seed, "settings": {"ccm": ccm}, "registry": registry}
    return ghostplay.playtest(map, generator="ccm", **choices).levels[0].players[0].runs[0]


def test_the_papers_preset_plays_straight_after_install(cli, map):
    played = cli("playtest", map, "--preset", "robo-saber", "--player", "elite", "--runs", 1, "--json").objects[0]
    assert (played["components"]["generator"], played["components"]["simulator"]) == ("ccm", "torchsaber")
    assert played["levels"][0]["players"][0]["accuracy"] > 0.95


def test_one_candidate_is_argmax_and_choosing_among_more_beats_it(map):
    likeliest, again = (_run(map, seed=seed, candidates=1, head_sway=0) for seed in (0, 1))
    assert np.array_equal(likeliest.motion.poses, again.motion.poses)
    assert _run(map).result.accuracy > likeliest.result.accuracy > 0.6


def test_motion_has_no_jumps_where_chunks_join(map):
    places = _run(map).motion.poses[:, :, :3]
    assert np.linalg.norm(np.diff(places[:, Part.LEFT :], 2, axis=0), axis=-1).max() * 60**2 < 900
    assert np.linalg.norm(np.diff(places[:, Part.HEAD], axis=0), axis=-1).max() * 60 < 2


@pytest.mark.parametrize("height_m", [1.4, 2.1])
def test_it_plays_at_a_players_own_height(map, height_m):
    Path("registry.yaml").write_text(f"players: {{other: {{like: elite, height_m: {height_m}}}}}", encoding="utf-8")
    run = _run(map, "other")
    assert np.median(run.motion.poses[:, Part.HEAD, 1]) == pytest.approx(height_m - 0.1, abs=0.04)
    assert run.result.accuracy > 0.85


def test_a_clone_moves_in_its_persons_style(cli, map):
    travel_m = {}
    for name, habits in {"small": {"arm": 0.14, "swing_size": 0.9}, "large": {"arm": 0.3}}.items():
        assert cli("clone", written(Path(f"{name}.bsor"), recorded(map, **habits)), "--name", name).code == 0
        travel_m[name] = _run(map, name, candidates=1).motion.poses[:, Part.LEFT :, 1].std(axis=0).mean()
    assert travel_m["large"] > 1.25 * travel_m["small"]


def test_a_saved_experiment_still_finds_its_weights(cli, map):
    Path("study").mkdir()
    shutil.copy(Ccm().weights, "study/mine")
    study = f"maps: ['{map}']\nplayers: [elite]\nuntil_s: 4\ngenerator: ccm\nsettings: {{ccm: {{weights: mine}}}}"
    Path("study/a.yaml").write_text(study, encoding="utf-8")
    assert cli("run", "study/a.yaml", "--workers", 1, "--json").objects[0]["played"] == 1
    assert cli("run", "out/a/config.yaml", "--out", "out/a", "--workers", 1, "--json").objects[0]["played"] == 0


def test_the_novice_is_far_behind_the_elite_but_not_by_the_papers_recipe(map):
    def lead(**options):
        played = ghostplay.playtest(map, players=["novice", "elite"], runs=1, simulator="rules", **options)
        return np.diff([one.accuracy for one in played.levels[0].players]).item()

    assert lead(generator="ccm") > 0.12 > lead(preset="robo-saber")


def test_a_clone_fitted_for_it_earns_its_persons_points(cli, map):
    replay = written(Path("ann.bsor"), recorded(map, swing_size=0.75))
    made = cli("clone", replay, "--name", "ann", "--generator", "ccm", "--set", "ccm.candidates=4", "--json").objects[0]
    assert made["share"] < 0.85
    assert _run(map, "ann").result.target_scores.mean() == pytest.approx(made["share"], abs=0.06)
    assert "did you mean 'ccm'" in cli("clone", replay, "--name", "bob", "--generator", "cmm").refusal()


def test_it_keeps_its_head_out_of_walls(tmp_path):
    sides = [{"b": 3 + 3 * n, "x": 2 * (n % 2), "y": 0, "w": 2, "h": 5, "d": 1} for n in range(3)]
    low = {"b": 12, "x": 0, "y": 2, "w": 4, "h": 3, "d": 1}
    walled = write_map(
        tmp_path / "walled", [note(2, 2, 0, BLUE, DOWN), note(15, 2, 0, BLUE, DOWN)], obstacles=[*sides, low]
    )
    assert _run(walled).result.incidents == ()
