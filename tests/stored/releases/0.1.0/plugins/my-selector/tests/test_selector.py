import numpy as np

from ghostplay import Outcomes
from ghostplay.testing import check_plugin
from ghostplay_my_selector.selector import MySelector


def test_it_conforms():
    check_plugin("my-selector")


def test_it_picks_among_the_nearly_best():
    outcomes, rng = Outcomes({"score": np.array([0.5, 1.0, 0.95])}), np.random.default_rng(0)
    assert {MySelector(slack=0.1).select(outcomes, rng) for _ in range(50)} == {1, 2}
