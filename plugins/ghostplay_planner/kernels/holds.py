"""Moves in which a hand holds its tool (such as a saber) still, as it does when resting between notes.

A move is the record of a swing or a held pose, and a blank one is all zeros. Its `aim_point` is what the tool points
at. `person` holds the player's settings. `side` is -1 for the left hand and 1 for the right. A tilt is the tool's angle
from straight ahead, in radians, as x + iy.
"""

from ghostplay import Row, compiled
from ghostplay.vectors import add
from ghostplay_planner.kernels.body import workspace_centre
from ghostplay_planner.kernels.geometry import heading_of, store
from ghostplay_planner.kernels.stroke import tool_direction
from ghostplay_planner.kernels.timing import link_moves

_NOMINAL_PHASE_S = 0.01  # a held pose has no wind-up or follow-through, but a duration of 0 would divide by zero
_REST_TILT = 0.3 + 1.25j  # up and a little outwards, clear of the other hand's notes
_REST_PULL_BACK_M = 0.25  # so that the other hand can pass in front
_MIN_REST_LEAD_S = 0.03


@compiled
def set_hold(move: Row, hand: complex, tilt: complex, start_s: float, end_s: float, person: Row) -> None:
    """Make a blank move hold the hand at x + iy, with the tool at a tilt, between two times."""
    position = (hand.real, hand.imag, person.grip_ahead * person.height_m)
    store(move.hand, position)
    store(move.aim_point, add(position, tool_direction((tilt.real, tilt.imag, 0.0))))
    move.heading = heading_of(tilt)  # the direction of the tilt
    move.start_s = start_s
    move.end_s = end_s
    move.transition_start_s = start_s - _NOMINAL_PHASE_S
    move.transition_end_s = start_s
    move.wind_up_s = _NOMINAL_PHASE_S
    move.follow_s = _NOMINAL_PHASE_S


@compiled
def set_rest(move: Row, time_s: float, person: Row, side: float) -> None:
    """Make a blank move reach the rest pose at a time."""
    tilt = complex(side * _REST_TILT.real, _REST_TILT.imag)
    set_hold(move, workspace_centre(person, side), tilt, time_s, time_s, person)
    move.hand[2] -= _REST_PULL_BACK_M
    move.aim_point[2] -= _REST_PULL_BACK_M
    move.is_rest = True


@compiled
def set_rest_after(previous: Row, move: Row, delay_s: float, person: Row, side: float, now_s: float) -> None:
    """Make a blank move reach the rest pose `delay_s` after the previous move, but not before `now_s`."""
    set_rest(move, max(previous.end_s + delay_s, now_s + _MIN_REST_LEAD_S), person, side)
    move.earliest_s = now_s
    link_moves(previous, move, person)  # times the transition between the two
