"""Sharing the time between two moves among the follow-through, the transfer and the wind-up."""

import math

from ghostplay import Row, compiled
from ghostplay_planner.kernels.limb import HAND_RAMP_S, TURN_RAMP_S
from ghostplay_planner.kernels.plane import clamp, flat, seen_along, towards
from ghostplay_planner.kernels.stroke import ARM_SHARE, PEAK_OVER_MEAN

_EASY_SHARE, _PLANNED_SHARE = 0.38, 0.9  # of the top turn rate: with time to spare, and at most
_SLOWEST_EASY = math.radians(900)
_SMALLEST = 0.35  # a hurried swing shrinks to this share, and no more
_TRANSFER_SHARE = 0.6  # the rest of a transfer overlaps the strokes
_ARC_RAMP_S = 1.5 * HAND_RAMP_S  # the arc leaves some force for the transfer
_DRIFT_S = 0.4  # how long a timing error lingers
_GIVEN_UP_S = 0.25
_FLOWING_S = 0.3  # swings that are closer than this share the size of their arc
_SETTLED_S = 0.024  # a transfer ends this long before a core if it can, as the tool touches its target early
_MOST_STRETCH = 2.2
_LONGEST_WIND_S = 0.4
_SHORTEST_S, _LONGEST_TRANSFER_S, _QUICKEST_TRANSFER_S = 0.01, 0.4, 0.08


@compiled
def easy_rate(person: Row) -> float:
    return max(_EASY_SHARE * math.radians(person.turn_deg_s), min(_SLOWEST_EASY, math.radians(person.turn_deg_s)))


@compiled
def set_size(move: Row, wind: float, follow: float, person: Row) -> None:
    """Give a swing its angles and an unhurried pace, as if no other were near."""
    lean, rate = seen_along(_lean(move), move.heading).real, easy_rate(person)
    farthest_lean = math.radians(person.lean_deg)
    move.wind = clamp(wind, 0.2, max(farthest_lean + lean - move.core, 0.2))
    move.follow = clamp(follow, 0.3, max(farthest_lean - lean - move.core, 0.3))
    move.wind_s, move.follow_s = PEAK_OVER_MEAN * move.wind / rate, PEAK_OVER_MEAN * move.follow / rate
    spread_s = max(2 * move.core / (1.3 * rate) - (move.end_s - move.start_s), 0.0) / 2
    move.start_s, move.end_s = move.start_s - spread_s, move.end_s + spread_s


@compiled
def overload(earlier: Row, move: Row, person: Row) -> float:
    """By what share the turn rate that both swings want passes the player's limit."""
    wanted_rate = PEAK_OVER_MEAN * _travel(earlier, move) / max(move.start_s - earlier.end_s, _SHORTEST_S)
    return max(wanted_rate / (_PLANNED_SHARE * math.radians(person.turn_deg_s)) - 1, 0.0)


@compiled
def _fitting_size(earlier: Row, move: Row, gap_s: float, person: Row) -> float:
    """The share of both swings that the wrist can turn through, and turn round, in the time between them."""
    size = max(1 / (1 + overload(earlier, move, person)), _SMALLEST)
    top_rate = _PLANNED_SHARE * math.radians(person.turn_deg_s) * _reversible(gap_s, TURN_RAMP_S)
    nimble = top_rate * gap_s / (PEAK_OVER_MEAN * max(_travel(earlier, move), 1e-9))
    return min(size, max(nimble, _SMALLEST))


@compiled
def _reversible(gap_s: float, ramp_s: float) -> float:
    """The share of its top speed from which a limb can turn round in this time."""
    return min(gap_s / (math.pi * ramp_s), 1.0)


@compiled
def drift(earlier: Row, move: Row) -> None:
    """Carry a timing error over from the last swing, with the spread unchanged: a quick hand drifts off the beat."""
    kept = math.exp(-max(move.start_s - earlier.end_s, 0.0) / _DRIFT_S) if earlier.is_swing else 0.0
    move.error.late_s = kept * earlier.error.late_s + math.sqrt(1 - kept * kept) * move.error.late_s


@compiled
def fall_behind(earlier: Row, move: Row, person: Row) -> None:
    """Swings that come too soon are late, each more than the last, until the hand gives one up and starts afresh."""
    if earlier.is_swing and earlier.behind_s < _GIVEN_UP_S:
        move.behind_s = max(earlier.behind_s + 1 / person.swings_per_s - (move.start_s - earlier.start_s), 0.0)


@compiled
def link(earlier: Row, move: Row, person: Row) -> None:
    """Fit the end of one move and the start of the next into the time between them."""
    gap_s = max(move.start_s - earlier.end_s, _SHORTEST_S)
    if earlier.is_swing and move.is_swing:  # a follow-through runs on into the next wind-up
        run_on = seen_along(first_lean(move) - _lean(earlier), earlier.heading).real - earlier.core
        most = math.radians(person.lean_deg) - seen_along(_lean(earlier), earlier.heading).real - earlier.core
        earlier.follow = max(earlier.follow, min(run_on, most))
    size = _fitting_size(earlier, move, gap_s, person)
    earlier.follow, move.wind = earlier.follow * size, move.wind * size
    rate = max(easy_rate(person), PEAK_OVER_MEAN * _travel(earlier, move) / gap_s)
    earlier.follow_s = max(PEAK_OVER_MEAN * earlier.follow / rate, _SHORTEST_S)
    move.wind_s = max(PEAK_OVER_MEAN * move.wind / rate, _SHORTEST_S)
    # In haste the arm does less and the wrist more.
    hand_m_s = person.hand_m_s * _reversible(gap_s, _ARC_RAMP_S)
    move.arm_m = min(person.arm * person.height_m, hand_m_s / (ARM_SHARE * rate))
    if earlier.is_swing and move.is_swing and gap_s < _FLOWING_S:
        earlier.arm_m = min(earlier.arm_m, move.arm_m)
    _fill_gap(earlier, move, gap_s, person)

    spare_s = max(gap_s - earlier.follow_s - move.wind_s, 0.0)
    move.arrive_s = move.start_s - 0.5 * move.wind_s - min(0.2 * spare_s, 0.4 * move.wind_s)
    move.arrive_s = min(move.arrive_s, move.start_s - min(_SETTLED_S * move.is_swing, gap_s / 3))
    soonest_s = earlier.end_s + 0.25 * earlier.follow_s + min(0.2 * spare_s, 0.5 * earlier.follow_s)
    move.leave_s = min(max(soonest_s, move.arrive_s - _LONGEST_TRANSFER_S), move.arrive_s - _SHORTEST_S)
    if move.aware_s > move.leave_s:
        move.arrive_s = max(move.arrive_s, move.aware_s + min(move.arrive_s - move.leave_s, _QUICKEST_TRANSFER_S))
        move.leave_s = move.aware_s


@compiled
def _fill_gap(earlier: Row, move: Row, gap_s: float, person: Row) -> None:
    """Draw out the follow-through and the wind-up into spare time, so that the hand flows on and does not stop dead."""
    spare = max(gap_s / (earlier.follow_s + move.wind_s) - 1, 0.0)
    stretch = 1 + person.flow * min(spare, _MOST_STRETCH - 1)
    earlier.follow_s *= stretch
    move.wind_s = max(min(move.wind_s * stretch, _LONGEST_WIND_S), move.wind_s)


@compiled
def _travel(earlier: Row, move: Row) -> float:
    """The angle that the tool must turn through between two cores."""
    return float(earlier.follow + move.wind + _TRANSFER_SHARE * abs(first_lean(move) - last_lean(earlier)))


@compiled
def _lean(move: Row) -> complex:
    """The tool's aim in the middle of the core."""
    offset = flat(move.point) - flat(move.grip)
    return offset * (math.atan2(abs(offset), move.point[2] - move.grip[2]) / max(abs(offset), 1e-9))


@compiled
def first_lean(move: Row) -> complex:
    return _lean(move) - towards(move.heading) * float(move.core + move.wind)


@compiled
def last_lean(move: Row) -> complex:
    return _lean(move) + towards(move.heading) * float(move.core + move.follow)
