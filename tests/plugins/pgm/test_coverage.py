"""Tests of finding the words of an instruction that were not understood.

Each case supplies the facts, such as hand=right, that the pretrained parser predicts for its text.
"""

import numpy as np
import pytest

import ghostplay as gp
from ghostplay_pgm.language.coverage import check_coverage
from ghostplay_pgm.language.lexicon import stem
from ghostplay_pgm.language.parser import ParsedInstruction
from ghostplay_pgm.storage import load_parser
from support.text_encoder import write_weights

RIGHT_DOWN = {"kind": "swing", "hand": "right", "direction": "down"}
DUCK = {"kind": "duck"}


@pytest.fixture(scope="module")
def check(tmp_path_factory, encoder):
    """A function that runs the coverage check on a text and the facts that it was parsed into."""
    parser = load_parser(write_weights(tmp_path_factory.mktemp("weights") / "beatsaber", "beatsaber", encoder))
    narrator = gp.component("game", "beatsaber").narrator()

    def run(text, facts):
        parsed = ParsedInstruction(code=np.zeros(1), facts=facts, confidence=1)
        return check_coverage(text, parsed, parser, narrator, str(encoder))

    return run


@pytest.mark.parametrize(
    ("text", "facts", "not_understood"),
    [
        ("Slashes down with the right hand.", RIGHT_DOWN, []),
        ("is chopping downward with the blue saber like a woodcutter", RIGHT_DOWN, []),
        ("drives the right blade down through the pumpkin", RIGHT_DOWN, []),
        ("brings the right hand down to the knee", RIGHT_DOWN, []),
        ("righthand goes down", RIGHT_DOWN, []),  # a word from this parser's training captions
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
def test_words_that_the_facts_do_not_cover_are_reported(check, text, facts, not_understood):
    assert list(check(text, facts).not_understood) == not_understood


def test_stated_forehand_is_added_to_the_facts(check):
    assert check("a forehand down with the right hand", RIGHT_DOWN).facts == RIGHT_DOWN | {"stroke": "forehand"}


@pytest.mark.parametrize("words", ["chop chops chopped chopping", "slice slices sliced", "parry parries parried"])
def test_inflections_have_the_same_stem(words):
    assert len(set(map(stem, words.split()))) == 1
