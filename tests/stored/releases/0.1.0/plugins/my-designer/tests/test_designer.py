import numpy as np

import ghostplay
from ghostplay.testing import check_plugin
from ghostplay_my_designer.designer import MyDesigner


def test_it_conforms():
    check_plugin("my-designer")


def test_its_chords_are_the_examples():
    game = ghostplay.component("game", "ragnarock")
    filled = MyDesigner().fill(dict.fromkeys(range(20)), None, game, np.random.default_rng(0))
    assert set(filled.values()) <= set(game.read(game.example).levels[0].chords().values())
