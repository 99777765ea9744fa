"""Which words a reading leaves out. The readings are given, as the shipped aggregator makes them."""

import numpy as np
import pytest

import ghostplay as gp
from ghostplay_pgm.language.coverage import check_reading
from ghostplay_pgm.language.lexicon import stem
from ghostplay_pgm.language.reader import Reading
from ghostplay_pgm.storage import load_reader
from support.text_encoder import write_weights

RIGHT_DOWN = {"kind": "swing", "hand": "right", "direction": "down"}
DUCK = {"kind": "duck"}


@pytest.fixture(scope="module")
def check(tmp_path_factory, encoder):
    reader = load_reader(write_weights(tmp_path_factory.mktemp("weights") / "beatsaber", "beatsaber", encoder))
    narrator = gp.component("game", "beatsaber").narrator()

    def run(text, facts):
        return check_reading(text, Reading(code=np.zeros(1), facts=facts, confidence=1), reader, narrator, str(encoder))

    return run


@pytest.mark.parametrize(
    ("text", "facts", "unread"),
    [
        ("Slashes down with the right hand.", RIGHT_DOWN, []),
        ("is chopping downward with the blue saber like a woodcutter", RIGHT_DOWN, []),
        ("drives the right blade down through the pumpkin", RIGHT_DOWN, []),
        ("brings the right hand down to the knee", RIGHT_DOWN, []),
        ("righthand goes down", RIGHT_DOWN, []),  # a word of the captions that this reader learned from
        ("stand still", {"kind": "rest"}, []),
        ("slashes down with the right hand and yodels", RIGHT_DOWN, ["yodels"]),
        ("slashes down with the right hand twice", RIGHT_DOWN, ["twice"]),
        ("ducks and slashes down with the right hand", RIGHT_DOWN, ["ducks"]),
        ("slashes downward and upward with the right hand", RIGHT_DOWN, ["upward"]),
        ("right hand cuts left and left saber cuts left", RIGHT_DOWN | {"direction": "left"}, ["left", "saber"]),
        ("slowly slashes down with the right hand", RIGHT_DOWN, ["slowly"]),
        ("swings the right knee down", RIGHT_DOWN, ["knee"]),
        ("waves the right hand", {"kind": "swing", "hand": "right"}, ["waves"]),
        ("does not duck", DUCK, ["not"]),
        ("doesn\u2019t duck", DUCK, ["doesn't"]),
        ("parries", DUCK, ["parries"]),  # another game's action
        ("???", DUCK, ["???"]),
    ],
)
def test_the_words_that_a_reading_leaves_out_are_found(check, text, facts, unread):
    assert list(check(text, facts).unread) == unread


def test_a_stroke_that_is_named_must_be_met(check):
    assert check("a forehand down with the right hand", RIGHT_DOWN).facts == RIGHT_DOWN | {"stroke": "forehand"}


@pytest.mark.parametrize("words", ["chop chops chopped chopping", "slice slices sliced", "parry parries parried"])
def test_inflections_share_a_stem(words):
    assert len(set(map(stem, words.split()))) == 1
