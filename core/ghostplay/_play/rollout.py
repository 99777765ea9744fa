"""One play: generate, simulate, select, chunk after chunk (section 3.3 of the Robo-Saber paper)."""

import functools
import logging
from collections.abc import Callable
from typing import Any

import numpy as np
from attrs import evolve

from ghostplay._play.compiled.lazy_plans import USUAL_SCORE_AT_START, USUAL_SCORE_RATE, score_tolerance
from ghostplay._play.compiled.offer import CompiledPlay, compiled_play, stands_for
from ghostplay._play.demand.assessment import assess
from ghostplay._play.silences import SETTLE_S, silences_s
from ghostplay._roles.agent import Agent
from ghostplay._roles.game import Game
from ghostplay._roles.generator import Generator, Turn
from ghostplay._roles.simulator import Simulator, State
from ghostplay._roles.tracker import Follower, Tracker
from ghostplay._types.demand import Sensitivity
from ghostplay._types.level import Level
from ghostplay._types.motion import Motion
from ghostplay._types.observation import FIRST_KINDS, Observation
from ghostplay._types.player import Player
from ghostplay._types.result import Incident, Result
from ghostplay._util.arrays import Table
from ghostplay._util.errors import GhostplayError

_LEAD_IN_S = 0.5  # a player is ready this long before the song starts
_EFFORT_SAMPLES = 200
_CUT_SHORT_S, _SLACK_S = 1.0, 0.001

log = logging.getLogger("ghostplay")


def roll_out(
    agent: Agent, level: Level, rng: np.random.Generator, until_s: float = np.inf, from_s: float = -np.inf
) -> tuple[Motion, Result]:
    """Play a level, or only the part between two times. The targets outside that part count as missed."""
    # Each role draws from its own stream, so swapping one leaves the others' luck alone.
    generator_rng, selector_rng, tracker_rng, level_rng = rng.spawn(4)
    check_goal_kinds(agent.generator, agent.game)
    if reason := agent.declines(level):
        raise GhostplayError(f"{level.id}: {reason}")
    seed = int(level_rng.integers(2**63)) if level.is_reactive else None
    state = start_play(agent.simulator, level, agent.player, seed)
    first = agent.player.standing(max(min(level.first_s, 0) - _LEAD_IN_S, from_s))
    follower = agent.tracker.follower(first, agent.player, tracker_rng) if agent.generator.sees_body else None
    try:
        intended = _play(agent, state, first, until_s, follower, generator_rng, selector_rng)
    finally:
        followed = follower and follower.finish()
    tracked = _check_tracked(followed, intended, agent.tracker) if follower else _track(agent, intended, tracker_rng)
    if follower or tracked is intended:
        result = _with_body(agent.simulator.result(state), tracked)
        return tracked, result if seed is None else evolve(result, seed=seed)
    if level.is_reactive:
        raise GhostplayError(
            f"{level.id}: answers the player during play, and {type(agent.tracker).__name__} changes the motion after "
            "it, so its score would be false; use the tracker kinematic"
        )
    return tracked, _with_body(score_motion(agent.simulator, level, agent.player, tracked), tracked)


def _play(
    agent: Agent,
    state: State,
    first: Motion,
    until_s: float,
    follower: Follower | None,
    generator_rng: np.random.Generator,
    selector_rng: np.random.Generator,
) -> Motion:
    """Advance the state chunk by chunk, and return the motion that it was given."""
    memory, chunks = agent.generator.start(agent.player, generator_rng), [first]
    ahead_s = silences_s(state.level, agent.player, agent.game)[::-1].tolist()
    agent.simulator.advance(state, first)
    assessment = functools.cache(lambda: assess(agent, state.level))  # only if the generator asks

    def demand(strikes: Table, skill: float, sensitivity: Sensitivity | None = None) -> Table:
        return assessment().demand(strikes, skill, sensitivity)

    def turn_for(seen: Observation) -> Turn:
        recent, rng = chunks[-1], generator_rng
        return Turn(observation=seen, recent=recent, player=agent.player, rng=rng, memory=memory, demand=demand)

    def advance(chunk: Motion, plan: Motion) -> None:
        chunks.append(_check_followed(follower.follow(chunk, plan), chunk, follower) if follower else chunk)
        agent.simulator.advance(state, chunks[-1])

    is_plain = agent.may_compile and not (follower or ahead_s or state.done) and state.time_s < until_s
    if is_plain and (play := _compiled_play(agent, state, turn_for)):
        advance(whole := _check_chunk(play.run(until_s), play.turn, agent.generator), whole)
    tolerance = _lazy_tolerance(agent)
    usual_score = USUAL_SCORE_AT_START
    while not state.done and state.time_s < until_s:
        if ahead_s and ahead_s[-1][0] <= state.time_s:
            if (skip_s := min(ahead_s.pop()[1], until_s) - state.time_s) > SETTLE_S:
                advance(held := _held(chunks[-1], round(skip_s)), held)
            continue
        turn = turn_for(agent.game.observe(state))
        plans = agent.generator.propose(turn if tolerance is None else evolve(turn, first_plan_only=True))
        outcomes = agent.simulator.evaluate(state, plans)
        if tolerance is not None and plans.has_more:
            score = float(outcomes.terms["score"][0])
            if score < usual_score - tolerance:
                plans = agent.generator.propose(turn)
                outcomes = agent.simulator.evaluate(state, plans)
            usual_score += USUAL_SCORE_RATE * (score - usual_score)
        choice = agent.selector.select(outcomes, selector_rng)
        chunk = _check_chunk(agent.generator.perform(turn, plans, choice), turn, agent.generator)
        advance(chunk, plans[choice] if follower else chunk)
        if not state.time_s > turn.recent.times_s[-1] and not state.done:
            raise GhostplayError(
                f"{type(agent.simulator).__name__}.advance must set the state's time_s to the last frame's"
            )
    return Motion.join(chunks)


def _lazy_tolerance(agent: Agent) -> float | None:
    """Return `score_tolerance` if plans may be held back. A selector that does not take the best must see them all."""
    can_hold_back = agent.generator.proposes_lazily and stands_for(agent.generator, "proposes_lazily", "propose")
    weights = agent.selector.fixed_weights() if stands_for(agent.selector, "fixed_weights", "select") else None
    return score_tolerance(weights) if can_hold_back and weights is not None else None


def offered_play(agent: Agent, level: Level) -> CompiledPlay | None:
    """A play of the level in compiled code, if there can be one. It shows what a run will call, and is no run."""
    if agent.declines(level) or type(agent.generator).kernels is Generator.kernels:
        return None

    def turn_for(seen: Observation) -> Turn:
        memory = agent.generator.start(agent.player, rng := np.random.default_rng(0))
        return Turn(observation=seen, recent=agent.player.standing(), player=agent.player, rng=rng, memory=memory)

    return _compiled_play(agent, agent.simulator.start(level, agent.player), turn_for)


def _compiled_play(agent: Agent, state: State, turn_for: Callable[[Observation], Turn]) -> CompiledPlay | None:
    return compiled_play(agent.game, agent.generator, agent.simulator, agent.selector, state, turn_for)


def _track(agent: Agent, intended: Motion, rng: np.random.Generator) -> Motion:
    """What the tracker makes of a whole play; `intended` itself if it changes nothing."""
    # A copy, so that a change in place shows.
    given = evolve(intended, times_s=intended.times_s.copy(), poses=intended.poses.copy())
    tracked = _check_tracked(agent.tracker.track(given, agent.player, rng), intended, agent.tracker)
    is_same = np.array_equal(given.poses, intended.poses) and np.array_equal(given.times_s, intended.times_s)
    return intended if tracked is given and is_same else tracked


def check_goal_kinds(generator: Generator, game: Game) -> None:
    """Refuse a generator that would ignore some of the game's goals."""
    followed, name = generator.goal_kinds, type(generator).__name__
    if missing := [kind for kind in game.goal_kinds if kind not in (FIRST_KINDS if followed is None else followed)]:
        needs = f"{type(game).__name__} needs a player who follows {' and '.join(missing)}"
        if followed is None:
            log.warning("%s, and %s does not say that it does; set its goal_kinds", needs, name)
        elif "streams" not in followed:
            raise GhostplayError(f"{needs}, and {name} follows only {' and '.join(followed) or 'nothing'}")


def start_play(simulator: Simulator[Any], level: Level, player: Player, seed: int | None) -> State:
    """Make the state before the first frame, with the dice that a result's `seed` stands for."""
    state: State = simulator.start(level, player)
    if seed is not None:
        state.dice = np.random.default_rng(seed)
    return state


def _held(chunk: Motion, later_s: float) -> Motion:
    """As many frames as a chunk has, that much later, in its last pose."""
    return Motion(chunk.times_s + later_s, chunk.poses[-1:].repeat(len(chunk), axis=0))


def score_motion(
    simulator: Simulator[Any], level: Level, player: Player, motion: Motion, seed: int | None = None
) -> Result:
    """Score a whole play at once."""
    if reason := simulator.declines(level):
        raise GhostplayError(f"{level.id}: {reason}")
    state = start_play(simulator, level, player, seed)
    simulator.advance(state, motion)
    return simulator.result(state)


def _with_body(result: Result, motion: Motion) -> Result:
    """Copy a body's effort and setbacks into the result, which outlives the motion."""
    if (body := motion.body) is None:
        return result
    samples = np.linspace(0, len(motion) - 1, _EFFORT_SAMPLES).round().astype(int)
    incidents = (Incident(one.incident, one.start_s, one.end_s) for one in body.setbacks if one.incident)
    return evolve(
        result,
        incidents=(*result.incidents, *incidents),
        effort={name: np.column_stack([motion.times_s, values])[samples] for name, values in body.effort.items()},
        setbacks=body.setbacks,
    )


def _check_chunk(chunk: Motion, turn: Turn, generator: Generator) -> Motion:
    """Refuse motion that goes nowhere in time, which would hang the loop."""
    now_s = turn.recent.times_s[-1]
    if not (len(chunk) and chunk.times_s[0] > now_s and chunk.times_s[-1] > now_s and np.isfinite(chunk.poses).all()):
        raise GhostplayError(f"{type(generator).__name__} must give finite poses at times after {now_s:.3f} s")
    return chunk


def _check_followed(followed: object, chunk: Motion, follower: Follower) -> Motion:
    is_whole = isinstance(followed, Motion) and len(followed) and followed.times_s[-1] >= chunk.times_s[0] - _SLACK_S
    if not (isinstance(followed, Motion) and is_whole and np.isfinite(followed.poses).all()):
        span = f"{chunk.times_s[0]:.2f} to {chunk.times_s[-1]:.2f} s"
        raise GhostplayError(f"{type(follower).__name__}.follow must return a Motion of finite poses, from {span}")
    return followed


def _check_tracked(tracked: object, intended: Motion, tracker: Tracker) -> Motion:
    """Refuse what would be scored as a bad play, though it is a fault in the tracker."""
    name = f"{type(tracker).__name__}.track"
    if not isinstance(tracked, Motion):
        raise GhostplayError(f"{name} must return a ghostplay.Motion(times_s, poses), not {type(tracked).__name__}")
    if not (len(tracked) and tracked.times_s[-1] > intended.times_s[-1] - _CUT_SHORT_S):
        raise GhostplayError(f"{name} must return the whole play, to {intended.times_s[-1]:.1f} s")
    if not (are_finite := np.isfinite(tracked.poses).all(axis=(1, 2))).all():
        raise GhostplayError(f"{name} gave a NaN or an infinity at {tracked.times_s[are_finite.argmin()]:.2f} s")
    return tracked
