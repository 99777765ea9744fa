"""The planner's other candidates are made only where its first plan loses something."""

import numpy as np
import pytest

import ghostplay
from ghostplay_beatsaber.rules.simulator import Rules
from ghostplay_planner.planner import SwingPlanner
from ghostplay_selectors.selectors import BestOfN, Softmax
from support.maps import bomb, level_of, note, stream, write_map


@pytest.fixture
def plans_per_turn(tmp_path):
    """Play a level, and give the most plans that were scored at once in each turn."""

    def count(notes, selector=None, **lists):
        counts = {}

        class Counting(Rules):
            def evaluate(self, state, plans):
                counts[state.time_s] = len(plans.poses)
                return super().evaluate(state, plans)

        level = level_of(write_map(tmp_path / "map", notes, **lists))
        ghostplay.play(level, generator=SwingPlanner(), simulator=Counting(), selector=selector)
        return np.array([*counts.values()])

    return count


def test_a_plain_passage_needs_one_plan_a_turn(plans_per_turn):
    assert np.mean(plans_per_turn(stream(2, 20)) == 1) > 0.9


def test_a_note_that_is_lost_calls_for_every_candidate(plans_per_turn):
    out_of_reach = [note(10.25, 0, 2), note(10.25, 3, 0, direction=3)]
    counts = plans_per_turn([*stream(2, 9), *out_of_reach, *stream(12, 20)])
    assert (counts[:10] == 1).all()
    assert counts.max() == 8


def test_a_bomb_calls_for_every_candidate(plans_per_turn):
    counts = plans_per_turn(stream(2, 20), bombNotes=[bomb(10.2, 0, 2)])
    assert (counts[:10] == 1).all()
    assert counts.max() == 8


@pytest.mark.parametrize("selector", [Softmax(), BestOfN({"score": -1})], ids=["softmax", "worst"])
def test_a_selector_that_does_not_take_the_best_score_sees_every_candidate(plans_per_turn, selector):
    assert (plans_per_turn(stream(2, 8), selector) == 8).all()
