"""A play in progress: the simulator's state, the generator's memory and the motion so far."""

import functools

import numpy as np

from ghostplay._play.assessment import assess
from ghostplay._play.contracts import check_chunk, check_clock, check_followed
from ghostplay._play.silences import SETTLE_S, silences_s
from ghostplay._roles.agent import Agent
from ghostplay._roles.generator import Turn
from ghostplay._roles.simulator import State
from ghostplay._roles.tracker import Follower
from ghostplay._types.demand import DemandLookup, Sensitivity
from ghostplay._types.level import Level
from ghostplay._types.motion import Motion
from ghostplay._types.observation import Observation
from ghostplay._util.arrays import Table


class Playthrough:
    """Makes the generator's turns, and gives the simulator what is played.

    Args:
        agent: Who plays.
        state: The simulator's state, which `advance` changes.
        first: The frame from which the player starts.
        rng: The generator's random stream.
        until_s: The play is over by this time, even if the level is not.
        follower: A body that follows each chunk before the simulator gets it.
    """

    def __init__(
        self,
        agent: Agent,
        state: State,
        first: Motion,
        rng: np.random.Generator,
        until_s: float = np.inf,
        follower: Follower | None = None,
    ) -> None:
        self.agent = agent
        self.state = state
        self.until_s = until_s
        self.follower = follower
        self.silences_ahead_s: list[list[float]] = silences_s(state.level, agent.player, agent.game).tolist()
        self._rng = rng
        self._memory = agent.generator.start(agent.player, rng)
        self._demand = _demand_lookup(agent, state.level)
        self._chunks = [first]

    @property
    def is_over(self) -> bool:
        return self.state.done or self.state.time_s >= self.until_s

    def turn(self, observation: Observation) -> Turn:
        """Return what the generator is given to propose the next chunk."""
        return Turn(
            observation=observation,
            recent=self._chunks[-1],
            player=self.agent.player,
            rng=self._rng,
            memory=self._memory,
            demand=self._demand,
        )

    def advance(self, chunk: Motion, plan: Motion) -> None:
        """Play a generator's chunk. `plan` is the chosen plan, which may reach further ahead."""
        before_s = self._chunks[-1].times_s[-1]
        check_chunk(chunk, before_s, self.agent.generator)
        self._play(chunk, plan)
        check_clock(self.state, before_s, self.agent.simulator)

    def skip_silence(self) -> bool:
        """Hold the last pose to the end of a silence, if one has begun. Return whether one had."""
        if not self.silences_ahead_s or self.silences_ahead_s[0][0] > self.state.time_s:
            return False
        _, end_s = self.silences_ahead_s.pop(0)
        skip_s = min(end_s, self.until_s) - self.state.time_s
        if skip_s > SETTLE_S:
            recent = self._chunks[-1]
            held = Motion(recent.times_s + round(skip_s), recent.poses[-1:].repeat(len(recent), axis=0))
            self._play(held, held)
        return True

    def motion(self) -> Motion:
        """Return all that the simulator was given."""
        return Motion.join(self._chunks)

    def _play(self, chunk: Motion, plan: Motion) -> None:
        if self.follower:
            chunk = check_followed(self.follower.follow(chunk, plan), chunk, self.follower)
        self._chunks.append(chunk)
        self.agent.simulator.advance(self.state, chunk)


def _demand_lookup(agent: Agent, level: Level) -> DemandLookup:
    """Return `Turn.demand`, which assesses the level only if the generator calls it."""
    assessment = functools.cache(lambda: assess(agent, level))

    def demand(strikes: Table, skill: float, sensitivity: Sensitivity | None = None) -> Table:
        return assessment().demand(strikes, skill, sensitivity)

    return demand
