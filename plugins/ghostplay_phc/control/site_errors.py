"""Tracking errors of the sites on a simulated VR player's body, and their weights.

The sites are, in order, the headset, the two hands' grips and the two soles. A target is the pose that a site should
have. An error has six components in world axes: three for position, and then three for rotation. A tool is the held
object, such as a saber, and points along its grip's x axis.
"""

import math

import numpy as np

from ghostplay import Floats, compiled
from ghostplay.vectors import Vector, add, cross, dot, scale, vector
from ghostplay_phc.body.model import FEET, HANDS

_FIRST_HAND = HANDS.start
_FIRST_FOOT = FEET.start
# Errors are clipped, so that a target out of reach pulls no harder than one at this distance.
_MAX_ERROR_M = 0.15
_MAX_ERROR_RAD = 1.0
_CONTACT_DISTANCE_M = 0.8  # about how far from the hand a tool meets what it hits, such as a note


def _hand_weights(position: float, roll: float, pointing: float) -> Floats:
    """Return the (6, 6) matrix that weights a hand's error, in the hand's own axes.

    Args:
        position: The weight of the hand's own position.
        roll: The weight of its rotation about the tool's long axis.
        pointing: The weight of the sideways error at the point where the tool hits. That error depends on both the
            hand's position and its rotation, so the wrist turns to make up for a misplaced hand.
    """
    weights = np.diag([position, position, position, roll, pointing, pointing])
    weights[4, 2] = -pointing / _CONTACT_DISTANCE_M
    weights[5, 1] = pointing / _CONTACT_DISTANCE_M
    return weights


_HEAD_WEIGHTS = np.diag([1, 2, 2, 0.1, 0.1, 0.1])
_HAND_WEIGHTS = _hand_weights(position=0.43, roll=0.006, pointing=0.9)
_SOLE_WEIGHTS = np.diag([60, 60, 60, 20, 20, 20])
_WEIGHTS = np.array([_HEAD_WEIGHTS, _HAND_WEIGHTS, _HAND_WEIGHTS, _SOLE_WEIGHTS, _SOLE_WEIGHTS])


@compiled
def site_weights(rotations: Floats) -> Floats:
    """Return each site's weight matrix for errors in world axes, (sites, 6, 6), given its rotation matrix.

    Rotation errors are weighted along the site's own axes, and so are a hand's position errors.
    """
    weights = np.zeros(_WEIGHTS.shape)
    for site in range(len(rotations)):
        is_hand = _FIRST_HAND <= site < _FIRST_FOOT
        for row in range(6):
            for local in range(3):
                for world in range(3):
                    cosine = rotations[site, world, local]
                    position_factor = cosine if is_hand else 1.0 * (local == world)
                    weights[site, row, world] += _WEIGHTS[site, row, local] * position_factor
                    weights[site, row, 3 + world] += _WEIGHTS[site, row, 3 + local] * cosine
    return weights


@compiled
def site_errors(
    target_positions: Floats, target_rotations: Floats, positions: Floats, rotations: Floats, loads: Floats
) -> tuple[Floats, Floats]:
    """Return each site's clipped error, (sites, 6), and how far the feet have slipped horizontally, (2,).

    `loads` is the fraction of the body's weight on each foot. The slip is the feet's mean offset from their targets,
    weighted by load. A foot that bears weight gets no error in its horizontal position or yaw.
    """
    errors = np.empty((len(positions), 6))
    slip = np.zeros(2)
    for site in range(len(positions)):
        rotation_error = _rotation_error(target_rotations[site], rotations[site])
        if _FIRST_HAND <= site < _FIRST_FOOT:
            target_direction = vector(target_rotations[site, :, 0])
            rotation_error = _pointing_error(target_direction, vector(rotations[site, :, 0]), rotation_error)
        for axis in range(3):
            position_error = target_positions[site, axis] - positions[site, axis]
            errors[site, axis] = min(max(position_error, -_MAX_ERROR_M), _MAX_ERROR_M)
            errors[site, 3 + axis] = min(max(rotation_error[axis], -_MAX_ERROR_RAD), _MAX_ERROR_RAD)
        is_standing_foot = site >= _FIRST_FOOT and loads[site - _FIRST_FOOT] > 0
        if is_standing_foot:
            for axis in range(2):
                slip[axis] += loads[site - _FIRST_FOOT] * (positions[site, axis] - target_positions[site, axis])
            # Do not drag a slipped or twisted foot along the floor. Its error returns when it is next lifted.
            errors[site, 0] = errors[site, 1] = errors[site, 5] = 0
    return errors, slip


@compiled
def rotation_errors(targets: Floats, rotations: Floats) -> Floats:
    """Return the rotations from matrices, (sites, 3, 3), to their targets: each an axis times the sine of the angle."""
    errors = np.empty((len(rotations), 3))
    for site in range(len(rotations)):
        errors[site, 0], errors[site, 1], errors[site, 2] = _rotation_error(targets[site], rotations[site])
    return errors


@compiled
def _rotation_error(target: Floats, rotation: Floats) -> Vector:
    """Return the rotation from one matrix to a target matrix, as its axis times the sine of its angle."""
    total = (0.0, 0.0, 0.0)
    for axis in range(3):
        total = add(total, cross(vector(rotation[:, axis]), vector(target[:, axis])))
    return scale(total, 0.5)


@compiled
def _pointing_error(target_direction: Vector, direction: Vector, rotation_error: Vector) -> Vector:
    """Return a tool's rotation error as the shortest turn towards `target_direction`, plus a roll about the tool.

    The roll is the part of `rotation_error` along the tool's present `direction`. Keeping the two separate lets the
    tool point correctly however wrong its roll is.
    """
    half_angle_cosine = math.sqrt(max((1 + dot(target_direction, direction)) / 2, 1e-4))
    swing = scale(cross(direction, target_direction), 1 / half_angle_cosine)
    roll = scale(direction, dot(rotation_error, direction))
    return add(swing, roll)
