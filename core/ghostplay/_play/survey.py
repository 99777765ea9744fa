"""All of a level's strikes at once, as a difficulty model reads them."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ghostplay._play.silences import silences_s
from ghostplay._roles.game import Game
from ghostplay._roles.overview import overview_of
from ghostplay._roles.simulator import Simulator
from ghostplay._types.level import Level
from ghostplay._types.motion import Motion, Part
from ghostplay._types.observation import STRIKE, Observation
from ghostplay._types.player import Player
from ghostplay._util.arrays import Floats, Table

_STEP_S = 0.5
_SAME_TIME_S = 0.005
_SHARED = ["id", "time_s", "seen_s", "parts", "position", "velocity"]
_LEFT, _RIGHT = 1 << Part.LEFT, 1 << Part.RIGHT


def strikes_of(level: Level, player: Player, game: Game, simulator: Simulator[Any]) -> Table:
    """Return a read-only table, in order of time and as a right-handed player of the usual height meets them."""
    if level.is_reactive:  # its strikes differ from run to run
        return np.zeros(0, STRIKE)
    if (whole := overview_of(game, level, player)) is not None:
        strikes = _lowered(whole)
    else:
        strikes = np.concatenate([*map(_lowered, _observations(level, player, game, simulator))], dtype=STRIKE)
        strikes = strikes[np.unique(strikes["id"], return_index=True)[1]]
    strikes = strikes[strikes["time_s"].argsort(kind="stable")]
    if player.left_handed:
        strikes = _mirrored(strikes)
    strikes.flags.writeable = False
    return strikes


def standing_through(level: Level, player: Player) -> Motion:
    """A play in which the player stands still, in few frames."""
    times_s = np.arange(min(level.first_s, 0) - _STEP_S, level.last_s + 4 * _STEP_S, _STEP_S)
    return Motion(times_s, player.standing().poses.repeat(len(times_s), axis=0))


def pair_by_time(strikes_s: Floats, targets_s: Floats) -> Table:
    """Each target's strike, as an index, or -1 where it has none. Those at one time pair in their order."""
    firsts = strikes_s.searchsorted(targets_s - _SAME_TIME_S)
    indices = firsts + np.arange(len(targets_s)) - targets_s.searchsorted(targets_s - _SAME_TIME_S)
    return np.where(indices < strikes_s.searchsorted(targets_s + _SAME_TIME_S), indices, -1)


def _observations(level: Level, player: Player, game: Game, simulator: Simulator[Any]) -> Iterator[Observation]:
    state, motion = simulator.start(level, player), standing_through(level, player)
    is_silent = silences_s(level, player, game).ravel().searchsorted(motion.times_s) % 2 == 1
    for frame in np.flatnonzero(~is_silent).tolist():
        simulator.advance(state, motion[frame : frame + 1])
        yield game.observe(state)
        if state.done:
            return


def _lowered(observation: Observation) -> Table:
    """A touch that must be made counts as a strike with the tip of a tool, from any side."""
    touches = observation.goals.touches[~observation.goals.touches["is_optional"]]
    strikes = np.zeros(len(touches), STRIKE)
    strikes[_SHARED], strikes["with_tip"] = touches[_SHARED], True
    strikes = np.concatenate([observation.goals.strikes, strikes], dtype=STRIKE)
    strikes["position"][:, 1] -= observation.lift_m
    return strikes


def _mirrored(strikes: Table) -> Table:
    """Return a copy with left and right swapped."""
    strikes = strikes.copy()
    for name in "position", "direction":
        strikes[name][:, 0] *= -1
    strikes["parts"] = np.where(strikes["parts"] & _LEFT, _RIGHT, 0) | np.where(strikes["parts"] & _RIGHT, _LEFT, 0)
    return strikes
