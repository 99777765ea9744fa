"""The check of what components offer for a play in compiled code."""

import numpy as np
from attrs import evolve

from ghostplay._kit.conformance.fixture import AFTER_THE_LAST_S, Fixture, is_same, require
from ghostplay._play.rollout import offered_play, roll_out


def compiled_plays_are_the_same(fixture: Fixture) -> None:
    agent, level = fixture.agent, fixture.level
    if offered_play(agent, level):
        agents = agent, evolve(agent, may_compile=False)
        plays = (roll_out(one, level, np.random.default_rng(0), level.last_s + AFTER_THE_LAST_S) for one in agents)
        require(is_same(*plays), "`kernels`, `fixed_weights` and `horizon_s` must give the play that the methods give")
