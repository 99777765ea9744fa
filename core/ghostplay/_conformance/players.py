"""Checks of a Generator, a Selector and a Tracker."""

import copy
import itertools
from collections.abc import Callable
from typing import Any

import numpy as np

from ghostplay._conformance.bench import Bench, check_poses, is_same, require, travelled
from ghostplay._model.motion import Motion, Plans
from ghostplay._roles import Turn
from ghostplay._rollout import roll_out

_PLAYED_S, _TRACKED_FRAMES, _CHOICES = 3.0, 60, 16


def plans_have_their_shapes(bench: Bench) -> None:
    for state, _ in itertools.islice(bench.steps(), _CHOICES):
        turn = turn_at(bench, state)
        plans = bench.component.propose(turn)
        require(isinstance(plans, Plans) and len(plans), "propose must return Plans, with one plan or more")
        check_poses(plans.times_s, plans.poses, "the plans")
        require(plans.times_s[0] > state.time_s, "the plans must start after the last frame of turn.recent")
        motion = bench.component.perform(turn, plans, len(plans) - 1)
        check_poses(motion.times_s, motion.poses, "what perform returns")


def proposing_changes_nothing(bench: Bench) -> None:
    for state, _ in itertools.islice(bench.steps(), _CHOICES):
        turn = turn_at(bench, state)
        given = copy.deepcopy((turn.observation, turn.recent))
        bench.component.propose(turn)
        require(is_same(given, (turn.observation, turn.recent)), "propose must leave the turn's arrays as they are")


def choices_are_plans(bench: Bench) -> None:
    for state, plans in itertools.islice(bench.steps(), _CHOICES):
        for count in 1, len(plans):
            outcomes = bench.rig.simulator.evaluate(state, Plans(plans.times_s, plans.poses[:count]))
            terms = copy.deepcopy(outcomes.terms)
            choice = bench.component.select(outcomes, np.random.default_rng(0))
            is_index = isinstance(choice, int | np.integer) and 0 <= choice < count
            require(is_index, f"select must return a plan's index; of {count} it gave {choice!r}")
            require(is_same(terms, outcomes.terms), "select must leave the outcomes as they are")


def motion_has_its_shape(bench: Bench) -> None:
    intended = bench.motion[:_TRACKED_FRAMES]
    given = copy.deepcopy(intended)
    tracked = bench.component.track(given, bench.usual.player, np.random.default_rng(0))
    require(isinstance(tracked, Motion), "track must return a Motion")
    require(is_same(given, intended), "track must leave the motion that it is given as it is, and return a new one")
    check_poses(tracked.times_s, tracked.poses, "the tracked motion")
    ends_s = tracked.times_s[[0, -1]], intended.times_s[[0, -1]]
    require(np.allclose(*ends_s, atol=0.1), "the tracked motion must start and end when the intended one does")
    if body := tracked.body:
        require(body.poses.shape == (len(tracked), len(body.joints), 7), "a body's poses must be (frames, joints, 7)")
        is_tree = len(body.parents) == len(body.joints) and all(map(int.__lt__, body.parents, itertools.count()))
        require(is_tree, "each joint must have a parent that comes before it, and the first -1")


def is_deterministic(bench: Bench) -> None:
    is_alike = is_same(_sample(bench, bench.component), _sample(bench, bench.component))
    require(
        is_alike, "the same seed must give the same play; draw only from the rng that is passed in, and keep no state"
    )


def pickles(bench: Bench) -> None:
    _sample(bench, travelled(bench.component, f"the {bench.role}"))


def turn_at(bench: Bench, state: Any) -> Turn:
    player, rng = bench.usual.player, np.random.default_rng(0)
    seen, memory = bench.usual.game.observe(state), bench.component.start(player, rng)
    return Turn(observation=seen, recent=player.standing(state.time_s), player=player, rng=rng, memory=memory)


def _sample(bench: Bench, component: Any) -> object:
    rng = np.random.default_rng(1)
    if bench.role == "tracker":
        return component.track(copy.deepcopy(bench.motion[:_TRACKED_FRAMES]), bench.usual.player, rng)
    if bench.role == "selector":
        steps = itertools.islice(bench.steps(), _CHOICES)
        return [component.select(bench.rig.simulator.evaluate(*step), rng) for step in steps]
    return roll_out(bench.rig_with(component), bench.level, rng, bench.level.first_s + _PLAYED_S)[0]


CHECKS: dict[str, tuple[Callable[[Bench], None], ...]] = {
    "generator": (plans_have_their_shapes, proposing_changes_nothing, is_deterministic, pickles),
    "selector": (choices_are_plans, is_deterministic, pickles),
    "tracker": (motion_has_its_shape, is_deterministic, pickles),
}
