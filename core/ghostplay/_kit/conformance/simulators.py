"""Checks of a Simulator."""

import itertools
from typing import Any

import numpy as np

from ghostplay._kit.conformance.fixture import AFTER_THE_LAST_S, Fixture, is_close, is_same, pickle_copy, require
from ghostplay._play.compiled.offer import offered_play
from ghostplay._play.rollout import roll_out
from ghostplay._play.scoring import score_motion
from ghostplay._roles.simulator import Simulator
from ghostplay._types.motion import Plans
from ghostplay._types.result import TARGET, Result

_PIECES = 1, 7, 64, 2, 33  # frames


def outcomes_have_their_shapes(fixture: Fixture) -> None:
    for state, plans in fixture.steps():
        terms = fixture.component.evaluate(state, plans).terms
        require("score" in terms, "evaluate must give a term called score, which selectors use by default")
        for name, values in terms.items():
            is_shaped = np.shape(values) == (len(plans),) and np.isfinite(values).all()
            require(is_shaped, f"the term {name} must be one finite number for each plan")


def results_have_their_shapes(fixture: Fixture) -> None:
    state = fixture.start()
    require(not state.done, "a state must not be done at the start")
    fixture.component.advance(state, fixture.motion)
    require(state.done, f"advance must set done within {AFTER_THE_LAST_S:g} s of the level's last_s")
    result = fixture.component.result(state)
    targets = result.targets
    require(targets.dtype == TARGET, "make the targets with np.zeros(rows, ghostplay.TARGET)")
    require((np.diff(targets["time_s"]) >= 0).all(), "the targets must be in order of time_s")
    are_shares = (targets["max_points"] > 0) & (targets["points"] >= 0) & (targets["points"] <= targets["max_points"])
    require(are_shares.all(), "a target's points must be from 0 to its max_points, which must be above 0")
    require(0 <= result.score <= result.max_score, "the score must be from 0 to max_score")


def is_deterministic(fixture: Fixture) -> None:
    first, second = (_played(fixture, fixture.component) for _ in range(2))
    require(is_same(first, second), "the same motion must give the same result; keep all that changes in the state")


def scoring_changes_nothing(fixture: Fixture) -> None:
    advice = "evaluate must leave the state and the plans as they are; work on copies"
    for state, plans in fixture.steps():
        poses, terms = plans.poses.copy(), fixture.component.evaluate(state, plans).terms
        require(is_same(terms, fixture.component.evaluate(state, plans).terms) and is_same(poses, plans.poses), advice)
    *_, (untouched, _) = fixture.steps()
    require(is_same(fixture.component.result(state), fixture.component.result(untouched)), advice)


def scoring_sees_no_dice(fixture: Fixture) -> None:
    for number, (state, plans) in enumerate(fixture.steps() if fixture.level.is_reactive else ()):
        terms, dice = fixture.component.evaluate(state, plans).terms, state.dice
        state.dice = np.random.default_rng(number)
        is_alike, state.dice = is_same(terms, fixture.component.evaluate(state, plans).terms), dice
        require(
            is_alike, "evaluate must not draw from state.dice, or from a copy: a player cannot know what is to come"
        )


def a_batch_equals_one_by_one(fixture: Fixture) -> None:
    for state, plans in fixture.steps():
        alone = [fixture.component.evaluate(state, Plans(plans.times_s, poses[None])).terms for poses in plans.poses]
        for name, values in fixture.component.evaluate(state, plans).terms.items():
            is_alike = is_close(values, [terms[name][0] for terms in alone])
            require(is_alike, f"a plan's {name} must not depend on the other plans in its batch")


def chunks_equal_the_whole(fixture: Fixture) -> None:
    state, edges = fixture.start(), itertools.accumulate(itertools.cycle(_PIECES), initial=0)
    for first, last in itertools.pairwise(edges):
        fixture.component.advance(state, fixture.motion[first:last])
        if last >= len(fixture.motion):
            break
    whole, chunked = _played(fixture, fixture.component), fixture.component.result(state)
    is_alike = is_close(whole.score, chunked.score) and is_close(whole.targets["points"], chunked.targets["points"])
    require(is_alike, "how a motion is cut into pieces must not change the result; keep the last frames in the state")


def compiled_plays_are_the_same(fixture: Fixture) -> None:
    agent, level = fixture.agent, fixture.level
    if offered_play(agent, level):
        until_s = level.last_s + AFTER_THE_LAST_S
        plays = (roll_out(agent, level, np.random.default_rng(0), until_s, may_compile=may) for may in (True, False))
        require(is_same(*plays), "`kernels`, `fixed_weights` and `horizon_s` must give the play that the methods give")


def pickles(fixture: Fixture) -> None:
    result = _played(fixture, pickle_copy(fixture.component, "the simulator"))
    pickle_copy(result, "a result")


def _played(fixture: Fixture, simulator: Simulator[Any]) -> Result:
    return score_motion(simulator, fixture.level, fixture.usual.player, fixture.motion, fixture.seed)


CHECKS = (
    outcomes_have_their_shapes,
    results_have_their_shapes,
    is_deterministic,
    scoring_changes_nothing,
    scoring_sees_no_dice,
    a_batch_equals_one_by_one,
    chunks_equal_the_whole,
    compiled_plays_are_the_same,
    pickles,
)
