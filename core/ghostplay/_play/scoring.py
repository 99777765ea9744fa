"""Starting a simulator, and scoring a whole motion with it."""

from typing import Any

import numpy as np

from ghostplay._roles.simulator import Simulator, State
from ghostplay._types.level import Level
from ghostplay._types.motion import Motion
from ghostplay._types.player import Player
from ghostplay._types.result import Result
from ghostplay._util.errors import NotSupportedError


def start_play(simulator: Simulator[Any], level: Level, player: Player, seed: int | None) -> State:
    """Create the initial state. `seed` is for a level that reacts to the player at random, as in `Result.seed`."""
    state: State = simulator.start(level, player)
    if seed is not None:
        state.dice = np.random.default_rng(seed)
    return state


def score_motion(
    simulator: Simulator[Any], level: Level, player: Player, motion: Motion, seed: int | None = None
) -> Result:
    """Score a complete motion on a level, or raise NotSupportedError if the simulator cannot play that level."""
    if reason := simulator.declines(level):
        raise NotSupportedError(f"{level.id}: {reason}")
    state = start_play(simulator, level, player, seed)
    simulator.advance(state, motion)
    return simulator.result(state)
