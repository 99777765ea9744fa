"""Reading targets as swings: which ones share a swing, which way it goes, and with which side of the hand."""

import math

from ghostplay import Part, Row, Table, compiled
from ghostplay.vectors import add, scale, sub, unit, vector
from ghostplay_planner.kernels.body import home
from ghostplay_planner.kernels.plane import clamp, flat, heading_of, put, seen_along, towards, wrapped

LEFT, RIGHT = 1 << Part.LEFT, 1 << Part.RIGHT
FRESH_AFTER_S = 0.8  # after such a pause, a hand starts as it likes

_TOGETHER_S, _SAME_PLACE_S, _DOTS_S, _SLIDE_S, _SLOW_SLIDE_S, _LONGEST_S = 0.012, 0.045, 0.075, 0.1, 0.15, 0.6
_SLOWEST_SLIDE_M_S, _SLOWEST_SLIDE_S = 4.5, 0.25
_STEADY = 1.3  # gaps within this ratio are one rhythm
_NEIGHBOUR_M = 0.9
_FOREHAND_TILT = math.radians(15)  # a relaxed forehand goes down and a little inwards
_GRIP_ACROSS, _GRIP_ALONG = 0.4, 0.25  # the hand goes this share of the way from home to the target
_EXTENSION = 0.35  # at a strike the hand is further ahead than usual, by this share of its arc's radius
_STAGGER, _NEAR_MIDDLE_M = 0.25, 0.2  # near the middle, the right hand passes in front of the left
_SWEET_SPOT, _EARLIEST_S = 0.9, 0.04  # the tool meets the target at this share of its length


@compiled
def is_for(goal: Row, side: float) -> bool:
    return bool(goal.parts & (LEFT if side < 0 else RIGHT))


@compiled
def swing_end(strikes: Table, first: int) -> int:
    """Where the swing that starts with one hand's strike `first` ends."""
    line = flat(strikes[first].direction)
    for index in range(first + 1, len(strikes)):
        if strikes[index].time_s - strikes[first].time_s > _LONGEST_S or not _joins(strikes, index, line):
            return index
        if line == 0:
            line = flat(strikes[index].direction)
        if line == 0 and strikes[index].time_s - strikes[first].time_s > _TOGETHER_S:
            line = flat(strikes[index].position) - flat(strikes[first].position)
    return len(strikes)


@compiled
def _joins(strikes: Table, index: int, line: complex) -> bool:
    """Whether a strike is in one swing with the one before it, which goes along `line` if that is not 0."""
    earlier, strike = strikes[index - 1], strikes[index]
    gap_s: float = strike.time_s - earlier.time_s
    step, arrow = flat(strike.position) - flat(earlier.position), flat(strike.direction)
    if gap_s <= _TOGETHER_S or (strike.wind_up_deg == 0 and earlier.follow_through_deg == 0 and gap_s <= _SLOW_SLIDE_S):
        return True
    if gap_s > _SAME_PLACE_S and arrow == 0 and _is_to_and_fro(strikes, index):
        return False
    if line == 0:
        return gap_s <= (_DOTS_S if abs(step) > 0.1 else _SAME_PLACE_S)
    veer, onward = abs(heading_of(arrow / line)) if arrow != 0 else 0.0, seen_along(step, heading_of(line))
    if veer > math.radians(95 if gap_s <= _DOTS_S else 50):
        return False
    if onward.real <= 0.1 or abs(onward.imag) >= 2.5 * onward.real:
        return gap_s <= _SAME_PLACE_S
    # A late dot is a swing back, unless an arrow then goes back.
    is_turned = index + 1 < len(strikes) and (flat(strikes[index + 1].direction) / line).real < -0.5 / abs(line)
    if arrow == 0 and not is_turned:
        return gap_s <= _SLIDE_S
    return gap_s <= clamp(onward.real / _SLOWEST_SLIDE_M_S, _SLOW_SLIDE_S, _SLOWEST_SLIDE_S)


@compiled
def _is_to_and_fro(strikes: Table, index: int) -> bool:
    """Whether the next strike lies back the way that this one came, and follows as quickly: a stream, not a slide."""
    if index + 1 == len(strikes):
        return False
    earlier, strike, later = strikes[index - 1], strikes[index], strikes[index + 1]
    step, next_step = flat(strike.position) - flat(earlier.position), flat(later.position) - flat(strike.position)
    is_steady = later.time_s - strike.time_s < _STEADY * (strike.time_s - earlier.time_s)
    return bool(is_steady and (next_step * step.conjugate()).real <= 0)


@compiled
def read_swing(
    group: Table, following: Table, everyones: Table, earlier: Row, person: Row, side: float, move: Row
) -> None:
    """Fill in where and when a swing passes its targets."""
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
    _place(group, centre + towards(move.heading) * (near_m + far_m) / 2, far_m - near_m, person, side, move)
    _take_grip(earlier, gap_s, person, side, move)


@compiled
def _natural_heading(
    centre: complex, earlier: Row, following: Table, person: Row, gap_s: float, time_s: float
) -> float:
    """The way a hand would go through this place with no arrow to obey."""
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
        in_turn = group[-1].time_s - group[0].time_s > _TOGETHER_S
        return heading_of(line if in_turn or seen_along(line, natural).real > 0 else -line), 0.05
    arrow = heading_of(arrows)
    if lined_up:
        veer = wrapped(2 * (heading_of(line) - arrow)) / 2
        return arrow + (clamp(veer, -0.75 * leeway, 0.75 * leeway) if abs(veer) < math.radians(75) else 0.0), 0.05
    # The less time there is, the more a player rounds the arrow off towards the way the hand is going anyway.
    veer = wrapped(natural - arrow)
    bend = 0.35 * leeway * math.sin(veer) * clamp(0.3 / max(gap_s, 0.01), 0.3, 1.0)
    return arrow + bend, 0.5 * leeway - abs(bend)


@compiled
def _past_the_other_hands(heading: float, centre: complex, time_s: float, everyones: Table, side: float) -> float:
    """A free swing that would go on through the other hand's target goes across the line between the two instead."""
    for strike in everyones:
        apart = flat(strike.position) - centre
        is_near = abs(strike.time_s - time_s) < _SAME_PLACE_S and 0 < abs(apart) < _NEIGHBOUR_M
        if is_near and not is_for(strike, side) and abs(seen_along(apart, heading).imag) < 2 * strike.radius_m:
            across = 1j * apart
            return heading_of(across if seen_along(across, heading).real >= 0 else -across)
    return heading


@compiled
def _place(group: Table, centre: complex, extent_m: float, person: Row, side: float, move: Row) -> None:
    first, offset = group[0], person.grip_travel * seen_along(centre - home(person, side), move.heading)
    reached = towards(move.heading) * complex(_GRIP_ALONG * offset.real, _GRIP_ACROSS * offset.imag)
    grip, ahead_m = home(person, side) + reached, (person.grip_ahead + _EXTENSION * person.arm) * person.height_m
    ahead_m -= min(abs(reached) ** 2 / (2 * person.reach * person.height_m), ahead_m / 2)  # round the shoulder
    ahead_m += _STAGGER * side * clamp(_NEAR_MIDDLE_M - side * grip.real, 0.0, 2 * _NEAR_MIDDLE_M)
    closing_m_s = -first.velocity[2] if first.velocity[2] < -1 else 0.0
    early_s = (ahead_m + _SWEET_SPOT * person.tool_m - first.position[2]) / closing_m_s if closing_m_s else 0.0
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
    move.core = math.atan2(extent_m / 2, max(depth_m - ahead_m, 0.1) + 0.25)


@compiled
def _take_grip(earlier: Row, gap_s: float, person: Row, side: float, move: Row) -> None:
    """Forehand and backhand take turns for as long as the wrist can roll far enough."""
    forehand_roll = wrapped(move.heading + math.pi / 2 + side * _FOREHAND_TILT)
    is_backhand = abs(forehand_roll) > math.pi / 2
    if earlier.is_swing and gap_s < FRESH_AFTER_S and is_backhand == earlier.is_backhand:
        roll_in_turn = math.pi - abs(wrapped(2 * forehand_roll) / 2)
        goes_back = abs(wrapped(move.heading - earlier.heading)) > math.pi / 3
        if goes_back and roll_in_turn <= math.radians(person.wrist_range_deg):
            is_backhand = not is_backhand
    move.is_backhand, move.roll = is_backhand, wrapped(forehand_roll + math.pi * is_backhand)
