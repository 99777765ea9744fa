"""The built-in selectors, each of which picks one candidate plan by its outcomes."""

import numpy as np
import pytest

import ghostplay
from ghostplay import Candidates, ConfigError, Observation, Outcomes, Part, Plans, Player
from ghostplay_selectors.selectors import BestOfN, First, LeastEffort, NearScore, Softmax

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
    with pytest.raises(ConfigError, match="'scoer'; this simulator gives: score, bombs"):
        BestOfN({"scoer": 1}).select(OUTCOMES, RNG)


@pytest.mark.parametrize(("score", "bombs", "choice"), [(0.6, 0, 0), (0.97, 0, 1), (0.97, -1, 2)])
def test_near_score_takes_the_nearest_score_and_still_weighs_the_other_terms(score, bombs, choice):
    assert NearScore(score, {"score": 1, "bombs": bombs}).select(OUTCOMES, RNG) == choice


def make_candidates(scores, *movements):
    """Return plans of two frames each. A movement is a part, and how far right of its start it is in each frame."""
    player = Player("anyone")
    recent = player.standing()
    poses = np.tile(recent.poses, (len(movements), 2, 1, 1))
    for plan, (part, offsets_m) in enumerate(movements):
        poses[plan, :, part, 0] += offsets_m
    return Candidates(
        {"score": np.array(scores)},
        plans=Plans([0.1, 0.2], poses),
        observation=Observation(time_s=0),
        player=player,
        recent=recent,
    )


@pytest.mark.parametrize(("slack", "choice"), [(0, 0), (0.02, 2), (0.2, 3)])
def test_least_effort_takes_the_shortest_travel_among_the_nearly_best(slack, choice):
    candidates = make_candidates(
        [1.0, 0.99, 0.99, 0.9],
        (Part.RIGHT, [0.5, 0.5]),  # 0.5 m, all of it in the step from the last frame played
        (Part.LEFT, [0.2, 0.0]),  # 0.4 m, out and back
        (Part.HEAD, [0.1, 0.3]),  # 0.3 m
        (Part.LEFT, [0.0, 0.1]),  # 0.1 m
    )
    assert LeastEffort(slack=slack).select(candidates, RNG) == choice


def test_a_selector_receives_each_turns_plans_and_context(easy):
    turns = []

    class RecordingSelector(ghostplay.Selector):
        def select(self, outcomes, rng):
            turns.append(outcomes)
            return 0

    motion = ghostplay.play(easy, player=Player("casual", height_m=1.5), selector=RecordingSelector()).motion
    recent_poses = np.concatenate([turn.recent.poses for turn in turns])
    assert np.array_equal(recent_poses, motion.poses[: -len(turns[-1].recent)])
    assert any(len(turn.observation.goals.strikes) for turn in turns)
    for turn in turns:
        assert turn.player.height_m == 1.5
        assert len(turn.plans) == 8
        assert len(turn.terms["score"]) == 8
        assert turn.observation.time_s == turn.recent.times_s[-1]
        assert turn.recent.times_s[-1] < turn.plans.times_s[0]
