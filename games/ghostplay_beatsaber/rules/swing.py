"""The points for a good cut: the swing before, the swing after, and the distance from the centre."""

import math

from ghostplay import Row, Table, compiled
from ghostplay.vectors import Vector, cross, dot, lerp, sub, unit, vector
from ghostplay_beatsaber.course.tables import (
    AFTER_DEG,
    AFTER_POINTS,
    BEFORE_DEG,
    BEFORE_POINTS,
    CENTRE_POINTS,
    LINK_POINTS,
    WIDEST_CUT_M,
    Kind,
)
from ghostplay_beatsaber.rules.flight import axes_of, centre_of
from ghostplay_beatsaber.rules.tables import Stage
from ghostplay_beatsaber.rules.track import blade_of, hilt_of, sweep_normal, tip_of

SWING_S = 0.4  # how long each half of a swing may take
_FADE_FROM_DEG, _FADE_TO_DEG = 75.0, 90.0
_FADE_FROM_COS = math.cos(math.radians(_FADE_FROM_DEG))


@compiled
def rate(block: Row, cut: Row, track: Table, touched: int, enough: float) -> None:
    """Rate the swing through frame `touched` as far as the track goes, summing each half up to `enough`."""
    if block.kind == Kind.LINK:
        cut.stage, cut.points = Stage.GOOD, LINK_POINTS
        return
    if _follow(block, cut, track, touched, enough):
        cut.stage = Stage.GOOD
    if block.arc_tail:
        cut.before = 1.0
    if block.arc_head or (block.arc_tail and block.kind == Kind.CHAIN_HEAD):
        cut.after = 1.0
    cut.points = _part(BEFORE_POINTS, cut.before) + _part(CENTRE_POINTS, 1 - cut.distance_m / WIDEST_CUT_M)
    cut.points += after_points(block, cut.after)


@compiled
def after_points(block: Row, after: float) -> int:
    return 0 if block.max_points == BEFORE_POINTS + CENTRE_POINTS else _part(AFTER_POINTS, after)


@compiled
def _part(points: int, share: float) -> int:
    return round(points * min(max(share, 0.0), 1.0))


@compiled
def _follow(block: Row, cut: Row, track: Table, touched: int, enough: float) -> bool:
    """Sum both halves, which meet where the tip crosses the block's centre plane. True once the swing is over."""
    hand, normal = cut.hand, vector(cut.normal)
    centre = centre_of(block, track[touched])
    onward = cross(normal, axes_of(block, track[touched], centre).forward)
    parted, parted_deg, crossed = touched, _turn_deg(track[touched - 1], track[touched], hand), False
    after_deg, over = 0.0, False
    for index in range(touched, len(track)):
        earlier, frame = track[index - 1], track[index]
        if frame.clock_s - track[parted].clock_s > SWING_S or (crossed and after_deg >= enough * AFTER_DEG):
            over = True
            break
        was, now = dot(onward, sub(tip_of(earlier, hand), centre)), dot(onward, sub(tip_of(frame, hand), centre))
        if not crossed and (was > 0) != (now > 0):
            blade = _blade_between(earlier, frame, hand, was / (was - now))
            parted, parted_deg, crossed = index, _angle_deg(blade_of(earlier, hand), blade), True
            after_deg = _angle_deg(blade, blade_of(frame, hand))
            continue
        weight = _weight(normal, sweep_normal(earlier, frame, hand))
        if weight < 0:
            over = True
            break
        after_deg += weight * _turn_deg(earlier, frame, hand)
    cut.before = _before_deg(track, parted, hand, parted_deg, enough * BEFORE_DEG) / BEFORE_DEG
    cut.after = after_deg / AFTER_DEG
    return over


@compiled
def _before_deg(track: Table, parted: int, hand: int, total_deg: float, enough_deg: float) -> float:
    normal = sweep_normal(track[parted - 1], track[parted], hand)
    for index in range(parted - 1, 0, -1):
        if total_deg >= enough_deg or track[parted].clock_s - track[index + 1].clock_s >= SWING_S:
            break
        weight = _weight(normal, sweep_normal(track[index - 1], track[index], hand))
        if weight < 0:
            break
        total_deg += weight * _turn_deg(track[index - 1], track[index], hand)
    return total_deg


@compiled
def _weight(normal: Vector, other: Vector) -> float:
    """How much a frame's turn counts; below 0 once the blade has turned back."""
    if dot(normal, other) >= _FADE_FROM_COS:
        return 1.0
    return (_FADE_TO_DEG - _angle_deg(normal, other)) / (_FADE_TO_DEG - _FADE_FROM_DEG)


@compiled
def _turn_deg(earlier: Row, frame: Row, hand: int) -> float:
    return _angle_deg(blade_of(earlier, hand), blade_of(frame, hand))


@compiled
def _blade_between(earlier: Row, frame: Row, hand: int, share: float) -> Vector:
    tip = lerp(tip_of(earlier, hand), tip_of(frame, hand), share)
    return unit(sub(tip, lerp(hilt_of(earlier, hand), hilt_of(frame, hand), 0.5)))


@compiled
def _angle_deg(a: Vector, b: Vector) -> float:
    """Return the angle between two unit vectors."""
    return math.degrees(math.acos(min(max(dot(a, b), -1.0), 1.0)))
