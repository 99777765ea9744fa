"""The animation clips of a sword duel's opponent: all of its motion except the blocks that a network generates.

A clip has one pose (the positions of the joints, hilt and tip) for each tick of 1/60 s. A grip is a sword's pose as six
numbers, the hilt's position and the blade's direction, and GUARD is the resting grip. A heading is the direction in
which a cut travels, in radians from the opponent's +x towards +y, and `target` is the point that it aims at. A counter
is an attack in reply to the player's cut.
"""

import functools
import math

import numpy as np
from attrs import frozen

from ghostplay import Floats, Table
from ghostplay_duel.fencer.swordplay import (
    CHEST_HEIGHT,
    GUARD,
    blend_grips,
    block_grips,
    body_poses,
    cut_angles,
    cut_grips,
    fighting_distance_m,
    grips_to_swords,
)
from ghostplay_duel.opponent import Opponent
from ghostplay_duel.skeleton import STANCE_M, normalise
from ghostplay_duel.tables import CLIP, DIRECTION_COUNT, TICK_S, ClipKind

_RECOVERY_S = 0.4
_RECOIL_S = 0.6
_FLINCH_S = 0.5
_FLINCH_M = 0.24
_WALK_CYCLE_S = 1.0
_STRIDE_M = 0.25
_BLOCK_RAISE_S = 0.25  # about as fast as a fencer can
_BLOCK_HOLD_S = 0.4
_BLOCK_LOWER_S = 0.25

# Angles along a cut, which reaches its target at 0
_RECOIL_ANGLE = math.radians(-75)
_PARRY_ANGLE = math.radians(-24)  # the best place to parry: close to the body, but not yet touching it
_PAST_BODY_ANGLE = math.radians(15)

_PARRY_FRACTION = 0.72  # how far along the blade, from the hilt, a player should meet it


@frozen(eq=False)
class Clips:
    """All of an opponent's clips."""

    table: Table  # each clip's start in `poses`, length and timing, by ClipKind and direction as the player sees it
    poses: Floats  # (ticks, points, 3): the poses of all clips, end to end


@functools.lru_cache(maxsize=8)
def build_clips(opponent: Opponent, player_height_m: float) -> Clips:
    """Build every kind of clip in every direction, aimed at a player of this height."""
    table = np.zeros((len(ClipKind), DIRECTION_COUNT), CLIP)
    all_poses: list[Floats] = []
    target = np.array([0, CHEST_HEIGHT * player_height_m, fighting_distance_m(player_height_m)])
    for direction in range(DIRECTION_COUNT):
        rows = table[:, direction]
        heading = math.pi - math.tau * direction / DIRECTION_COUNT  # the player's right is the opponent's left
        travel = np.array([math.cos(heading), math.sin(heading), 0])
        attack = _attack_clip(rows[ClipKind.ATTACK], target, heading, opponent.wind_up_s, opponent.swing_s)
        counter = _attack_clip(rows[ClipKind.COUNTER], target, heading, opponent.counter_wind_up_s, opponent.swing_s)
        poses_by_kind = {
            ClipKind.ATTACK: attack,
            ClipKind.COUNTER: counter,
            ClipKind.RECOIL: _recoil_clip(target, heading),
            ClipKind.FLINCH: _flinch_clip(travel),
            ClipKind.BLOCK: _block_clip(travel),
            ClipKind.WALK: _walk_clip(),
            ClipKind.GUARD: body_poses(GUARD[None]),
        }
        for kind, poses in poses_by_kind.items():
            rows[kind]["start"] = sum(map(len, all_poses))
            rows[kind]["length"] = len(poses)
            all_poses.append(poses)
    return Clips(table, np.concatenate(all_poses))


def _to_ticks(seconds: float) -> int:
    return max(round(seconds / TICK_S), 1)


def _attack_clip(row: np.void, target: Floats, heading: float, wind_up_s: float, swing_s: float) -> Floats:
    """Return the poses of an attack: the wind-up, the swing, and the return to GUARD.

    This also fills in `row`, the clip's entry in `Clips.table`. Its ticks say when the swing starts, when the blade
    reaches the best place to parry it, and when the blade has passed the player's body. `parry_point` and
    `parry_direction` say where the player should hold their own blade, and along which axis.
    """
    wind_up_ticks = _to_ticks(wind_up_s)
    angles = cut_angles(heading, _to_ticks(swing_s))
    row["swing_tick"] = wind_up_ticks
    row["arrival_tick"] = wind_up_ticks + angles.searchsorted(_PARRY_ANGLE)
    row["pass_tick"] = wind_up_ticks + angles.searchsorted(_PAST_BODY_ANGLE)

    near_parry = cut_grips(target, heading, np.array([_PARRY_ANGLE - 0.1, _PARRY_ANGLE]))
    (_, earlier_tip), (hilt, tip) = grips_to_swords(near_parry)
    row["parry_point"] = hilt + _PARRY_FRACTION * (tip - hilt)
    row["parry_direction"] = normalise(np.cross(tip - hilt, tip - earlier_tip))  # the normal of the cut's plane

    swing = cut_grips(target, heading, angles)
    wind_up = blend_grips(GUARD, swing[0], wind_up_ticks)
    recovery = blend_grips(swing[-1], GUARD, _to_ticks(_RECOVERY_S))
    return body_poses(np.concatenate([wind_up, swing, recovery]))


def _recoil_clip(target: Floats, heading: float) -> Floats:
    """Return the poses after a parry, which throws the sword back the way that it came."""
    parried, thrown_back = cut_grips(target, heading, np.array([_PARRY_ANGLE, _RECOIL_ANGLE]))
    ticks = _to_ticks(_RECOIL_S)
    recoil = blend_grips(parried, thrown_back, ticks // 2)
    recovery = blend_grips(thrown_back, GUARD, ticks - ticks // 2)
    return body_poses(np.concatenate([recoil, recovery]))


def _flinch_clip(travel: Floats) -> Floats:
    """Return the poses after a hit whose blade moves along `travel`.

    The body is knocked back and along that direction, the sword drops, and both then recover.
    """
    progress = np.linspace(0, 1, _to_ticks(_FLINCH_S))[:, None]
    intensity = np.sin(np.pi * np.sqrt(progress)) ** 2
    grips = GUARD + intensity * (0, -0.1, -0.05, travel[0], -0.7, 0)
    return body_poses(grips, _FLINCH_M * intensity * (travel * (1, 0.25, 0) - (0, 0.25, 0.8)))


def _block_clip(travel: Floats) -> Floats:
    """Return the poses that raise, hold and lower a block against a cut that moves along `travel`."""
    block = block_grips(-travel[:2])
    raising = blend_grips(GUARD, block, _to_ticks(_BLOCK_RAISE_S))
    holding = np.tile(block, (_to_ticks(_BLOCK_HOLD_S), 1))
    lowering = blend_grips(block, GUARD, _to_ticks(_BLOCK_LOWER_S))
    return body_poses(np.concatenate([raising, holding, lowering]))


def _walk_clip() -> Floats:
    """Return the poses of one walk cycle, with the sword on guard."""
    phases = np.linspace(0, math.tau, _to_ticks(_WALK_CYCLE_S), endpoint=False)
    # Subtracting STANCE_M cancels the resting stance, in which one foot is ahead of the other.
    return body_poses(np.tile(GUARD, (len(phases), 1)), strides_m=_STRIDE_M * np.sin(phases) - STANCE_M)
