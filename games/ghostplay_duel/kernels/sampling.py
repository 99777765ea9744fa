"""From a motion's frames to the player at each tick."""

from ghostplay import Floats, Row, Table, compiled
from ghostplay.vectors import Vector, add, scale, unit
from ghostplay_duel.fencer.swordplay import SWORD_M
from ghostplay_duel.fencer.tables import TICK_S

_FARTHEST_M = 100.0


@compiled
def sample(times_s: Floats, poses: Floats, hand: int, first_tick: int, players: Table) -> None:
    """Fill in the head and the sword at each tick from the first. Before the first frame they are as they are then."""
    later = 0
    for index in range(len(players)):
        time_s, player = (first_tick + index) * TICK_S, players[index]
        while later + 1 < len(times_s) and times_s[later] < time_s:
            later += 1
        earlier = max(later - 1, 0)
        back = min(max((times_s[later] - time_s) / max(times_s[later] - times_s[earlier], 1e-9), 0.0), 1.0)
        player.head[:] = player.hilt[:] = player.tip[:] = 0
        _add_frame(player, poses[earlier], hand, back)
        _add_frame(player, poses[later], hand, 1 - back)


@compiled
def _add_frame(player: Row, pose: Floats, hand: int, share: float) -> None:
    x, y, z, w = pose[hand, 3] + 0.0, pose[hand, 4] + 0.0, pose[hand, 5] + 0.0, pose[hand, 6] + 0.0
    head, hilt = _place(pose[0]), _place(pose[hand])
    tip = add(hilt, scale(unit((2 * (x * z + w * y), 2 * (y * z - w * x), 1 - 2 * (x * x + y * y))), SWORD_M))
    for axis in range(3):
        player.head[axis] += share * head[axis]
        player.hilt[axis] += share * hilt[axis]
        player.tip[axis] += share * tip[axis]


@compiled
def _place(pose: Floats) -> Vector:
    return _near(pose[0]), _near(pose[1]), _near(pose[2])


@compiled
def _near(value: float) -> float:
    return min(max(value + 0.0, -_FARTHEST_M), _FARTHEST_M)
