"""What the controller wishes for at one tick: accelerations, each with a weight."""

from typing import NamedTuple

import numpy as np

from ghostplay import Floats
from ghostplay_phc.body.anatomy import JOINTS, REGIONS
from ghostplay_phc.body.model import DOFS, FEET, HANDS, ROOT_DOFS, Model
from ghostplay_phc.control.aims import Aims

EASE_RAD = np.radians([joint.ease_deg for joint in JOINTS])

# By site: the stiffness of its feedback in rad/s, and the weights of its place and of its turn about its own axes.
_SITE_RAD_S = np.array([[12.0], [18], [18], [20], [20]])
_HEAD_WEIGHTS, _HAND_WEIGHTS = (1, 2, 2, 0.1, 0.1, 0.1), (1, 1, 1, 0.015, 0.3, 0.3)
_SITE_WEIGHTS = np.array([_HEAD_WEIGHTS, _HAND_WEIGHTS, _HAND_WEIGHTS, *[(60, 60, 60, 20, 20, 20)] * 2])
_LARGEST_GAP = np.array([0.15] * 3 + [1.0] * 3)  # a target that is out of reach pulls no harder than this
_ALONG_THE_FLOOR = np.array([1, 1, 0, 0, 0, 1])

_EASE_RAD_S = 8.0
_EASE_BY_REGION = {"trunk": 1, "neck": 0.1, "girdle": 0.2, "shoulder": 0.03, "elbow": 0.03, "wrist": 0.012, "leg": 0.4}
EASE_WEIGHTS = np.array([0, 0, 0, 1.5, 0.9, 1.2, *(_EASE_BY_REGION[region] for region in REGIONS)])

_SLIGHT_DUCK, _FULL_SQUAT = 0.05, 0.3  # of the height
_SQUAT_DEG = {"hip_flex": 85, "knee_flex": 80, "ankle_lift": 22, "waist_bend": 10}  # more than at ease
_SQUAT_RAD = np.radians([_SQUAT_DEG.get(one.name.removeprefix("left_").removeprefix("right_"), 0) for one in JOINTS])
_SQUAT_TILT_RAD = np.radians(27)

BALANCE_WEIGHT = 30.0
_CAPTURE_GAIN = 2.0


class Wishes(NamedTuple):
    sites: Floats  # (6 * sites, DOFS), weighted: what the joints' accelerations do to the sites
    of_sites: Floats  # (6 * sites,), weighted
    of_joints: Floats  # (DOFS,): towards an upright pelvis and joints at ease
    of_centre: Floats  # (2,), over the floor


def wishes(model: Model, aims: Aims, tick: int) -> Wishes:
    paths = aims.sites
    gaps = np.concatenate([paths.places[tick] - model.places, turns_to(paths.axes[tick], model.axes)], axis=1)
    gaps[HANDS, 3:] = _pointing(paths.axes[tick, HANDS, :, 0], model.axes[HANDS, :, 0], gaps[HANDS, 3:])
    slip = -aims.footwork.loads[tick] @ gaps[FEET, :2]
    gaps[FEET] *= 1 - np.outer(aims.footwork.loads[tick] > 0, _ALONG_THE_FLOOR)  # a slipped foot waits for a step
    pulls = _SITE_RAD_S * np.minimum(np.maximum(gaps, -_LARGEST_GAP), _LARGEST_GAP)
    wanted = paths.accelerations[tick] - model.drifts + _SITE_RAD_S * (pulls + 2 * (paths.twists[tick] - model.twists))
    rows = np.concatenate([model.jacobians, wanted[..., None]], axis=2)
    rows[:, 3:] = model.axes.transpose(0, 2, 1) @ rows[:, 3:]
    rows = (rows * _SITE_WEIGHTS[..., None]).reshape(-1, DOFS + 1)
    return Wishes(rows[:, :-1], rows[:, -1], _ease(model, aims.footwork.ducks[tick]), _balance(model, aims, tick, slip))


def turns_to(wanted: Floats, axes: Floats) -> Floats:
    """The axis of each rotation, times the sine of its angle."""
    turns = wanted @ axes.transpose(0, 2, 1)
    return np.asarray((turns[:, (2, 0, 1), (1, 2, 0)] - turns[:, (1, 2, 0), (2, 0, 1)]) / 2)


def _pointing(wanted: Floats, blades: Floats, turns: Floats) -> Floats:
    """The turns that point each blade the right way, whatever the error in its roll."""
    swings = blades[:, (1, 2, 0)] * wanted[:, (2, 0, 1)] - blades[:, (2, 0, 1)] * wanted[:, (1, 2, 0)]
    cosines = (wanted * blades).sum(axis=1, keepdims=True)
    rolls = (turns * blades).sum(axis=1, keepdims=True)
    return np.asarray(swings / np.sqrt(np.maximum((1 + cosines) / 2, 1e-4)) + rolls * blades)


def _ease(model: Model, duck: float) -> Floats:
    """Under a low head, the easy posture is a squat."""
    positions, velocities = model.posture
    squat = max(duck / _FULL_SQUAT, 0) ** 0.5 * min(max(duck / _SLIGHT_DUCK - 1, 0), 1)
    tilt = np.array([0, squat * _SQUAT_TILT_RAD, 0]) - 2 * positions[3] * positions[4:7]
    gaps = np.concatenate([(0, 0, 0), tilt, EASE_RAD + squat * _SQUAT_RAD - positions[ROOT_DOFS + 1 :]])
    return np.asarray(_EASE_RAD_S * (_EASE_RAD_S * gaps - 2 * velocities))


def _balance(model: Model, aims: Aims, tick: int, slip: Floats) -> Floats:
    """Steer the capture point, where the body would come to rest, back to its plan."""
    (place, velocity, acceleration), frequency = aims.footwork.centre[tick], aims.footwork.frequencies[tick]
    gap, speeding = model.centre[:2] - place - slip, model.centre_velocity[:2] - velocity
    return np.asarray(acceleration + frequency**2 * (gap - (1 + _CAPTURE_GAIN) * (gap + speeding / frequency)))
