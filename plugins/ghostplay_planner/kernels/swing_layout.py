"""Laying out one swing through a group of notes: its direction, where the hand is, and forehand or backhand.

The rules are heuristics that imitate players. The player swings a held object, such as a saber, here called the tool.
`targets` are the records of the notes that one swing hits, in order of time. A note's `direction` is its arrow, the way
in which it must be cut. A note with no arrow, a dot, may be cut in any direction.

The results go into `move`, the record of the swing. `previous` is the same hand's last move, which is a swing or a held
pose. `person` holds the player's settings and body measurements.

Points are x + iy as the player sees them. A heading is a swing's direction, in radians from +x towards +y. `side` is -1
for the left hand and 1 for the right.
"""

import math

from ghostplay import Row, Table, compiled
from ghostplay.swings import TOGETHER_S, forehand_roll
from ghostplay.vectors import add, scale, sub, unit, vector
from ghostplay_planner.kernels.body import is_for_hand, workspace_centre
from ghostplay_planner.kernels.geometry import clamp, direction_of, heading_of, store, to_heading_frame, wrap_angle, xy

# The heading
_DOWN = -math.pi / 2
_PARITY_TIMEOUT_S = 0.8  # after a longer pause, a swing need not go back along the last one
_MIN_LINE_M = 0.2  # targets that are farther apart than this form a line to follow
_MAX_LINE_DEVIATION = math.radians(75)  # from the arrows, beyond which the line is ignored
_LINE_LEEWAY_FRACTION = 0.75  # a player uses this much of the arrow's tolerance to follow a line
_EASING_LEEWAY_FRACTION = 0.25  # and this much to ease the turn from the previous swing
_DOT_SLACK = math.radians(30)  # how far a swing through a dot may later be turned, to avoid a collision
_LINE_SLACK = 0.05  # and along a line of targets
_NEIGHBOUR_M = 0.9  # the other hand's target can be in the way if it is this near
_NEIGHBOUR_S = 0.045
_MIN_CURVE_EXTENT_M = 0.5
_CURVE_FRACTION = 0.75  # a swing cuts the corners of a curve

# The hand's position
_TRAVEL_ALONG = 0.33  # the hand goes this fraction of the way from its usual position to the target
_TRAVEL_ACROSS = 0.42  # likewise, across the heading
_HEAD_FOLLOW_FRACTION = 0.7  # the hand's usual position follows a dodging head by this fraction of its offset
_ARM_EXTENSION = 0.35  # at the targets the hand is farther ahead, by this fraction of the arm swing's radius
_STAGGER = 0.25  # near the midline, the right hand passes in front of the left
_NEAR_MIDLINE_M = 0.2

# The strike phase: the part of a swing in which the tool passes through the targets
_SWEET_SPOT = 0.93  # the tool meets the target at this fraction of its length
_NEARER_PER_EXTENT = 0.2  # a long row of targets is met nearer the body, so that the tool reaches its ends
_MAX_TIME_SHIFT_S = 0.04
_PUSH_RADII = 1.4  # through a run of targets in one place, the tool advances by this many of their radii


@compiled
def lay_out_swing(
    targets: Table,
    following: Table,
    all_targets: Table,
    previous: Row,
    head_offset: complex,
    person: Row,
    side: float,
    move: Row,
) -> None:
    """Fill in where, when and in which direction a swing passes its targets.

    Args:
        targets: The targets that the swing takes.
        following: This hand's targets after them.
        all_targets: The targets in view for both hands.
        previous: This hand's previous move.
        head_offset: How far from upright the head will be, if it is dodging.
        person: The player.
        side: Which hand swings.
        move: A blank move to fill in.
    """
    centre = 0j
    for target in targets:
        centre += xy(target.position) / len(targets)
    gap_s = targets[0].time_s - previous.end_s
    natural = _natural_heading(centre, previous, following, person, gap_s, targets[-1].time_s)
    move.heading, move.heading_slack = _choose_heading(targets, natural, gap_s)
    if len(targets) == 1 and xy(targets[0].direction) == 0:
        move.heading = _avoid_other_hands_target(move.heading, centre, targets[0].time_s, all_targets, side)

    min_along_m = max_along_m = 0.0
    for target in targets:
        along_m = to_heading_frame(xy(target.position) - centre, move.heading).real
        min_along_m = min(min_along_m, along_m)
        max_along_m = max(max_along_m, along_m)
    extent_m = max_along_m - min_along_m
    centre += direction_of(move.heading) * (min_along_m + max_along_m) / 2
    vertex_offset_m, move.sagitta_m = _fit_parabola(targets, centre, move.heading, extent_m)
    centre += 1j * direction_of(move.heading) * vertex_offset_m

    base = workspace_centre(person, side) + _HEAD_FOLLOW_FRACTION * head_offset
    _place_hand(centre, base, person, side, move)
    _set_strike_phase(targets, centre, extent_m, person, move)
    _choose_parity(previous, gap_s, person, side, move)


@compiled
def _natural_heading(
    centre: complex, previous: Row, following: Table, person: Row, gap_s: float, time_s: float
) -> float:
    """Return the heading with which the hand would swing through a point if there were no arrow to obey.

    Normally the hand swings from where its previous swing ended towards `centre`. After a pause or a held pose, it
    swings opposite to the next note's arrow if that note comes soon, so that the two swings alternate. Failing that, it
    swings down after a long pause or a held pose.

    Args:
        centre: The point to swing through.
        previous: This hand's previous move.
        following: This hand's targets after this swing.
        person: The player. If `reset_s` is nonzero, they return to a rest pose between swings when there is time.
        gap_s: The time from the previous move to this swing.
        time_s: When this swing's last target is due.
    """
    if person.reset_s and not previous.is_swing:  # a player who rests between swings starts with a down swing
        return _DOWN
    if gap_s > _PARITY_TIMEOUT_S or not previous.is_swing:
        is_followed_soon = len(following) > 0 and following[0].time_s - time_s < _PARITY_TIMEOUT_S
        if is_followed_soon and xy(following[0].direction) != 0:
            return heading_of(-xy(following[0].direction))
        if not previous.is_swing or gap_s > 2 * _PARITY_TIMEOUT_S:
            return _DOWN
    # Roughly where the follow-through left the tool's tip. The extra 0.3 m is for the hand's own travel.
    last_tip = xy(previous.aim_point) + direction_of(previous.heading) * (person.tool_length_m + 0.3)
    return heading_of(centre - last_tip)


@compiled
def _choose_heading(targets: Table, natural: float, gap_s: float) -> tuple[float, float]:
    """Return a swing's heading, and its slack: how far the heading may later be turned to avoid a collision.

    If the targets have arrows, the heading is their mean direction. The game accepts a cut within `leeway_deg` of an
    arrow, and the player uses part of that tolerance to turn the swing. The turn is towards the line of the targets if
    they are spread out, and otherwise towards `natural`, the heading that the hand would take by itself.

    If the targets are dots, or their arrows cancel out, the swing follows their line. If they form no line, it follows
    `natural`, bent towards the vertical. `gap_s` is the time since the hand's previous move.
    """
    arrow_sum = 0j
    line = 0j  # between the two targets that are farthest apart
    for target in targets:
        arrow_sum += xy(target.direction)
        for other in targets:
            offset = xy(other.position) - xy(target.position)
            if abs(offset) > abs(line) + 1e-6:
                line = offset
    is_line = abs(line) > _MIN_LINE_M
    if abs(arrow_sum) < 0.1:
        if not is_line:  # a run of dots settles into swinging up and down
            return heading_of(direction_of(natural) + 0.5j * math.copysign(1, math.sin(natural))), _DOT_SLACK
        is_sequence = targets[-1].time_s - targets[0].time_s > TOGETHER_S
        return heading_of(line if is_sequence or to_heading_frame(line, natural).real > 0 else -line), _LINE_SLACK
    arrow = heading_of(arrow_sum)
    leeway = math.radians(targets[0].leeway_deg)
    if is_line:
        deviation = wrap_angle(2 * (heading_of(line) - arrow)) / 2  # the line counts either way round
        max_turn = _LINE_LEEWAY_FRACTION * leeway
        turn = clamp(deviation, -max_turn, max_turn) if abs(deviation) < _MAX_LINE_DEVIATION else 0.0
        return arrow + turn, _LINE_SLACK
    # The less time there is, the more a player turns the swing towards the way that the hand is going anyway.
    urgency = clamp(0.3 / max(gap_s, 0.01), 0.3, 1.0)
    turn = _EASING_LEEWAY_FRACTION * leeway * math.sin(wrap_angle(natural - arrow)) * urgency
    return arrow + turn, 0.5 * leeway - abs(turn)


@compiled
def _fit_parabola(targets: Table, centre: complex, heading: float, extent_m: float) -> tuple[float, float]:
    """Fit a parabola along the heading to the targets, by least squares.

    Returns:
        How far its vertex is to the left of the centre, and how far its ends are to the left of the vertex. Both are 0
        if the targets are too few or too close to form a curve.
    """
    if len(targets) < 3 or extent_m < _MIN_CURVE_EXTENT_M:
        return 0.0, 0.0
    # Regress the sideways offset on u, which is 0 in the middle and 1 at both ends.
    sum_u = sum_u_squared = sum_u_offset = 0.0
    for target in targets:
        offset = to_heading_frame(xy(target.position) - centre, heading)
        u = (2 * offset.real / extent_m) ** 2
        sum_u += u
        sum_u_squared += u**2
        sum_u_offset += u * offset.imag
    scatter = sum_u_squared - sum_u**2 / len(targets)
    sagitta_m = clamp(_CURVE_FRACTION * sum_u_offset / scatter, -extent_m / 2, extent_m / 2) if scatter > 0.1 else 0.0
    return -sagitta_m * sum_u / len(targets), sagitta_m


@compiled
def _avoid_other_hands_target(heading: float, centre: complex, time_s: float, all_targets: Table, side: float) -> float:
    """Return a heading for the dot at `centre` that keeps clear of the other hand's nearby, simultaneous target.

    If a swing along `heading` would run into such a target, the result is perpendicular to the line from the dot to
    that target. Otherwise the result is `heading`.
    """
    for target in all_targets:
        offset = xy(target.position) - centre
        is_near = abs(target.time_s - time_s) < _NEIGHBOUR_S and 0 < abs(offset) < _NEIGHBOUR_M
        if not is_near or is_for_hand(target, side):
            continue
        if abs(to_heading_frame(offset, heading).imag) < 2 * target.radius_m:
            across = 1j * offset
            return heading_of(across if to_heading_frame(across, heading).real >= 0 else -across)
    return heading


@compiled
def _place_hand(centre: complex, base: complex, person: Row, side: float, move: Row) -> None:
    """Set `move.hand`, the hand's position as the tool passes the targets.

    The hand goes part of the way from `base`, its usual position, to `centre`, the middle of the targets. The wrist
    does the rest. `person.grip_travel` scales that travel. The settings `grip_ahead` (how far in front the hands are),
    `arm` (the radius of an arm swing) and `reach` are fractions of the player's height.
    """
    offset = person.grip_travel * to_heading_frame(centre - base, move.heading)
    travel = direction_of(move.heading) * complex(_TRAVEL_ALONG * offset.real, _TRAVEL_ACROSS * offset.imag)
    hand = base + travel
    ahead_m = (person.grip_ahead + _ARM_EXTENSION * person.arm) * person.height_m
    # The hand stays on a sphere about the shoulder.
    ahead_m -= min(abs(travel) ** 2 / (2 * person.reach * person.height_m), ahead_m / 2)
    ahead_m += _STAGGER * side * clamp(_NEAR_MIDLINE_M - side * hand.real, 0.0, 2 * _NEAR_MIDLINE_M)
    store(move.hand, (hand.real, hand.imag, ahead_m))


@compiled
def _set_strike_phase(targets: Table, centre: complex, extent_m: float, person: Row, move: Row) -> None:
    """Set the point that the tool aims at, and the times and the angle over which the tool passes the targets.

    `centre` is the middle of the targets, and `extent_m` is the length of their row along the heading. The targets'
    speed, radius and arrow are copied into `move` too.
    """
    first = targets[0]
    hand_ahead_m = move.hand[2]
    tool_m = person.tool_length_m
    approach_m_s = -first.velocity[2] if first.velocity[2] < -1 else 0.0
    # Strike a little early or late, so that the target meets the tool's sweet spot.
    best_depth_m = hand_ahead_m + _SWEET_SPOT * tool_m - _NEARER_PER_EXTENT * min(extent_m, tool_m)
    early_s = (best_depth_m - first.position[2]) / approach_m_s if approach_m_s else 0.0
    early_s = clamp(early_s, -_MAX_TIME_SHIFT_S, _MAX_TIME_SHIFT_S)
    depth_m = first.position[2] + approach_m_s * early_s
    aim_point = (centre.real, centre.imag, depth_m)
    store(move.aim_point, aim_point)
    if first.with_tip:  # only the tool's tip scores, so put the hand one tool length from the target
        store(move.hand, add(aim_point, scale(unit(sub(vector(move.hand), aim_point)), tool_m)))

    move.is_swing = True
    move.with_tip = first.with_tip
    move.start_s = move.first_due_s = first.time_s - early_s
    move.end_s = move.last_due_s = targets[-1].time_s - early_s
    move.approach_m_s = approach_m_s
    move.extent_m = extent_m
    move.target_radius_m = first.radius_m
    move.is_any_direction = xy(first.direction) == 0
    arrow = direction_of(move.heading) if move.is_any_direction else xy(first.direction)
    move.arrow[0] = arrow.real
    move.arrow[1] = arrow.imag
    is_sequence = move.end_s - move.start_s > TOGETHER_S
    swept_m = max(extent_m, _PUSH_RADII * first.radius_m * is_sequence)
    # The tool pivots about a point behind the hand, taken to be 0.25 m behind.
    move.half_strike_angle = math.atan2(swept_m / 2, max(depth_m - hand_ahead_m, 0.1) + 0.25)


@compiled
def _choose_parity(previous: Row, gap_s: float, person: Row, side: float, move: Row) -> None:
    """Choose forehand or backhand (the swing's parity), and set the wrist's roll.

    By default the choice is the one that needs less roll. If that would repeat the parity of a recent swing, the other
    is chosen instead, provided that the heading changes by more than 60 degrees and the wrist can roll far enough.
    """
    roll = forehand_roll(move.heading, side)
    is_backhand = abs(roll) > math.pi / 2
    repeats_parity = previous.is_swing and gap_s < _PARITY_TIMEOUT_S and is_backhand == previous.is_backhand
    if repeats_parity:
        roll_to_alternate = math.pi - abs(wrap_angle(2 * roll) / 2)
        changes_direction = abs(wrap_angle(move.heading - previous.heading)) > math.pi / 3
        if changes_direction and roll_to_alternate <= math.radians(person.wrist_range_deg):
            is_backhand = not is_backhand
    move.is_backhand = is_backhand
    move.roll = wrap_angle(roll + math.pi * is_backhand)
