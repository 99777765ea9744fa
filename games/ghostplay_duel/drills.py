"""A scripted player who repeats one sword cut, to find holes in an opponent's defence.

A grip is a sword's pose as six numbers, the hilt's position and the blade's direction, and GUARD is the resting grip. A
tick is a simulation step of 1/60 s.
"""

import math
from typing import Any

import numpy as np

from ghostplay import Floats, Motion, Part, Player, Result, Simulator
from ghostplay_duel.fencer.swordplay import CHEST_HEIGHT, GUARD, blend_grips, cut_angles, cut_grips, fighting_distance_m
from ghostplay_duel.opponent import Bout
from ghostplay_duel.skeleton import HEIGHT_M, normalise
from ghostplay_duel.tables import DIRECTION_COUNT, TICK_S

_CUT_COUNT = 16
_START_TICK = 70  # by then the opponent has walked up
_PHASE_TICKS = np.array([15, 20, 20])  # the wind-up, the cut and the recovery, at an average player's pace
_PAUSE_RANGE_TICKS = 2, 40


def run_drill(bout: Bout, direction: int, simulator: Simulator[Any]) -> Result:
    """Return the result of a duel in which the player repeats one cut, with random timing, and never parries.

    Args:
        bout: The level, which holds the opponent.
        direction: The cut's direction, in eighths of a turn anticlockwise from the player's right.
        simulator: Plays the duel.
    """
    rng = np.random.default_rng(direction)
    cut_direction = math.tau * direction / DIRECTION_COUNT
    target = np.array([0, CHEST_HEIGHT * HEIGHT_M, fighting_distance_m(HEIGHT_M)])
    grips = [np.tile(GUARD, (_START_TICK, 1))]
    for _ in range(_CUT_COUNT):
        wind_up_ticks, cut_ticks, recovery_ticks = (_PHASE_TICKS * rng.uniform(0.85, 1.15)).round().astype(int).tolist()
        cut = cut_grips(target, cut_direction, cut_angles(cut_direction, cut_ticks))
        pause = np.tile(GUARD, (int(rng.integers(*_PAUSE_RANGE_TICKS)), 1))
        grips += [blend_grips(GUARD, cut[0], wind_up_ticks), cut, blend_grips(cut[-1], GUARD, recovery_ticks), pause]
    player = Player("drill")
    state = simulator.start(bout, player)
    simulator.advance(state, _grips_to_motion(np.concatenate(grips), player))
    return simulator.result(state)


def _grips_to_motion(grips: Floats, player: Player) -> Motion:
    """Convert the hilt's position and the blade's direction at each tick, (ticks, 6), to a motion of both hands."""
    x, y, z = normalise(grips[:, 3:]).T
    quaternions = normalise(np.column_stack([-y, x, np.zeros_like(x), 1 + z]))  # the shortest arc from +z to the blade
    poses = player.standing().poses.repeat(len(grips), axis=0)
    poses[:, Part.LEFT :] = np.hstack([grips[:, :3], quaternions])[:, None]
    return Motion(np.arange(len(grips)) * TICK_S, poses)
