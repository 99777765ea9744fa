"""Inverse kinematics that finds the standing pose in which a simulated body starts."""

import numpy as np

from ghostplay_phc.body.anatomy import JOINT_REGIONS
from ghostplay_phc.body.model import DOFS, FEET, ROOT_DOFS, BodyModel
from ghostplay_phc.control.reference import Reference
from ghostplay_phc.control.site_errors import rotation_errors
from ghostplay_phc.control.tasks import REST_ANGLES_RAD
from ghostplay_phc.engines import BodyState

_LEG_DOFS = [ROOT_DOFS + index for index, region in enumerate(JOINT_REGIONS) if region in ("hip", "knee", "ankle")]
_FREE_DOFS = [0, 1, 2, *_LEG_DOFS]  # the first three move the root
_ITERATIONS = 8


def solve_standing_state(model: BodyModel, reference: Reference, tick: int) -> BodyState:
    """Find a relaxed, balanced standing pose by Newton's method, moving only the root and the legs.

    Args:
        model: The body's kinematics. Its state is overwritten.
        reference: The planned trajectories of the soles and of the centre of mass (COM).
        tick: The index of the control period whose planned soles and COM to match.

    Returns:
        The generalised positions (the root's position and quaternion, then the joint angles), and zero velocities.
    """
    sole_positions = reference.sites.positions[tick, FEET]
    sole_rotations = reference.sites.rotations[tick, FEET]
    root_pose = np.r_[sole_positions[:, :2].mean(axis=0), 0.5 * model.physique.height_m, 1, 0, 0, 0]
    positions = np.r_[root_pose, REST_ANGLES_RAD]
    for _ in range(_ITERATIONS):
        model.set_state(BodyState(positions, np.zeros(DOFS)))
        sole_errors = np.hstack(
            [sole_positions - model.site_positions[FEET], rotation_errors(sole_rotations, model.site_rotations[FEET])]
        )
        com_error = reference.footsteps.com_path[tick, 0] - model.com[:2]
        # The last three rows move the root by the error of the centre of mass, and keep its height.
        jacobian = np.vstack([model.jacobians[FEET].reshape(-1, DOFS), np.eye(DOFS)[:3]])[:, _FREE_DOFS]
        change = np.zeros(DOFS)
        change[_FREE_DOFS] = np.linalg.lstsq(jacobian, np.r_[sole_errors.ravel(), com_error, 0])[0]
        positions = positions + np.insert(change, 3, 0)  # a quaternion has one more number than its velocity
    return BodyState(positions, np.zeros(DOFS))
