"""Whether a blade touches a block in one frame, and whether that is a good cut."""

import math

from ghostplay import Row, compiled
from ghostplay.vectors import Vector, dot, scale, sub
from ghostplay_beatsaber.beatmap import Direction
from ghostplay_beatsaber.course.tables import BLADE_M, BOMB_RADIUS_M, LEEWAY_DEG, Kind
from ghostplay_beatsaber.rules.flight import axes_of, local
from ghostplay_beatsaber.rules.sweep import Sweep, seen_from, sweep_of, touches_box, touches_sphere
from ghostplay_beatsaber.rules.tables import Stage
from ghostplay_beatsaber.rules.track import blade_of, middle_of, sweep_normal, tip_of

_GOOD_CENTRE_M = (0.0, 0.0, -0.25)
_GOOD_HALF_M, _GOOD_TALL_HALF_M = (0.4, 0.25, 0.5), (0.4, 0.4, 0.5)
_BAD_HALF_M = (0.2, 0.2, 0.2)
_GOOD_RADIUS_M, _BAD_RADIUS_M = 0.95, 0.35  # spheres about the block's centre that hold each box
_SLOWEST_M_S = 2.0
_STEEPEST_STAB = 10.0


@compiled
def is_near(block: Row, centre: Vector, frame: Row, hand: int) -> bool:
    """A quick test that spares most frames the exact one."""
    reach_m = frame.swept_m[hand] + (_GOOD_RADIUS_M if hand == block.colour else _BAD_RADIUS_M)
    gap, blade = sub(centre, middle_of(frame, hand)), blade_of(frame, hand)
    gap = sub(gap, scale(blade, min(max(dot(gap, blade) / BLADE_M**2, -0.5), 0.5)))
    return bool(dot(gap, gap) <= reach_m * reach_m)


@compiled
def touch(block: Row, centre: Vector, cut: Row, earlier: Row, frame: Row, hand: int) -> bool:
    """If this frame's sweep decides the block, record how in `cut`."""
    sweep = sweep_of(earlier, frame, hand)
    if block.kind == Kind.BOMB:
        if not touches_sphere(sweep, centre, BOMB_RADIUS_M):
            return False
        cut.stage = Stage.BAD
    elif not _cuts(block, cut, earlier, frame, hand, centre, sweep):
        return False
    travel, normal = sub(tip_of(frame, hand), tip_of(earlier, hand)), sweep_normal(earlier, frame, hand)
    cut.judged_s, cut.hand, cut.speed = frame.time_s, hand, frame.speed[hand]
    aside_m = dot(normal, sub(centre, sweep.centre))
    cut.distance_m = abs(aside_m)
    for axis in range(3):
        cut.travel[axis], cut.normal[axis] = travel[axis], normal[axis]
        cut.point[axis] = centre[axis] - aside_m * normal[axis]
    return True


@compiled
def _cuts(block: Row, cut: Row, earlier: Row, frame: Row, hand: int, centre: Vector, sweep: Sweep) -> bool:
    if not touches_sphere(sweep, centre, _GOOD_RADIUS_M if hand == block.colour else _BAD_RADIUS_M):
        return False
    axes, is_dot = axes_of(block, frame, centre), block.direction == Direction.ANY
    seen = seen_from(sweep, centre, axes)
    if not touches_box(seen, _GOOD_CENTRE_M, _GOOD_TALL_HALF_M if block.is_tall else _GOOD_HALF_M):
        return False
    right, up, forward = local(axes, sub(tip_of(frame, hand), tip_of(earlier, hand)))
    deviation_deg = math.degrees(math.atan2(right, -up))
    stabs = abs(forward) > _STEEPEST_STAB * max(abs(right), abs(up))
    direction_ok = is_dot or (abs(deviation_deg) < LEEWAY_DEG and not stabs)
    speed_ok = frame.speed[hand] > _SLOWEST_M_S
    good = hand == block.colour and direction_ok and speed_ok
    if not good and not touches_box(seen, (0.0, 0.0, 0.0), _BAD_HALF_M):
        return False
    cut.stage = Stage.SWINGING if good else Stage.BAD
    cut.deviation_deg, cut.direction_ok, cut.speed_ok = deviation_deg, direction_ok, speed_ok
    return True
