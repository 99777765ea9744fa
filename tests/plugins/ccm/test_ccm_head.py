"""The inertia and the sway that are added to the learned player's head."""

import numpy as np
import pytest

from ghostplay import Part
from ghostplay_ccm.head import Head
from ghostplay_ccm.poses import PLACE_SCALE


def test_the_head_follows_a_step_with_its_lag_and_the_hands_are_left_alone():
    plans = np.ones((2, 6, 3, 9))
    Head(1, 0, np.random.default_rng(0)).steer(plans, np.zeros((3, 9)), 0.3)
    # A lag of 0.1 s is six frames, so each frame closes a seventh of the gap.
    assert plans[0, :, Part.HEAD, 0] == pytest.approx(1 - (6 / 7) ** np.arange(1, 7))
    assert (plans[:, :, Part.LEFT :] == 1).all()


def test_the_sway_is_slow_and_of_a_centimetre_or_two():
    head, depths_m = Head(0, 1, np.random.default_rng(0)), []
    for _ in range(2000):
        plans = np.zeros((1, 1, 3, 9))
        head.steer(plans, np.zeros((3, 9)), 0.3)
        depths_m.append(plans[0, 0, Part.HEAD, 2] / PLACE_SCALE)
    assert 0.007 < np.std(depths_m) < 0.03
    assert np.corrcoef(depths_m[:-1], depths_m[1:])[0, 1] == pytest.approx(np.exp(-0.3 / 1.5), abs=0.05)
