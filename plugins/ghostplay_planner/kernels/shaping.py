"""From a move to its stroke: the tweaks are applied, and the plane is laid through the targets."""

import math

import numpy as np

from ghostplay import Row, Table, compiled
from ghostplay.vectors import Vector, add, dot, scale, sub, unit, vector
from ghostplay_planner.kernels.contact import contact_s
from ghostplay_planner.kernels.path import begins_s
from ghostplay_planner.kernels.plane import clamp, flat, put, towards
from ghostplay_planner.kernels.stroke import ARM_SHARE, PEAK_OVER_MEAN, aim_at_angle, hand_at_angle, turned_towards
from ghostplay_planner.kernels.tables import FRAME_S, STROKE
from ghostplay_planner.kernels.timing import easy_rate

_STEEPEST = 2.6  # a cubic that starts steeper than 3 times its mean slope overshoots
_SIDEWAYS_ARC = 0.65  # the body is in the way, so an arc is only this share as wide sideways as upwards
_CLEAR_OF_FRAME_S = 0.005
_MOST_EARLY_S = 0.06  # by which a style can bring a stroke forward
_FARTHEST_TRACKED_M = 0.4  # a swing that is further off its time no longer has its target in its plane


@compiled
def strokes_of(moves: Table, erring_until_s: float, until_s: float, person: Row) -> Table:
    """The strokes of a script that may begin by `until_s`. Those that begin by `erring_until_s` have their errors."""
    strokes = np.empty(count_begun(moves, until_s), STROKE)
    for index in range(len(strokes)):
        shape(moves[index], moves[index].style, begins_s(moves[index]) <= erring_until_s, person, strokes[index])
    return strokes


@compiled
def count_begun(moves: Table, until_s: float) -> int:
    """How many of a script's moves may begin by then, in any style."""
    count = len(moves)
    while count > 1 and begins_s(moves[count - 1]) > until_s + _MOST_EARLY_S:
        count -= 1
    return count


@compiled
def shape(move: Row, style: Row, erring: bool, person: Row, stroke: Row) -> None:
    """Work out a move's stroke, with a style and, if `erring`, the error."""
    error, share = move.error, 1.0 if erring else 0.0
    stroke.leave_s, stroke.arrive_s = move.leave_s, move.arrive_s
    stroke.start_s, stroke.end_s = move.start_s, move.end_s
    stroke.wind_s, stroke.follow_s, stroke.roll, stroke.arm_m = move.wind_s, move.follow_s, move.roll, move.arm_m
    stroke.wind, stroke.core, stroke.follow = move.wind, move.core, move.follow * (1 - style.check)
    stroke.rate = _core_rate(stroke, person)
    _delay(stroke, style.late_s + share * (error.late_s + move.behind_s))

    heading = towards(move.heading + style.bend + share * error.bend)
    onward, aside = (heading.real, heading.imag, 0.0), (-heading.imag, heading.real, 0.0)
    point = add(vector(move.point), scale(aside, style.aim_m + share * error.aim_m))
    put(stroke.grip, add(vector(move.grip), scale(aside, style.grip_m + share * error.grip_m)))
    put(stroke.aside, aside)
    stroke.bow = 2 * move.bow_m / (move.extent_m * move.core) if move.bow_m else 0.0
    _lay_plane(stroke, point, onward)
    if move.closing_m_s and move.radius_m:
        _meet_in_flight(move, stroke, point, onward, person)

    first, last = -stroke.core - stroke.wind, stroke.core + stroke.follow
    put(stroke.first_place, hand_at_angle(stroke, first))
    put(stroke.first_aim, aim_at_angle(stroke, first))
    put(stroke.last_place, hand_at_angle(stroke, last))
    put(stroke.last_aim, aim_at_angle(stroke, last))


@compiled
def _core_rate(stroke: Row, person: Row) -> float:
    """The turn rate with which the wind-up ends and the follow-through begins."""
    before, after = stroke.wind / stroke.wind_s, stroke.follow / stroke.follow_s
    # A swing that is drawn out is slower only at its ends.
    peak = max(PEAK_OVER_MEAN * (before + after) / 2, person.flow * easy_rate(person))
    rate: float = min(peak, _STEEPEST * min(before, after))
    if stroke.end_s > stroke.start_s:
        rate = min(rate, 2 * stroke.core / (stroke.end_s - stroke.start_s))
    return rate


@compiled
def _delay(stroke: Row, late_s: float) -> None:
    stroke.leave_s, stroke.arrive_s = stroke.leave_s + late_s, stroke.arrive_s + late_s
    stroke.start_s, stroke.end_s = stroke.start_s + late_s, stroke.end_s + late_s


@compiled
def _lay_plane(stroke: Row, point: Vector, onward: Vector) -> None:
    """Turn the swing's plane, and the hand's arc in it, to hold the grip, a point and a direction."""
    forward = unit(sub(point, vector(stroke.grip)))
    onward = unit(sub(onward, scale(forward, dot(onward, forward))))
    put(stroke.forward, forward)
    put(stroke.onward, onward)
    # The arc is about the shoulder wherever the target lies, so a target far along it is met late in the arc.
    stroke.arc_angle = ARM_SHARE * math.atan2(-onward[2], forward[2])
    out = unit(add(scale(forward, forward[2]), scale(onward, onward[2])))
    along = unit(sub(scale(onward, forward[2]), scale(forward, onward[2])))
    put(stroke.arc_out, scale(out, stroke.arm_m))
    put(stroke.arc_along, scale(along, stroke.arm_m * (1 - (1 - _SIDEWAYS_ARC) * abs(along[0]))))
    reached = turned_towards(vector(stroke.arc_out), vector(stroke.arc_along), stroke.arc_angle)
    put(stroke.pivot, sub(vector(stroke.grip), reached))


@compiled
def _meet_in_flight(move: Row, stroke: Row, point: Vector, onward: Vector, person: Row) -> None:
    """Aim at where the first and the last target will be in the frames that judge them.

    A plane through the shoulder lies aslant of a target's flight, so the target is in it for an instant only.
    """
    centre, half = flat(move.point), towards(move.heading) * float(move.extent_m / 2)
    centre += 1j * towards(move.heading) * float(move.bow_m)
    first_s = contact_s(move, stroke, centre - half, move.first_due_s, stroke.start_s, person)
    # A contact at the very edge of a frame could count in either one.
    within_s = first_s % FRAME_S
    nudge_s = clamp(within_s, _CLEAR_OF_FRAME_S, FRAME_S - _CLEAR_OF_FRAME_S) - within_s
    _delay(stroke, nudge_s)
    first_m = last_m = _yet_to_come_m(move, move.first_due_s, first_s + nudge_s)
    if move.extent_m:
        last_s = contact_s(move, stroke, centre + half, move.last_due_s, stroke.end_s, person)
        last_m = _yet_to_come_m(move, move.last_due_s, last_s)
        onward = (onward[0], onward[1], clamp((last_m - first_m) / move.extent_m, -1.0, 1.0))
    _lay_plane(stroke, (point[0], point[1], point[2] + (first_m + last_m) / 2), onward)


@compiled
def _yet_to_come_m(move: Row, due_s: float, touched_s: float) -> float:
    """How far beyond the move's point a target is in the frame after it is touched."""
    judged_s = math.ceil(touched_s / FRAME_S) * FRAME_S
    return clamp(move.closing_m_s * (due_s - judged_s), -_FARTHEST_TRACKED_M, _FARTHEST_TRACKED_M)
