"""Trying one strike over and over, as a player does who has found a hole."""

import math
from typing import Any

import numpy as np

from ghostplay import Floats, Motion, Part, Player, Result, Simulator
from ghostplay_duel.fencer.skeleton import HEIGHT_M, unit
from ghostplay_duel.fencer.swordplay import CHEST, GUARD, cut, cut_angles, distance_m, shift
from ghostplay_duel.fencer.tables import EIGHTHS, TICK_S
from ghostplay_duel.opponent import Bout

_TICKS = np.array([15, 20, 20])  # to wind up, to cut and to return, at a middling player's pace
_PAUSE_TICKS = 2, 40
_STRIKES, _FIRST_TICK = 16, 70


def drill(bout: Bout, direction: int, simulator: Simulator[Any]) -> Result:
    """Play a fencer who makes this strike again and again, a little differently each time, and never parries."""
    rng, heading, player = np.random.default_rng(direction), math.tau * direction / EIGHTHS, Player("drill")
    pieces = [np.tile(GUARD, (_FIRST_TICK, 1))]
    for _ in range(_STRIKES):
        wind_up, swing, back = (_TICKS * rng.uniform(0.85, 1.15)).round().astype(int).tolist()
        grips = cut(np.array([0, CHEST * HEIGHT_M, distance_m(HEIGHT_M)]), heading, cut_angles(heading, swing))
        pause = np.tile(GUARD, (int(rng.integers(*_PAUSE_TICKS)), 1))
        pieces += [shift(GUARD, grips[0], wind_up), grips, shift(grips[-1], GUARD, back), pause]
    state = simulator.start(bout, player)
    simulator.advance(state, _motion_of(np.concatenate(pieces), player))
    return simulator.result(state)


def _motion_of(grips: Floats, player: Player) -> Motion:
    poses, (x, y, z) = player.standing().poses.repeat(len(grips), axis=0), unit(grips[:, 3:]).T
    poses[:, Part.LEFT :] = np.hstack([grips[:, :3], unit(np.column_stack([-y, x, np.zeros_like(x), 1 + z]))])[:, None]
    return Motion(np.arange(len(grips)) * TICK_S, poses)
