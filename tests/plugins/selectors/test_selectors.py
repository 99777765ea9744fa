import numpy as np
import pytest

from ghostplay import GhostplayError, Outcomes
from ghostplay_selectors.selectors import BestOfN, First, NearScore, Softmax

OUTCOMES = Outcomes({"score": np.array([0.5, 1.0, 0.9]), "bombs": np.array([0.0, 0.5, 0.0])})
RNG = np.random.default_rng(0)


@pytest.mark.parametrize(("weights", "choice"), [({"score": 1}, 1), ({"score": 1, "bombs": -1}, 2), ({"bombs": -1}, 0)])
def test_best_of_n_takes_the_highest_weighted_sum_and_the_first_among_equals(weights, choice):
    assert BestOfN(weights).select(OUTCOMES, RNG) == choice


def test_softmax_follows_the_boltzmann_distribution():
    choices = [Softmax(temperature=0.2).select(OUTCOMES, RNG) for _ in range(5000)]
    odds = np.exp([2.5, 5.0, 4.5])
    assert np.bincount(choices) / 5000 == pytest.approx(odds / odds.sum(), abs=0.02)


def test_first_ignores_the_outcomes():
    assert First().select(OUTCOMES, RNG) == 0


def test_a_misspelt_term_is_refused():
    with pytest.raises(GhostplayError, match="'scoer'; this simulator gives: score, bombs"):
        BestOfN({"scoer": 1}).select(OUTCOMES, RNG)


@pytest.mark.parametrize(("score", "bombs", "choice"), [(0.6, 0, 0), (0.97, 0, 1), (0.97, -1, 2)])
def test_near_score_takes_the_plan_that_scores_as_asked_and_still_minds_the_other_terms(score, bombs, choice):
    assert NearScore(score, {"score": 1, "bombs": bombs}).select(OUTCOMES, RNG) == choice
