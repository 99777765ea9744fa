import numpy as np

import ghostplay as gp
from ghostplay.testing import check_plugin
from ghostplay_fireflies.game import FirefliesGame, Rules


def test_it_conforms():
    check_plugin("fireflies")


def test_a_firefly_avoids_the_nets_and_the_nearer_net_counts(tmp_path):
    (tmp_path / "level").write_text('{"fireflies": [{"time_s": 2, "height_m": 1.2}]}', encoding="utf-8")
    state = Rules().start(FirefliesGame().read(tmp_path / "level").levels[0], gp.Player("tester"))
    poses = np.zeros((2, 3, 7))
    poses[..., 6] = 1
    poses[0, gp.Part.LEFT, 0] = -0.6  # the nets are on the left and in the middle, so it settles on the right
    poses[1, gp.Part.RIGHT, :3] = 0.55, 1.2, 0.3  # and then one passes 5 cm from it: a fifth of the reach
    Rules().advance(state, gp.Motion([0.6, 2], poses))
    assert state.positions.tolist() == [[0.6, 1.2, 0.7]]
    assert Rules().result(state).score == 80


def test_a_better_player_scores_higher():
    accuracies = [player.accuracy for player in gp.playtest(FirefliesGame.example, runs=8).levels[0].players]
    assert accuracies == sorted(set(accuracies))
