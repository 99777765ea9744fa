"""Lazy evaluation: the planner generates its other candidate plans only where its first plan scores badly."""

import numpy as np
import pytest

import ghostplay
from ghostplay_beatsaber.rules.simulator import Rules
from ghostplay_planner.planner import SwingPlanner
from ghostplay_selectors.selectors import BestOfN, Softmax
from support.maps import bomb, level_of, note, stream, write_map


@pytest.fixture
def plans_per_turn(tmp_path):
    """A function that plays a level, and returns the number of plans in each turn's last evaluation."""

    def count(notes, selector=None, **objects):
        counts = {}

        class CountingRules(Rules):
            def evaluate(self, state, plans):
                counts[state.time_s] = len(plans.poses)
                return super().evaluate(state, plans)

        level = level_of(write_map(tmp_path / "map", notes, **objects))
        ghostplay.play(level, generator=SwingPlanner(), simulator=CountingRules(), selector=selector)
        return np.array([*counts.values()])

    return count


def test_an_easy_section_needs_one_plan_per_turn(plans_per_turn):
    assert np.mean(plans_per_turn(stream(2, 20)) == 1) > 0.9


def test_a_missed_note_requests_every_candidate(plans_per_turn):
    out_of_reach = [note(10.25, 0, 2), note(10.25, 3, 0, direction=3)]
    counts = plans_per_turn([*stream(2, 9), *out_of_reach, *stream(12, 20)])
    assert (counts[:10] == 1).all()
    assert counts.max() == 8


def test_a_bomb_requests_every_candidate(plans_per_turn):
    counts = plans_per_turn(stream(2, 20), bombNotes=[bomb(10.2, 0, 2)])
    assert (counts[:10] == 1).all()
    assert counts.max() == 8


@pytest.mark.parametrize("selector", [Softmax(), BestOfN({"score": -1})], ids=["softmax", "worst"])
def test_a_selector_that_does_not_maximise_score_sees_every_candidate(plans_per_turn, selector):
    assert (plans_per_turn(stream(2, 8), selector) == 8).all()
