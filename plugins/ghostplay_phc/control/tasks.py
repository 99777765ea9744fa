"""The three sets of target accelerations that the controller of a simulated VR player's body tries to achieve.

- The sites (the headset, the two hands and the two soles) track their paths, by critically damped PD feedback.
- The joints return to a rest posture, by the same kind of feedback.
- The centre of mass (COM) keeps its balance, by capture-point feedback.

The reference holds the planned paths of the sites and the COM, at each tick (control period). A twist is a linear and
an angular velocity. DOFS counts the degrees of freedom: six for the root (the pelvis), and one per joint.
"""

from typing import NamedTuple

import numpy as np

from ghostplay import Floats, compiled
from ghostplay_phc.body.anatomy import JOINT_REGIONS, JOINTS
from ghostplay_phc.body.model import DOFS, ROOT_DOFS, BodyModel
from ghostplay_phc.control.reference import Reference
from ghostplay_phc.control.site_errors import site_errors, site_weights
from ghostplay_phc.control.timing import VELOCITY_LAG_S

REST_ANGLES_RAD = np.radians([joint.rest_deg for joint in JOINTS])

# The natural frequencies of the PD feedback
_SITE_FREQUENCIES_RAD_S = np.array([12.0, 19, 19, 20, 20])  # headset, hands, soles
_POSTURE_FREQUENCY_RAD_S = 9.0

# How strongly the root's position and rotation, and each region's joints, are held to the rest posture
_ROOT_WEIGHTS = (0, 0, 0, 1.5, 0.9, 1.2)  # the pelvis may be anywhere, but should be upright
_WEIGHTS_BY_REGION = {
    "trunk": 1,
    "neck": 0.1,
    "girdle": 0.3,
    "shoulder": 0.06,
    "elbow": 0.05,
    "wrist": 0.018,
    "hip": 0.4,
    "knee": 0.4,
    "ankle": 0.4,
}
POSTURE_WEIGHTS = np.array([*_ROOT_WEIGHTS, *(_WEIGHTS_BY_REGION[region] for region in JOINT_REGIONS)])

# A squat starts, and is complete, when the head is lowered by these fractions of the body's height.
_SQUAT_START_DUCK = 0.05
_FULL_SQUAT_DUCK = 0.3
_SQUAT_DEG = {"hip_flex": 85, "knee_flex": 80, "ankle_lift": 22, "waist_bend": 10}  # added to the rest angles
_SQUAT_RAD = np.radians(
    [_SQUAT_DEG.get(joint.name.removeprefix("left_").removeprefix("right_"), 0) for joint in JOINTS]
)
_SQUAT_PELVIS_TILT_RAD = np.radians(27)

BALANCE_WEIGHT = 30.0  # of the COM's task
_CAPTURE_GAIN = 2.0  # of the feedback on the capture point's error


class Tasks(NamedTuple):
    """The target accelerations of one tick."""

    site_jacobian: Floats  # (6 * sites, DOFS), weighted: from generalised accelerations to the sites'
    site_targets: Floats  # (6 * sites,), weighted
    posture_targets: Floats  # (DOFS,)
    com_target: Floats  # (2,), horizontal


def compute_tasks(model: BodyModel, reference: Reference, tick: int) -> Tasks:
    """Compute the accelerations that would take the body from the model's state towards the reference."""
    sites = reference.sites
    footsteps = reference.footsteps
    # `errors` is each site's position and rotation error, (sites, 6). `slip` is how far the feet have slid, (2,), which
    # depends on `loads`, the fraction of the body's weight on each foot.
    errors, slip = site_errors(
        sites.positions[tick], sites.rotations[tick], model.site_positions, model.site_rotations, footsteps.loads[tick]
    )
    accelerations = _site_accelerations(
        sites.twists, sites.accelerations, tick, errors, model.twists, model.bias_accelerations
    )
    weights = site_weights(model.site_rotations)  # (sites, 6, 6): how much each component of an error matters
    return Tasks(
        site_jacobian=(weights @ model.jacobians).reshape(-1, DOFS),
        site_targets=(weights @ accelerations[..., None]).ravel(),
        posture_targets=_posture_accelerations(*model.state, footsteps.ducks[tick]),
        com_target=_com_acceleration(
            footsteps.com_path[tick], footsteps.frequencies_rad_s[tick], model.com, model.com_velocity, slip
        ),
    )


@compiled
def _site_accelerations(
    target_twists: Floats,
    target_accelerations: Floats,
    tick: int,
    errors: Floats,
    twists: Floats,
    bias_accelerations: Floats,
) -> Floats:
    """Return the accelerations, (sites, 6), that the joints must give the sites: feedforward plus PD feedback.

    Args:
        target_twists: The planned velocities, (ticks, sites, 6).
        target_accelerations: The planned accelerations, (ticks, sites, 6).
        tick: The present index into both.
        errors: The planned poses minus the actual ones, (sites, 6).
        twists: The actual velocities, (sites, 6).
        bias_accelerations: How the sites would accelerate if no joint did, (sites, 6). This is subtracted.
    """
    accelerations = np.empty(errors.shape)
    for site, frequency in enumerate(_SITE_FREQUENCIES_RAD_S):
        for axis in range(6):
            feedforward = target_accelerations[tick, site, axis]
            previous = target_accelerations[max(tick - 1, 0), site, axis]
            # `twists` was measured VELOCITY_LAG_S ago, and brought up to date with the previous tick's acceleration.
            # Give the target velocity the same approximation, so that the feedback does not react to it.
            target_velocity = target_twists[tick, site, axis] - VELOCITY_LAG_S * (feedforward - previous)
            velocity_error = target_velocity - twists[site, axis]
            feedback = frequency * (frequency * errors[site, axis] + 2 * velocity_error)
            accelerations[site, axis] = feedforward - bias_accelerations[site, axis] + feedback
    return accelerations


@compiled
def _posture_accelerations(positions: Floats, velocities: Floats, duck: float) -> Floats:
    """Return accelerations, (DOFS,), towards the rest posture, which turns into a squat as the head is lowered.

    Args:
        positions: The root's position and quaternion (w, x, y, z), and then the joint angles.
        velocities: The generalised velocities, (DOFS,).
        duck: How far the head is below standing height, as a fraction of the body's height.
    """
    fade_in = min(max(duck / _SQUAT_START_DUCK - 1, 0.0), 1.0)
    squat = max(duck / _FULL_SQUAT_DUCK, 0.0) ** 0.5 * fade_in
    errors = np.zeros(DOFS)
    for axis in range(3):
        target_tilt = (axis == 1) * squat * _SQUAT_PELVIS_TILT_RAD
        tilt = 2 * positions[3] * positions[4 + axis]  # from the root's quaternion, for small angles
        errors[3 + axis] = target_tilt - tilt
    for joint in range(len(REST_ANGLES_RAD)):
        target_angle = REST_ANGLES_RAD[joint] + squat * _SQUAT_RAD[joint]
        errors[ROOT_DOFS + joint] = target_angle - positions[ROOT_DOFS + 1 + joint]
    accelerations = np.empty(DOFS)
    for dof in range(DOFS):
        accelerations[dof] = _POSTURE_FREQUENCY_RAD_S * (_POSTURE_FREQUENCY_RAD_S * errors[dof] - 2 * velocities[dof])
    return accelerations


@compiled
def _com_acceleration(plan: Floats, frequency: float, com: Floats, com_velocity: Floats, slip: Floats) -> Floats:
    """Return the COM's horizontal acceleration, (2,), that steers the capture point back to its planned position.

    The capture point is the spot on the floor over which the moving body could come to rest.

    Args:
        plan: The COM's planned position, velocity and acceleration, (3, 2).
        frequency: The body's natural frequency as an inverted pendulum, in rad/s.
        com: The COM's actual position.
        com_velocity: The COM's actual velocity.
        slip: How far the feet have slid on the floor, (2,). The planned position moves with them.
    """
    acceleration = np.empty(2)
    for axis in range(2):
        offset = com[axis] - plan[0, axis] - slip[axis]
        capture_offset = offset + (com_velocity[axis] - plan[1, axis]) / frequency
        acceleration[axis] = plan[2, axis] + frequency**2 * (offset - (1 + _CAPTURE_GAIN) * capture_offset)
    return acceleration
