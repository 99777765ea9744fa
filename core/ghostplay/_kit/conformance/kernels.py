"""The check of what components offer for a play in compiled code."""

import numpy as np

from ghostplay._kit.conformance.fixture import AFTER_THE_LAST_S, Fixture, is_same, require
from ghostplay._play.compiled.offer import offered_play
from ghostplay._play.rollout import roll_out


def compiled_plays_are_the_same(fixture: Fixture) -> None:
    agent, level = fixture.agent, fixture.level
    if offered_play(agent, level):
        until_s = level.last_s + AFTER_THE_LAST_S
        plays = (roll_out(agent, level, np.random.default_rng(0), until_s, may_compile=may) for may in (True, False))
        require(is_same(*plays), "`kernels`, `fixed_weights` and `horizon_s` must give the play that the methods give")
