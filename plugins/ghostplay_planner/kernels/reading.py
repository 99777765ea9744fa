"""Reading targets as swings: which way each goes, where the hand is, and with which side of the hand."""

import math

from ghostplay import Part, Row, Table, compiled
from ghostplay.swings import TOGETHER_S, forehand_roll
from ghostplay.vectors import add, scale, sub, unit, vector
from ghostplay_planner.kernels.body import home
from ghostplay_planner.kernels.plane import clamp, flat, heading_of, put, seen_along, towards, wrapped

LEFT, RIGHT = 1 << Part.LEFT, 1 << Part.RIGHT
FRESH_AFTER_S = 0.8  # after such a pause, a hand starts as it likes

_NEIGHBOUR_M = 0.9
_NEIGHBOUR_S = 0.045
_ROUNDING = 0.25  # a player uses this share of the leeway to ease a turn
_SHORTEST_CURVE_M, _CURVE_FOLLOWED = 0.5, 0.75  # a swing cuts the corners of a curve
_NEARER_IF_SPREAD = 0.2  # a row of targets is let come nearer by this share of its length, so that its ends are reached
_PUSH = 1.4  # through a run of targets in one place, the tool moves on by this many of their radii
_GRIP_ACROSS, _GRIP_ALONG = 0.42, 0.33  # the hand goes this share of the way from home to the target
_TRUNK_SHARE = 0.7  # the hands' working space follows a dodging head by this share
_EXTENSION = 0.35  # at a strike the hand is further ahead than usual, by this share of its arc's radius
_STAGGER, _NEAR_MIDDLE_M = 0.25, 0.2  # near the middle, the right hand passes in front of the left
_SWEET_SPOT, _EARLIEST_S = 0.93, 0.04  # the tool meets the target at this share of its length


@compiled
def is_for(goal: Row, side: float) -> bool:
    return bool(goal.parts & (LEFT if side < 0 else RIGHT))


@compiled
def read_swing(
    group: Table, following: Table, everyones: Table, earlier: Row, dodge: complex, person: Row, side: float, move: Row
) -> None:
    """Fill in where and when a swing passes its targets. `dodge` is how far the head is then from upright."""
    centre = 0j
    for strike in group:
        centre += flat(strike.position) / len(group)
    gap_s = group[0].time_s - earlier.end_s
    natural = _natural_heading(centre, earlier, following, person, gap_s, group[-1].time_s)
    move.heading, move.freedom = _heading(group, natural, gap_s)
    if len(group) == 1 and flat(group[0].direction) == 0:
        move.heading = _past_the_other_hands(move.heading, centre, group[0].time_s, everyones, side)
    near_m = far_m = 0.0
    for strike in group:
        along_m = seen_along(flat(strike.position) - centre, move.heading).real
        near_m, far_m = min(near_m, along_m), max(far_m, along_m)
    centre += towards(move.heading) * (near_m + far_m) / 2
    aside_m, move.bow_m = _curve(group, centre, move.heading, far_m - near_m)
    centre += 1j * towards(move.heading) * aside_m
    _place(group, centre, far_m - near_m, home(person, side) + _TRUNK_SHARE * dodge, person, side, move)
    _take_grip(earlier, gap_s, person, side, move)


@compiled
def _natural_heading(
    centre: complex, earlier: Row, following: Table, person: Row, gap_s: float, time_s: float
) -> float:
    """The way a hand would go through this place with no arrow to obey."""
    if person.reset_s and not earlier.is_swing:  # a beginner takes a dot as a forehand, whatever follows it
        return -math.pi / 2
    if gap_s > FRESH_AFTER_S or not earlier.is_swing:
        if len(following) and following[0].time_s - time_s < FRESH_AFTER_S and flat(following[0].direction) != 0:
            return heading_of(-flat(following[0].direction))
        if not earlier.is_swing or gap_s > 2 * FRESH_AFTER_S:
            return -math.pi / 2
    tip = flat(earlier.point) + towards(earlier.heading) * (person.tool_m + 0.3)
    return heading_of(centre - tip)


@compiled
def _heading(group: Table, natural: float, gap_s: float) -> tuple[float, float]:
    """The heading, and how far it may still be bent."""
    arrows, line, leeway = 0j, 0j, math.radians(group[0].leeway_deg)
    for strike in group:
        arrows += flat(strike.direction)
        for other in group:
            if abs(flat(other.position) - flat(strike.position)) > abs(line) + 1e-6:
                line = flat(other.position) - flat(strike.position)
    lined_up = abs(line) > 0.2
    if abs(arrows) < 0.1:
        if not lined_up:  # left alone, a run of dots settles into swinging up and down
            return heading_of(towards(natural) + 0.5j * math.copysign(1, math.sin(natural))), math.radians(30)
        in_turn = group[-1].time_s - group[0].time_s > TOGETHER_S
        return heading_of(line if in_turn or seen_along(line, natural).real > 0 else -line), 0.05
    arrow = heading_of(arrows)
    if lined_up:
        veer = wrapped(2 * (heading_of(line) - arrow)) / 2
        return arrow + (clamp(veer, -0.75 * leeway, 0.75 * leeway) if abs(veer) < math.radians(75) else 0.0), 0.05
    # The less time there is, the more a player rounds the arrow off towards the way the hand is going anyway.
    veer = wrapped(natural - arrow)
    bend = _ROUNDING * leeway * math.sin(veer) * clamp(0.3 / max(gap_s, 0.01), 0.3, 1.0)
    return arrow + bend, 0.5 * leeway - abs(bend)


@compiled
def _curve(group: Table, centre: complex, heading: float, extent_m: float) -> tuple[float, float]:
    """Fit a parabola to the targets: how far to the left of the centre its middle is, and its ends from there."""
    if len(group) < 3 or extent_m < _SHORTEST_CURVE_M:
        return 0.0, 0.0
    mean = square = product = 0.0
    for strike in group:
        offset = seen_along(flat(strike.position) - centre, heading)
        outness = (2 * offset.real / extent_m) ** 2
        mean, square, product = mean + outness, square + outness**2, product + outness * offset.imag
    spread = square - mean**2 / len(group)
    bow_m = clamp(_CURVE_FOLLOWED * product / spread, -extent_m / 2, extent_m / 2) if spread > 0.1 else 0.0
    return -bow_m * mean / len(group), bow_m


@compiled
def _past_the_other_hands(heading: float, centre: complex, time_s: float, everyones: Table, side: float) -> float:
    """A free swing that would go on through the other hand's target goes across the line between the two instead."""
    for strike in everyones:
        apart = flat(strike.position) - centre
        is_near = abs(strike.time_s - time_s) < _NEIGHBOUR_S and 0 < abs(apart) < _NEIGHBOUR_M
        if is_near and not is_for(strike, side) and abs(seen_along(apart, heading).imag) < 2 * strike.radius_m:
            across = 1j * apart
            return heading_of(across if seen_along(across, heading).real >= 0 else -across)
    return heading


@compiled
def _place(group: Table, centre: complex, extent_m: float, base: complex, person: Row, side: float, move: Row) -> None:
    first, offset = group[0], person.grip_travel * seen_along(centre - base, move.heading)
    reached = towards(move.heading) * complex(_GRIP_ALONG * offset.real, _GRIP_ACROSS * offset.imag)
    grip, ahead_m = base + reached, (person.grip_ahead + _EXTENSION * person.arm) * person.height_m
    ahead_m -= min(abs(reached) ** 2 / (2 * person.reach * person.height_m), ahead_m / 2)  # round the shoulder
    ahead_m += _STAGGER * side * clamp(_NEAR_MIDDLE_M - side * grip.real, 0.0, 2 * _NEAR_MIDDLE_M)
    closing_m_s = -first.velocity[2] if first.velocity[2] < -1 else 0.0
    sweet_m = ahead_m + _SWEET_SPOT * person.tool_m - _NEARER_IF_SPREAD * min(extent_m, person.tool_m)
    early_s = (sweet_m - first.position[2]) / closing_m_s if closing_m_s else 0.0
    early_s = clamp(early_s, -_EARLIEST_S, _EARLIEST_S)
    depth_m = first.position[2] + closing_m_s * early_s
    put(move.grip, (grip.real, grip.imag, ahead_m))
    put(move.point, (centre.real, centre.imag, depth_m))
    if first.with_tip:  # the hand goes wherever the tip then lands on the target
        put(move.grip, add(vector(move.point), scale(unit(sub(vector(move.grip), vector(move.point))), person.tool_m)))
    move.is_swing, move.start_s, move.end_s = True, first.time_s - early_s, group[-1].time_s - early_s
    move.first_due_s, move.last_due_s, move.closing_m_s = move.start_s, move.end_s, closing_m_s
    move.extent_m, move.radius_m, move.is_free = extent_m, first.radius_m, flat(first.direction) == 0
    arrow = towards(move.heading) if move.is_free else flat(first.direction)
    move.arrow[0], move.arrow[1] = arrow.real, arrow.imag
    swept_m = max(extent_m, _PUSH * first.radius_m * (move.end_s - move.start_s > TOGETHER_S))
    move.core, move.with_tip = math.atan2(swept_m / 2, max(depth_m - ahead_m, 0.1) + 0.25), first.with_tip


@compiled
def _take_grip(earlier: Row, gap_s: float, person: Row, side: float, move: Row) -> None:
    """Forehand and backhand take turns for as long as the wrist can roll far enough."""
    roll = forehand_roll(move.heading, side)
    is_backhand = abs(roll) > math.pi / 2
    if earlier.is_swing and gap_s < FRESH_AFTER_S and is_backhand == earlier.is_backhand:
        roll_in_turn = math.pi - abs(wrapped(2 * roll) / 2)
        goes_back = abs(wrapped(move.heading - earlier.heading)) > math.pi / 3
        if goes_back and roll_in_turn <= math.radians(person.wrist_range_deg):
            is_backhand = not is_backhand
    move.is_backhand, move.roll = is_backhand, wrapped(roll + math.pi * is_backhand)
