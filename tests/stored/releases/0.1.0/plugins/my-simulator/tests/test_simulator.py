import numpy as np
import pytest

import ghostplay as gp
from ghostplay.testing import check_plugin
from ghostplay_my_simulator.simulator import MySimulator


def test_it_conforms():
    check_plugin("my-simulator")


def test_a_metre_of_travel_has_its_price():
    simulator, player = MySimulator(price=0.2), gp.Player("tester")
    state = simulator.start(gp.read_levels(gp.example()).levels[0], player)
    poses = np.tile(player.standing().poses, (2, 2, 1, 1))  # (plans, frames, parts, 7)
    poses[1, 1, gp.Part.LEFT, 0] -= 1
    still, moving = simulator.evaluate(state, gp.Plans([0, 0.1], poses)).terms["score"]
    assert still - moving == pytest.approx(0.2)
