"""How far the head, hands and soles are from their paths, and how much each gap matters."""

import math

import numpy as np

from ghostplay import Floats, compiled
from ghostplay.vectors import Vector, add, cross, dot, scale, vector
from ghostplay_phc.body.model import FEET, HANDS

_FIRST_HAND, _FIRST_FOOT = HANDS.start, FEET.start
_FARTHEST_M, _FARTHEST_RAD = 0.15, 1.0  # a target that is out of reach pulls no harder than this
_TOOL_M = 0.8  # about where a tool meets its target


def _hand_weights(place: float, roll: float, pointing: float) -> Floats:
    """What counts most is where the tool meets its target, so the wrist makes up for a hand that is off."""
    weights = np.diag([place, place, place, roll, pointing, pointing])
    weights[4, 2], weights[5, 1] = -pointing / _TOOL_M, pointing / _TOOL_M
    return weights


_HEAD, _HAND, _SOLE = np.diag([1, 2, 2, 0.1, 0.1, 0.1]), _hand_weights(0.43, 0.006, 0.9), np.diag([60] * 3 + [20] * 3)
_WEIGHTS = np.array([_HEAD, _HAND, _HAND, _SOLE, _SOLE])


@compiled
def site_weights(axes: Floats) -> Floats:
    """(sites, 6, 6), for twists along the room's axes. A turn counts in its site's own, and a hand's place too."""
    weights = np.zeros(_WEIGHTS.shape)
    for site in range(len(axes)):
        is_hand = _FIRST_HAND <= site < _FIRST_FOOT
        for row in range(6):
            for own in range(3):
                for room in range(3):
                    share = axes[site, room, own] if is_hand else 1.0 * (own == room)
                    weights[site, row, room] += _WEIGHTS[site, row, own] * share
                    weights[site, row, 3 + room] += _WEIGHTS[site, row, 3 + own] * axes[site, room, own]
    return weights


@compiled
def site_pulls(
    wanted_places: Floats, wanted_axes: Floats, places: Floats, axes: Floats, loads: Floats
) -> tuple[Floats, Floats]:
    """Each site's way to its path, (sites, 6), and how far the standing feet have slipped over the floor, (2,)."""
    pulls, slip = np.empty((len(places), 6)), np.zeros(2)
    for site in range(len(places)):
        turn = _turn_to(wanted_axes[site], axes[site])
        if _FIRST_HAND <= site < _FIRST_FOOT:
            turn = _pointing(vector(wanted_axes[site, :, 0]), vector(axes[site, :, 0]), turn)
        for axis in range(3):
            pulls[site, axis] = min(max(wanted_places[site, axis] - places[site, axis], -_FARTHEST_M), _FARTHEST_M)
            pulls[site, 3 + axis] = min(max(turn[axis], -_FARTHEST_RAD), _FARTHEST_RAD)
        if site >= _FIRST_FOOT and loads[site - _FIRST_FOOT] > 0:  # a slipped foot waits for a step
            for axis in range(2):
                slip[axis] += loads[site - _FIRST_FOOT] * (places[site, axis] - wanted_places[site, axis])
            pulls[site, 0] = pulls[site, 1] = pulls[site, 5] = 0
    return pulls, slip


@compiled
def turns_to(wanted: Floats, axes: Floats) -> Floats:
    """The axis of each rotation, times the sine of its angle: from (sites, 3, 3) to (sites, 3)."""
    turns = np.empty((len(axes), 3))
    for site in range(len(axes)):
        turns[site, 0], turns[site, 1], turns[site, 2] = _turn_to(wanted[site], axes[site])
    return turns


@compiled
def _turn_to(wanted: Floats, axes: Floats) -> Vector:
    total = (0.0, 0.0, 0.0)
    for axis in range(3):
        total = add(total, cross(vector(axes[:, axis]), vector(wanted[:, axis])))
    return scale(total, 0.5)


@compiled
def _pointing(wanted: Vector, tool: Vector, turn: Vector) -> Vector:
    """The turn that points a tool the right way, whatever the error in its roll."""
    swing = scale(cross(tool, wanted), 1 / math.sqrt(max((1 + dot(wanted, tool)) / 2, 1e-4)))
    return add(swing, scale(tool, dot(turn, tool)))
