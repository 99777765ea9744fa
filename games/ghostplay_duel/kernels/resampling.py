"""Resampling the player's motion, at any frame rate, to the duel's fixed simulation steps (ticks)."""

from ghostplay import Floats, Row, Table, compiled
from ghostplay.vectors import Vector, add, scale, unit
from ghostplay_duel.fencer.swordplay import SWORD_M
from ghostplay_duel.tables import TICK_S

_MAX_COORDINATE_M = 100.0


@compiled
def resample_player(times_s: Floats, poses: Floats, hand: int, first_tick: int, player_ticks: Table) -> None:
    """Fill in the head and the sword at each tick, by linear interpolation. Earlier ticks take the first frame.

    Args:
        times_s: (frames,).
        poses: (frames, 3, 7): the position and quaternion of the head and of each hand.
        hand: The index in a frame of the hand that holds the sword.
        first_tick: The tick of the first row of `player_ticks`.
        player_ticks: One record for each tick, whose `head`, `hilt` and `tip` are written.
    """
    later = 0
    for index in range(len(player_ticks)):
        time_s = (first_tick + index) * TICK_S
        while later + 1 < len(times_s) and times_s[later] < time_s:
            later += 1
        earlier = max(later - 1, 0)
        frame_s = max(times_s[later] - times_s[earlier], 1e-9)
        earlier_weight = min(max((times_s[later] - time_s) / frame_s, 0.0), 1.0)
        player = player_ticks[index]
        player.head[:] = player.hilt[:] = player.tip[:] = 0
        _add_weighted_frame(player, poses[earlier], hand, earlier_weight)
        _add_weighted_frame(player, poses[later], hand, 1 - earlier_weight)


@compiled
def _add_weighted_frame(player: Row, pose: Floats, hand: int, weight: float) -> None:
    """Add one frame's head, hilt and tip, multiplied by a weight, to one tick's record."""
    # The hand's quaternion. Adding 0.0 converts it to double precision.
    x, y, z, w = pose[hand, 3] + 0.0, pose[hand, 4] + 0.0, pose[hand, 5] + 0.0, pose[hand, 6] + 0.0
    forward = unit((2 * (x * z + w * y), 2 * (y * z - w * x), 1 - 2 * (x * x + y * y)))
    head = _clamped_position(pose[0])
    hilt = _clamped_position(pose[hand])
    tip = add(hilt, scale(forward, SWORD_M))
    for axis in range(3):
        player.head[axis] += weight * head[axis]
        player.hilt[axis] += weight * hilt[axis]
        player.tip[axis] += weight * tip[axis]


@compiled
def _clamped_position(pose: Floats) -> Vector:
    return _clamp_coordinate(pose[0]), _clamp_coordinate(pose[1]), _clamp_coordinate(pose[2])


@compiled
def _clamp_coordinate(value: float) -> float:
    return min(max(value + 0.0, -_MAX_COORDINATE_M), _MAX_COORDINATE_M)
