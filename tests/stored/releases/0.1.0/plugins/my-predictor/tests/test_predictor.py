import numpy as np
import pytest

from ghostplay import Scores
from ghostplay.testing import check_plugin
from ghostplay_my_predictor.predictor import MyPredictor


def test_it_conforms():
    check_plugin("my-predictor")


def test_it_adds_the_players_offset_and_the_levels():
    scores = Scores(players=[*"aabb"], levels=[*"1212"], accuracy=[0.9, 0.8, 0.7, 0.6], simulated=[False] * 4)
    predictor = MyPredictor(shrinkage=0)
    model = predictor.fit(scores, np.random.default_rng(0))
    assert predictor.predict(model, np.array(["a", "new"]), np.array(["new", "2"])) == pytest.approx([0.85, 0.7])
