"""The learned player with the weights and exemplars that come with Ghostplay, on a map that it was not trained on."""

import shutil
from pathlib import Path

import numpy as np
import pytest

import ghostplay
from ghostplay import Part
from ghostplay_ccm.generator import Ccm
from support.maps import BLUE, DOWN, LEFT, RED, RIGHT, UP, note, wall, write_map
from support.replays import recorded, written

# Each is a column, a row, a colour and a direction.
PATTERN = [
    (1, 0, RED, DOWN),
    (2, 0, BLUE, DOWN),
    (0, 1, RED, UP),
    (3, 1, BLUE, UP),
    (1, 1, RED, RIGHT),
    (2, 0, BLUE, LEFT),
    (0, 1, RED, LEFT),
    (3, 0, BLUE, RIGHT),
]


@pytest.fixture(scope="module")
def map(tmp_path_factory):
    """A map with uneven timing, so that swinging to a steady beat would not pass it."""
    beats = 2 + np.random.default_rng(0).choice([0.25, 0.4, 0.7], 48).cumsum()
    notes = [note(beat, *PATTERN[index % len(PATTERN)]) for index, beat in enumerate(beats.tolist())]
    return write_map(tmp_path_factory.mktemp("map"), notes)


def play(map, player="elite", *, seed=0, **settings):
    """Return one run of the learned player with these settings."""
    result = ghostplay.playtest(map, generator="ccm", players=[player], runs=1, seed=seed, settings={"ccm": settings})
    return result.levels[0].players[0].runs[0]


def test_robo_saber_preset_plays_without_any_setup(cli, map):
    result = cli("playtest", map, "--preset", "robo-saber", "--player", "elite", "--runs", 1, "--json").objects[0]
    assert result["components"]["generator"] == "ccm"
    assert result["components"]["simulator"] == "torchsaber"
    assert result["levels"][0]["players"][0]["accuracy"] > 0.95


def test_one_candidate_is_deterministic_and_more_candidates_score_higher(map):
    most_likely = play(map, seed=0, candidates=1, head_sway=0)
    with_other_seed = play(map, seed=1, candidates=1, head_sway=0)
    assert np.array_equal(most_likely.motion.poses, with_other_seed.motion.poses)
    assert most_likely.result.accuracy > 0.6
    assert play(map).result.accuracy > most_likely.result.accuracy


def test_motion_has_no_jumps_where_chunks_join(map):
    positions = play(map).motion.poses[:, :, :3]
    hand_accelerations = np.diff(positions[:, Part.LEFT :], 2, axis=0) * 60**2
    head_velocities = np.diff(positions[:, Part.HEAD], axis=0) * 60
    assert np.linalg.norm(hand_accelerations, axis=-1).max() < 900
    assert np.linalg.norm(head_velocities, axis=-1).max() < 2


@pytest.mark.parametrize("height_m", [1.4, 2.1])
def test_motion_has_the_players_height(map, height_m):
    Path("registry.yaml").write_text(f"players: {{other: {{like: elite, height_m: {height_m}}}}}", encoding="utf-8")
    run = play(map, "other")
    assert np.median(run.motion.poses[:, Part.HEAD, 1]) == pytest.approx(height_m - 0.1, abs=0.04)
    assert run.result.accuracy > 0.85


def test_clone_moves_in_the_persons_style(cli, map):
    hand_height_std_m = {}
    for name, style in {"small": {"arm": 0.14, "swing_size": 0.9}, "large": {"arm": 0.3}}.items():
        replay = written(Path(f"{name}.bsor"), recorded(map, **style))
        assert cli("clone", replay, "--name", name).code == 0
        hand_heights_m = play(map, name, candidates=1).motion.poses[:, Part.LEFT :, 1]
        hand_height_std_m[name] = hand_heights_m.std(axis=0).mean()
    assert hand_height_std_m["large"] > 1.25 * hand_height_std_m["small"]


def test_saved_experiment_config_still_finds_its_weights(cli, map):
    Path("study").mkdir()
    shutil.copy(Ccm().weights, "study/mine")
    config = f"maps: ['{map}']\nplayers: [elite]\nuntil_s: 4\ngenerator: ccm\nsettings: {{ccm: {{weights: mine}}}}"
    Path("study/a.yaml").write_text(config, encoding="utf-8")
    assert cli("run", "study/a.yaml", "--workers", 1, "--json").objects[0]["played"] == 1
    assert cli("run", "out/a/config.yaml", "--out", "out/a", "--workers", 1, "--json").objects[0]["played"] == 0


def test_novice_scores_far_below_elite_except_with_the_robo_saber_preset(map):
    def accuracy_gap(**options):
        result = ghostplay.playtest(map, players=["novice", "elite"], runs=1, simulator="rules", **options)
        novice, elite = result.levels[0].players
        return elite.accuracy - novice.accuracy

    assert accuracy_gap(generator="ccm") > 0.12
    assert accuracy_gap(preset="robo-saber") < 0.12


def test_clone_fitted_for_ccm_scores_like_the_person(cli, map):
    replay = written(Path("ann.bsor"), recorded(map, swing_size=0.75))
    clone = cli("clone", replay, "--name", "ann", "--generator", "ccm", "--set", "ccm.candidates=4", "--json")
    persons_score = clone.objects[0]["share"]
    assert persons_score < 0.85
    assert play(map, "ann").result.target_scores.mean() == pytest.approx(persons_score, abs=0.06)
    assert "did you mean 'ccm'" in cli("clone", replay, "--name", "bob", "--generator", "cmm").refusal()


def test_head_stays_out_of_walls(tmp_path):
    side_walls = [wall(3, 1, 0, 2), wall(6, 1, 2, 2), wall(9, 1, 0, 2)]
    crouch_wall = wall(12, 1, 0, 4, row=2, height=3)
    notes = [note(2, 2, 0, BLUE, DOWN), note(15, 2, 0, BLUE, DOWN)]
    map = write_map(tmp_path / "walls", notes, obstacles=[*side_walls, crouch_wall])
    assert play(map).result.incidents == ()
