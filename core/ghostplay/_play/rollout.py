"""One play: generate, simulate, select, chunk after chunk (section 3.3 of the Robo-Saber paper)."""

import numpy as np
from attrs import evolve

from ghostplay._play.compiled.offer import play_compiled
from ghostplay._play.contracts import check_can_play, check_tracked
from ghostplay._play.lazy_plans import LazyPlans
from ghostplay._play.playthrough import Playthrough
from ghostplay._play.scoring import start_play
from ghostplay._play.tracking import track_and_score, with_body
from ghostplay._roles.agent import Agent
from ghostplay._roles.selector import Candidates
from ghostplay._roles.tracker import SupportsFollower
from ghostplay._types.level import Level
from ghostplay._types.motion import Motion
from ghostplay._types.result import Result

_LEAD_IN_S = 0.5  # a player is ready this long before the song starts


def roll_out(
    agent: Agent,
    level: Level,
    rng: np.random.Generator,
    until_s: float = np.inf,
    from_s: float = -np.inf,
    *,
    may_compile: bool = True,
) -> tuple[Motion, Result]:
    """Play a level, or only the part between two times. The targets outside that part count as missed."""
    check_can_play(agent, level)
    # Each role has its own random stream, so swapping one leaves the others' draws alone.
    generator_rng, selector_rng, tracker_rng, level_rng = rng.spawn(4)
    seed = int(level_rng.integers(2**63)) if level.is_reactive else None
    state = start_play(agent.simulator, level, agent.player, seed)
    first = agent.player.standing(max(min(level.first_s, 0) - _LEAD_IN_S, from_s))
    agent.simulator.advance(state, first)

    follower = None
    if agent.generator.sees_body and isinstance(agent.tracker, SupportsFollower):
        follower = agent.tracker.follower(first, agent.player, tracker_rng)
    try:
        play = Playthrough(agent, state, first, generator_rng, until_s, follower)
        if may_compile:
            play_compiled(play)
        _generate_simulate_select(play, selector_rng)
    finally:
        followed = follower and follower.finish()

    if follower:
        motion = check_tracked(followed, play.motion(), agent.tracker)
        result = agent.simulator.result(state)
    else:
        motion, result = track_and_score(play, tracker_rng)
    return motion, with_body(result if seed is None else evolve(result, seed=seed), motion)


def _generate_simulate_select(play: Playthrough, selector_rng: np.random.Generator) -> None:
    """Take turns until the play is over."""
    agent = play.agent
    lazy_plans = LazyPlans(agent.generator, agent.selector)
    while not play.is_over:
        if play.skip_silence():
            continue
        turn = play.turn(agent.game.observe(play.state))

        plans = agent.generator.propose(lazy_plans.first_request(turn))
        outcomes = agent.simulator.evaluate(play.state, plans)
        if lazy_plans.needs_all(plans, outcomes):
            plans = agent.generator.propose(turn)
            outcomes = agent.simulator.evaluate(play.state, plans)
        choice = agent.selector.select(Candidates.of(turn, plans, outcomes), selector_rng)

        play.advance(agent.generator.perform(turn, plans, choice), plans[choice])
