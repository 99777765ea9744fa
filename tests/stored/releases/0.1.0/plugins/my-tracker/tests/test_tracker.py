import numpy as np
import pytest

from ghostplay import Motion, Part, Player
from ghostplay.testing import check_plugin
from ghostplay_my_tracker.tracker import MyTracker


def test_it_conforms():
    check_plugin("my-tracker")


def test_a_hand_makes_up_63_percent_of_a_step_in_its_lag():
    poses = np.zeros((2, 3, 7))
    poses[1, Part.LEFT, 0] = 1
    tracked = MyTracker(lag_s=0.1).track(Motion([0, 0.1], poses), Player("tester"), np.random.default_rng(0))
    assert tracked.poses[1, Part.LEFT, 0] == pytest.approx(0.632, abs=0.001)
