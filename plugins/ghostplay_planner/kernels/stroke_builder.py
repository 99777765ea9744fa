"""Building strokes from moves. A move describes a swing or a held pose, and its stroke is the exact curve.

The curve is that of the hand and the tool (the held object, such as a saber). A swing has a wind-up, a strike phase in
which the tool passes through its targets (the notes), and a follow-through. The tool turns within one plane, the swing
plane, while the hand moves on an arc about the shoulder. A move's `heading` is the swing's direction as the player sees
it, and its `aim_point` is the middle of its targets.

Two perturbations shift a move's heading, aim, hand and timing. A variation is deliberate, and makes one candidate
motion differ from another. An error is the player's motor noise. `person` holds the player's settings.
"""

import math

import numpy as np

from ghostplay import Row, Table, compiled
from ghostplay.vectors import Vector, add, dot, scale, sub, unit, vector
from ghostplay_planner.kernels.contact import find_contact_s
from ghostplay_planner.kernels.geometry import clamp, direction_of, store, xy
from ghostplay_planner.kernels.records import FRAME_S, STROKE
from ghostplay_planner.kernels.stroke import (
    ARM_FRACTION,
    PEAK_TO_MEAN_RATE,
    hand_at_angle,
    orientation_at_angle,
    rotate_towards,
)
from ghostplay_planner.kernels.timing import relaxed_rate
from ghostplay_planner.kernels.trajectory import onset_s

_MAX_SLOPE_RATIO = 2.6  # a cubic that starts steeper than 3 times its mean slope overshoots
_SIDEWAYS_ARC_RATIO = 0.65  # the body is in the way, so a sideways arc is narrower than a vertical one
_FRAME_EDGE_MARGIN_S = 0.005
_MAX_ADVANCE_S = 0.06  # the most by which a variation can make a stroke earlier
_MAX_LEAD_M = 0.4  # the largest correction in depth for a target's flight; a worse-timed swing is left to miss


@compiled
def build_strokes(moves: Table, errors_until_s: float, until_s: float, person: Row) -> Table:
    """Return the strokes of the moves that may begin by `until_s`.

    Only the moves that begin by `errors_until_s` include their errors.
    """
    strokes = np.empty(count_begun(moves, until_s), STROKE)
    for index in range(len(strokes)):
        with_error = onset_s(moves[index]) <= errors_until_s
        build_stroke(moves[index], moves[index].variation, with_error, person, strokes[index])
    return strokes


@compiled
def count_begun(moves: Table, until_s: float) -> int:
    """Count the moves that may begin by `until_s`, even if a variation makes them earlier. The first always counts."""
    count = len(moves)
    while count > 1 and onset_s(moves[count - 1]) > until_s + _MAX_ADVANCE_S:
        count -= 1
    return count


@compiled
def build_stroke(move: Row, variation: Row, with_error: bool, person: Row, stroke: Row) -> None:
    """Fill in `stroke` from a move, with a variation and optionally the move's error.

    `with_error` also delays the stroke by `move.lag_s`, the time by which the hand has fallen behind in a fast passage.
    If the targets are moving, the swing is then aimed at where they will be when the game scores them.
    """
    error = move.error
    error_weight = 1.0 if with_error else 0.0
    stroke.transition_start_s = move.transition_start_s
    stroke.transition_end_s = move.transition_end_s
    stroke.start_s = move.start_s
    stroke.end_s = move.end_s
    stroke.wind_up_s = move.wind_up_s
    stroke.follow_s = move.follow_s
    stroke.roll = move.roll
    stroke.arc_radius_m = move.arc_radius_m
    stroke.wind_up_angle = move.wind_up_angle
    stroke.half_strike_angle = move.half_strike_angle
    stroke.follow_angle = move.follow_angle * (1 - variation.follow_reduction)
    stroke.strike_rate = _strike_rate(stroke, person)
    _delay(stroke, variation.delay_s + error_weight * (error.delay_s + move.lag_s))

    direction = direction_of(move.heading + variation.heading + error_weight * error.heading)
    tangent = (direction.real, direction.imag, 0.0)
    left = (-direction.imag, direction.real, 0.0)
    aim_point = add(vector(move.aim_point), scale(left, variation.aim_m + error_weight * error.aim_m))
    store(stroke.hand, add(vector(move.hand), scale(left, variation.hand_m + error_weight * error.hand_m)))
    store(stroke.left, left)
    # The row of targets is `extent_m` long. If it is curved, its ends lie `sagitta_m` to the left of its middle.
    stroke.curvature = 2 * move.sagitta_m / (move.extent_m * move.half_strike_angle) if move.sagitta_m else 0.0
    _set_swing_plane(stroke, aim_point, tangent)
    if move.approach_m_s and move.target_radius_m:
        _lead_targets(move, stroke, aim_point, tangent, person)

    first_angle = -stroke.half_strike_angle - stroke.wind_up_angle
    last_angle = stroke.half_strike_angle + stroke.follow_angle
    store(stroke.first_position, hand_at_angle(stroke, first_angle))
    store(stroke.first_orientation, orientation_at_angle(stroke, first_angle))
    store(stroke.last_position, hand_at_angle(stroke, last_angle))
    store(stroke.last_orientation, orientation_at_angle(stroke, last_angle))


@compiled
def _strike_rate(stroke: Row, person: Row) -> float:
    """Return the angular speed with which the wind-up ends and the follow-through begins.

    It is the mean of those two phases' peak speeds. It is capped so that their cubic curves do not overshoot, and at
    the speed of the strike phase between them.
    """
    wind_up_rate = stroke.wind_up_angle / stroke.wind_up_s
    follow_rate = stroke.follow_angle / stroke.follow_s
    # A player with a high `flow` slows the ends of a swing to fill spare time, but still passes the targets quickly.
    peak_rate = max(PEAK_TO_MEAN_RATE * (wind_up_rate + follow_rate) / 2, person.flow * relaxed_rate(person))
    rate: float = min(peak_rate, _MAX_SLOPE_RATIO * min(wind_up_rate, follow_rate))
    if stroke.end_s > stroke.start_s:
        rate = min(rate, 2 * stroke.half_strike_angle / (stroke.end_s - stroke.start_s))
    return rate


@compiled
def _delay(stroke: Row, delay_s: float) -> None:
    """Shift all of a stroke's times later by `delay_s`."""
    stroke.transition_start_s += delay_s
    stroke.transition_end_s += delay_s
    stroke.start_s += delay_s
    stroke.end_s += delay_s


@compiled
def _set_swing_plane(stroke: Row, aim_point: Vector, tangent: Vector) -> None:
    """Set the swing plane, and the hand's elliptical arc within that plane.

    The plane contains the hand, `aim_point` and the direction `tangent`, along which the tool moves. The arc is stored
    as its centre, `pivot`, its two semi-axes, and `arc_angle`, the hand's place on it as the tool meets the aim point.
    """
    forward = unit(sub(aim_point, vector(stroke.hand)))
    tangent = unit(sub(tangent, scale(forward, dot(tangent, forward))))
    store(stroke.forward, forward)
    store(stroke.tangent, tangent)
    # The arc's angle is 0 where the arm points most nearly straight ahead, wherever the aim point lies.
    stroke.arc_angle = ARM_FRACTION * math.atan2(-tangent[2], forward[2])
    radial = unit(add(scale(forward, forward[2]), scale(tangent, tangent[2])))
    along = unit(sub(scale(tangent, forward[2]), scale(forward, tangent[2])))
    store(stroke.arc_radial, scale(radial, stroke.arc_radius_m))
    store(stroke.arc_tangent, scale(along, stroke.arc_radius_m * (1 - (1 - _SIDEWAYS_ARC_RATIO) * abs(along[0]))))
    pivot_to_hand = rotate_towards(vector(stroke.arc_radial), vector(stroke.arc_tangent), stroke.arc_angle)
    store(stroke.pivot, sub(vector(stroke.hand), pivot_to_hand))


@compiled
def _lead_targets(move: Row, stroke: Row, aim_point: Vector, tangent: Vector, person: Row) -> None:
    """Re-aim the swing at where its first and last targets will be in the frames in which the game scores them.

    The targets fly towards the player and the swing plane is oblique to their flight, so each is in the plane for only
    an instant. The game tests for hits once per frame, so the plane is shifted and tilted in depth to contain the
    targets in the first frame after the tool touches them. The stroke may also be moved in time by a few milliseconds.
    """
    half_extent = direction_of(move.heading) * float(move.extent_m / 2)
    centre = xy(move.aim_point) + 1j * direction_of(move.heading) * float(move.sagitta_m)
    first_contact_s = find_contact_s(move, stroke, centre - half_extent, move.first_due_s, stroke.start_s, person)
    # A contact at the very edge of a frame could count in either one.
    into_frame_s = first_contact_s % FRAME_S
    nudge_s = clamp(into_frame_s, _FRAME_EDGE_MARGIN_S, FRAME_S - _FRAME_EDGE_MARGIN_S) - into_frame_s
    _delay(stroke, nudge_s)
    first_lead_m = _lead_m(move, move.first_due_s, first_contact_s + nudge_s)
    last_lead_m = first_lead_m
    if move.extent_m:
        last_contact_s = find_contact_s(move, stroke, centre + half_extent, move.last_due_s, stroke.end_s, person)
        last_lead_m = _lead_m(move, move.last_due_s, last_contact_s)
        tangent = (tangent[0], tangent[1], clamp((last_lead_m - first_lead_m) / move.extent_m, -1.0, 1.0))
    _set_swing_plane(stroke, (aim_point[0], aim_point[1], aim_point[2] + (first_lead_m + last_lead_m) / 2), tangent)


@compiled
def _lead_m(move: Row, due_s: float, contact_s: float) -> float:
    """Return how far beyond the aim point a target is, in depth, in the first frame after `contact_s`.

    `due_s` is when the target reaches the aim point's depth. The result is limited to _MAX_LEAD_M either way.
    """
    scored_s = math.ceil(contact_s / FRAME_S) * FRAME_S
    return clamp(move.approach_m_s * (due_s - scored_s), -_MAX_LEAD_M, _MAX_LEAD_M)
