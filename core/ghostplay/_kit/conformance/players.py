"""Checks of a Generator, a Selector and a Tracker."""

import copy
import itertools
from collections.abc import Callable
from typing import Any

import numpy as np

from ghostplay._kit.conformance.fixture import Fixture, check_poses, is_same, pickle_copy, require
from ghostplay._kit.conformance.simulators import compiled_plays_are_the_same
from ghostplay._play.rollout import roll_out
from ghostplay._roles.generator import Turn
from ghostplay._roles.selector import Candidates
from ghostplay._roles.tracker import SupportsFollower
from ghostplay._types.motion import Motion, Plans

_PLAYED_S, _TRACKED_FRAMES, _CHUNK_FRAMES, _CHOICES = 3.0, 60, 20, 16


def plans_have_their_shapes(fixture: Fixture) -> None:
    for state, _ in itertools.islice(fixture.steps(), _CHOICES):
        turn = turn_at(fixture, state)
        plans = fixture.component.propose(turn)
        require(isinstance(plans, Plans) and len(plans), "propose must return Plans, with one plan or more")
        check_poses(plans.times_s, plans.poses, "the plans")
        require(plans.times_s[0] > state.time_s, "the plans must start after the last frame of turn.recent")
        motion = fixture.component.perform(turn, plans, len(plans) - 1)
        check_poses(motion.times_s, motion.poses, "what perform returns")


def proposing_changes_nothing(fixture: Fixture) -> None:
    for state, _ in itertools.islice(fixture.steps(), _CHOICES):
        turn = turn_at(fixture, state)
        given = copy.deepcopy((turn.observation, turn.recent))
        fixture.component.propose(turn)
        require(is_same(given, (turn.observation, turn.recent)), "propose must leave the turn's arrays as they are")


def choices_are_plans(fixture: Fixture) -> None:
    for state, plans in itertools.islice(fixture.steps(), _CHOICES):
        for count in 1, len(plans):
            candidates = _candidates_at(fixture, state, Plans(plans.times_s, plans.poses[:count]))
            choice = fixture.component.select(candidates, np.random.default_rng(0))
            is_index = isinstance(choice, int | np.integer) and 0 <= choice < count
            require(is_index, f"select must return a plan's index; of {count} it gave {choice!r}")


def selecting_changes_nothing(fixture: Fixture) -> None:
    for state, plans in itertools.islice(fixture.steps(), _CHOICES):
        candidates = _candidates_at(fixture, state, plans)
        given = copy.deepcopy(candidates)
        fixture.component.select(given, np.random.default_rng(0))
        require(is_same(given, candidates), "select must leave the outcomes, the plans and the observation as they are")


def motion_has_its_shape(fixture: Fixture) -> None:
    intended = fixture.motion[: int(fixture.motion.times_s.searchsorted(fixture.level.first_s + _PLAYED_S))]
    given = copy.deepcopy(intended)
    tracked = fixture.component.track(given, fixture.usual.player, np.random.default_rng(0))
    require(isinstance(tracked, Motion), "track must return a Motion")
    require(is_same(given, intended), "track must leave the motion that it is given as it is, and return a new one")
    check_poses(tracked.times_s, tracked.poses, "the tracked motion")
    ends_s = tracked.times_s[[0, -1]], intended.times_s[[0, -1]]
    require(np.allclose(*ends_s, atol=0.1), "the tracked motion must start and end within 0.1 s of the intended one")
    if body := tracked.body:
        require(body.poses.shape == (len(tracked), len(body.joints), 7), "a body's poses must be (frames, joints, 7)")
        is_tree = len(body.parents) == len(body.joints) and all(map(int.__lt__, body.parents, itertools.count()))
        require(is_tree, "each joint must have a parent that comes before it, and the first -1")


def a_follower_keeps_up(fixture: Fixture) -> None:
    if not isinstance(fixture.component, SupportsFollower):
        return
    motion = fixture.motion[: _TRACKED_FRAMES + 1]
    follower = fixture.component.follower(motion[:1], fixture.usual.player, np.random.default_rng(0))
    try:
        for first in range(1, len(motion), _CHUNK_FRAMES):
            done = follower.follow(chunk := motion[first : first + _CHUNK_FRAMES], motion[first:])
            require(isinstance(done, Motion) and len(done), "follow must return a Motion")
            check_poses(done.times_s, done.poses, "the followed chunk")
            require(abs(done.times_s[-1] - chunk.times_s[-1]) < 0.1, "the followed chunk must end with the given one")
    finally:
        whole = follower.finish()
    is_whole = isinstance(whole, Motion) and np.allclose(whole.times_s[[0, -1]], motion.times_s[[0, -1]], atol=0.1)
    require(is_whole, "finish must return the Motion of the whole play")


def is_deterministic(fixture: Fixture) -> None:
    is_alike = is_same(_sample(fixture, fixture.component), _sample(fixture, fixture.component))
    require(
        is_alike, "the same seed must give the same play; draw only from the rng that is passed in, and keep no state"
    )


def pickles(fixture: Fixture) -> None:
    _sample(fixture, pickle_copy(fixture.component, f"the {fixture.role}"))


def turn_at(fixture: Fixture, state: Any) -> Turn:
    player, rng = fixture.usual.player, np.random.default_rng(0)
    seen, memory = fixture.usual.game.observe(state), fixture.component.start(player, rng)
    return Turn(observation=seen, recent=player.standing(state.time_s), player=player, rng=rng, memory=memory)


def _candidates_at(fixture: Fixture, state: Any, plans: Plans) -> Candidates:
    agent = fixture.usual
    played = fixture.motion[: int(fixture.motion.times_s.searchsorted(plans.times_s[0]))]
    return Candidates(
        agent.simulator.evaluate(state, plans).terms,
        plans=plans,
        observation=agent.game.observe(state),
        player=agent.player,
        recent=played[-_CHUNK_FRAMES:],
    )


def _sample(fixture: Fixture, component: Any) -> object:
    rng = np.random.default_rng(1)
    if fixture.role == "tracker":
        return component.track(copy.deepcopy(fixture.motion[:_TRACKED_FRAMES]), fixture.usual.player, rng)
    if fixture.role == "selector":
        steps = itertools.islice(fixture.steps(), _CHOICES)
        return [component.select(_candidates_at(fixture, *step), rng) for step in steps]
    return roll_out(fixture.agent_with(component), fixture.level, rng, fixture.level.first_s + _PLAYED_S)[0]


CHECKS: dict[str, tuple[Callable[[Fixture], None], ...]] = {
    "generator": (
        plans_have_their_shapes,
        proposing_changes_nothing,
        is_deterministic,
        compiled_plays_are_the_same,
        pickles,
    ),
    "selector": (choices_are_plans, selecting_changes_nothing, is_deterministic, compiled_plays_are_the_same, pickles),
    "tracker": (motion_has_its_shape, a_follower_keeps_up, is_deterministic, pickles),
}
