"""The opponent's clips: all that it does but for the learned defence."""

import functools
import math

import numpy as np
from attrs import frozen

from ghostplay import Floats, Table
from ghostplay_duel.fencer.skeleton import unit
from ghostplay_duel.fencer.swordplay import (
    BLOCKED_AT,
    CHEST,
    GUARD,
    block,
    body_poses,
    cut,
    cut_angles,
    distance_m,
    shift,
    swords_of,
)
from ghostplay_duel.fencer.tables import CLIP, EIGHTHS, TICK_S, Clip
from ghostplay_duel.opponent import Opponent

_RECOVERY_S, _RECOIL_S, _FLINCH_S, _STRIDE_S = 0.4, 0.6, 0.5, 1.0
_BLOCK_S = 0.25, 0.4, 0.25  # to rise, about as fast as the fencer can; to hold; and to return
_THROWN_BACK, _PAST_THE_BODY = math.radians(-75), math.radians(15)
_MET_AT = 0.72  # the share of the blade, from the hilt, at which a player should meet it
_FLINCH_M, _STRIDE_M = 0.24, 0.25


@frozen(eq=False)
class Clips:
    table: Table  # (kinds, EIGHTHS) of CLIP, by Clip and by a direction as the player sees it
    poses: Floats  # (ticks, POINTS, 3): all of them, end to end


@functools.lru_cache(maxsize=8)
def clips_of(opponent: Opponent, height_m: float) -> Clips:
    """Against a player of this height."""
    table, poses = np.zeros((len(Clip), EIGHTHS), CLIP), list[Floats]()
    target = np.array([0, CHEST * height_m, distance_m(height_m)])
    for direction in range(EIGHTHS):
        heading, rows = math.pi - math.tau * direction / EIGHTHS, table[:, direction]  # the player's right is its left
        onward = np.array([math.cos(heading), math.sin(heading), 0])
        made = {
            Clip.ATTACK: _attack(rows[Clip.ATTACK], target, heading, opponent.wind_up_s, opponent.swing_s),
            Clip.COUNTER: _attack(rows[Clip.COUNTER], target, heading, opponent.counter_wind_up_s, opponent.swing_s),
            Clip.RECOIL: _recoil(target, heading),
            Clip.FLINCH: _flinch(onward),
            Clip.BLOCK: _block(onward),
            Clip.WALK: _walk(),
            Clip.GUARD: body_poses(GUARD[None]),
        }
        for kind, own in made.items():
            rows[kind]["first"], rows[kind]["ticks"] = sum(map(len, poses)), len(own)
            poses.append(own)
    return Clips(table, np.concatenate(poses))


def _ticks(seconds: float) -> int:
    return max(round(seconds / TICK_S), 1)


def _attack(row: np.void, target: Floats, heading: float, wind_up_s: float, swing_s: float) -> Floats:
    """Also note in its row when it can hit, and how to stop it."""
    angles, wound = cut_angles(heading, _ticks(swing_s)), _ticks(wind_up_s)
    swing = cut(target, heading, angles)
    (before, met) = swords_of(cut(target, heading, np.array([BLOCKED_AT - 0.1, BLOCKED_AT])))
    row["swings"], row["arrives"], row["passes"] = wound + np.r_[0, angles.searchsorted([BLOCKED_AT, _PAST_THE_BODY])]
    row["met_at"] = met[0] + _MET_AT * (met[1] - met[0])
    row["across"] = unit(np.cross(met[1] - met[0], met[1] - before[1]))
    return body_poses(
        np.concatenate([shift(GUARD, swing[0], wound), swing, shift(swing[-1], GUARD, _ticks(_RECOVERY_S))])
    )


def _recoil(target: Floats, heading: float) -> Floats:
    """A parry throws the sword back the way that it came."""
    met, thrown = cut(target, heading, np.array([BLOCKED_AT, _THROWN_BACK]))
    ticks = _ticks(_RECOIL_S)
    return body_poses(np.concatenate([shift(met, thrown, ticks // 2), shift(thrown, GUARD, ticks - ticks // 2)]))


def _flinch(onward: Floats) -> Floats:
    """The body is knocked back and along with the blow, and the sword sinks."""
    u = np.linspace(0, 1, _ticks(_FLINCH_S))[:, None]
    shock = np.sin(np.pi * np.sqrt(u)) ** 2
    grips = GUARD + shock * (0, -0.1, -0.05, onward[0], -0.7, 0)
    return body_poses(grips, _FLINCH_M * shock * (onward * (1, 0.25, 0) - (0, 0.25, 0.8)))


def _block(onward: Floats) -> Floats:
    raised, (rise, hold, fall) = block(-onward[:2]), map(_ticks, _BLOCK_S)
    return body_poses(
        np.concatenate([shift(GUARD, raised, rise), np.tile(raised, (hold, 1)), shift(raised, GUARD, fall)])
    )


def _walk() -> Floats:
    phases = np.linspace(0, math.tau, _ticks(_STRIDE_S), endpoint=False)
    return body_poses(np.tile(GUARD, (len(phases), 1)), strides_m=_STRIDE_M * np.sin(phases) - 0.14)
