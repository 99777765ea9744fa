"""The points for a good cut: its pre-swing, its post-swing, and its accuracy.

The pre-swing and the post-swing each get a rating, which is the angle that the blade turns through, as a fraction of
the angle that earns full points.

A `block` is a note or a chain link, and a `cut` is the record of how it was cut. The cut plane is the plane that the
blade swept as it touched the block. A frame is a record of both saber blades at one time, with `clock_s` in real
seconds.
"""

import math

from ghostplay import Row, Table, compiled
from ghostplay.vectors import Vector, cross, dot, lerp, sub, unit, vector
from ghostplay_beatsaber.course.constants import (
    ACCURACY_POINTS,
    LINK_POINTS,
    MAX_CUT_DISTANCE_M,
    POST_SWING_DEG,
    POST_SWING_POINTS,
    PRE_SWING_DEG,
    PRE_SWING_POINTS,
)
from ghostplay_beatsaber.course.tables import Kind
from ghostplay_beatsaber.rules.blades import blade_hilt, blade_tip, blade_vector, sweep_normal
from ghostplay_beatsaber.rules.block_pose import block_axes, block_centre
from ghostplay_beatsaber.rules.tables import Stage

MAX_SWING_S = 0.4  # how long a pre-swing or a post-swing may take

# A frame's rotation counts less and less as its plane tilts away from the cut plane between these angles.
_FADE_START_DEG = 75.0
_FADE_END_DEG = 90.0
_FADE_START_COS = math.cos(math.radians(_FADE_START_DEG))


@compiled
def rate_swing(block: Row, cut: Row, frames: Table, contact: int, max_rating: float) -> None:
    """Write a good cut's ratings and points so far into `cut`, and mark it GOOD once its swing has ended.

    The swing may go on past the last of the frames, and the caller then calls again with more. A chain link earns fixed
    points at once. A note at which an arc ends gets a full pre-swing, and one at which an arc starts a full post-swing.
    A chain's head gets a full post-swing at either end of an arc.

    Args:
        block: The note or link that was cut.
        cut: Its record, which already has the hand and the cut plane.
        frames: The frames around the cut.
        contact: The index in `frames` at which the blade touched the block.
        max_rating: Measuring stops at this rating. 1 is enough for the points.
    """
    if block.kind == Kind.LINK:
        cut.stage = Stage.GOOD
        cut.points = LINK_POINTS
        return
    if _measure_swing(block, cut, frames, contact, max_rating):
        cut.stage = Stage.GOOD
    if block.arc_tail:
        cut.pre_swing = 1.0
    if block.arc_head or (block.arc_tail and block.kind == Kind.CHAIN_HEAD):
        cut.post_swing = 1.0
    cut.points = _scale_points(PRE_SWING_POINTS, cut.pre_swing)
    cut.points += _scale_points(ACCURACY_POINTS, 1 - cut.distance_m / MAX_CUT_DISTANCE_M)
    cut.points += post_swing_points(block, cut.post_swing)


@compiled
def post_swing_points(block: Row, rating: float) -> int:
    """Return the points for a post-swing. A chain's head with no arc earns none."""
    return 0 if block.max_points == PRE_SWING_POINTS + ACCURACY_POINTS else _scale_points(POST_SWING_POINTS, rating)


@compiled
def _scale_points(points: int, fraction: float) -> int:
    return round(points * min(max(fraction, 0.0), 1.0))


@compiled
def _measure_swing(block: Row, cut: Row, frames: Table, contact: int, max_rating: float) -> bool:
    """Write the pre-swing and post-swing ratings into `cut`, and return whether the swing has ended.

    The two halves of the swing divide where the blade's tip passes the block's centre, along the direction of the cut.
    If the tip has not passed it, they divide at `contact`, the frame in which the blade touched the block.

    The swing has ended once the blade reverses, MAX_SWING_S has passed since the division, or the tip has passed the
    centre and the post-swing has reached `max_rating`. If the frames run out first, the result is False.
    """
    hand = cut.hand
    normal = vector(cut.normal)
    centre = block_centre(block, frames[contact])
    cut_direction = cross(normal, block_axes(block, frames[contact], centre).forward)
    split = contact  # the frame that divides the two halves
    split_deg = _rotation_deg(frames[contact - 1], frames[contact], hand)  # that frame's part of the pre-swing
    has_crossed = False
    post_swing_deg = 0.0
    has_ended = False
    for index in range(contact, len(frames)):
        previous = frames[index - 1]
        frame = frames[index]
        is_complete = has_crossed and post_swing_deg >= max_rating * POST_SWING_DEG
        if is_complete or frame.clock_s - frames[split].clock_s > MAX_SWING_S:
            has_ended = True
            break
        previous_side = dot(cut_direction, sub(blade_tip(previous, hand), centre))
        side = dot(cut_direction, sub(blade_tip(frame, hand), centre))
        if not has_crossed and (previous_side > 0) != (side > 0):
            blade = _interpolate_blade(previous, frame, hand, previous_side / (previous_side - side))
            split = index
            split_deg = _angle_deg(blade_vector(previous, hand), blade)
            has_crossed = True
            post_swing_deg = _angle_deg(blade, blade_vector(frame, hand))
            continue
        weight = _plane_weight(normal, sweep_normal(previous, frame, hand))
        if weight < 0:
            has_ended = True
            break
        post_swing_deg += weight * _rotation_deg(previous, frame, hand)
    cut.pre_swing = _pre_swing_deg(frames, split, hand, split_deg, max_rating * PRE_SWING_DEG) / PRE_SWING_DEG
    cut.post_swing = post_swing_deg / POST_SWING_DEG
    return has_ended


@compiled
def _pre_swing_deg(frames: Table, split: int, hand: int, total_deg: float, max_deg: float) -> float:
    """Return the pre-swing's angle: `total_deg` plus the blade's rotation in the frames before the index `split`.

    `split` is the frame in which the pre-swing ends, and `total_deg` is that frame's part of it. The sum goes backwards
    from there, and stops where the blade reverses, after MAX_SWING_S, or once it reaches `max_deg`.
    """
    normal = sweep_normal(frames[split - 1], frames[split], hand)
    for index in range(split - 1, 0, -1):
        if total_deg >= max_deg or frames[split].clock_s - frames[index + 1].clock_s >= MAX_SWING_S:
            break
        weight = _plane_weight(normal, sweep_normal(frames[index - 1], frames[index], hand))
        if weight < 0:
            break
        total_deg += weight * _rotation_deg(frames[index - 1], frames[index], hand)
    return total_deg


@compiled
def _plane_weight(cut_normal: Vector, frame_normal: Vector) -> float:
    """Return the weight of one frame's rotation, given the normals of the swing's plane and of the frame's own.

    It is 1 if they are up to 75 degrees apart, and falls to 0 at 90. Beyond that it is negative, which means that the
    blade has reversed.
    """
    if dot(cut_normal, frame_normal) >= _FADE_START_COS:
        return 1.0
    return (_FADE_END_DEG - _angle_deg(cut_normal, frame_normal)) / (_FADE_END_DEG - _FADE_START_DEG)


@compiled
def _rotation_deg(previous: Row, frame: Row, hand: int) -> float:
    """Return the angle that a blade turned through between two frames."""
    return _angle_deg(blade_vector(previous, hand), blade_vector(frame, hand))


@compiled
def _interpolate_blade(previous: Row, frame: Row, hand: int, fraction: float) -> Vector:
    """Return the blade's direction when its tip is this fraction of the way between two frames.

    The hilt is taken halfway between the frames, whatever the fraction.
    """
    tip = lerp(blade_tip(previous, hand), blade_tip(frame, hand), fraction)
    return unit(sub(tip, lerp(blade_hilt(previous, hand), blade_hilt(frame, hand), 0.5)))


@compiled
def _angle_deg(a: Vector, b: Vector) -> float:
    """Return the angle between two unit vectors."""
    return math.degrees(math.acos(min(max(dot(a, b), -1.0), 1.0)))
