import numpy as np
import pytest

from ghostplay import Level, Motion, Player, Replay
from ghostplay.testing import check_plugin
from ghostplay_my_metric.metric import MyMetric


def test_it_conforms():
    check_plugin("my-metric")


def test_a_head_that_stops_halfway_is_still_for_half_of_the_time():
    player = Player("anyone")
    times_s = np.arange(0, 20, 1 / 60)
    poses = player.standing().poses.repeat(len(times_s), axis=0)
    poses[..., 0] += 0.1 * times_s.clip(max=10)[:, None]
    level = Level(id="any", counts={}, first_s=0, last_s=20)
    play = Replay(level=level, player=player, motion=Motion(times_s, poses))
    assert MyMetric().measure(play) == pytest.approx(0.5, abs=0.02)
