"""The controller of a simulated VR player's body: a quadratic program (QP) that chooses the joint torques.

The QP is solved once per tick (control period). Its variables are the joint torques, and the wrench (force and torque)
that the floor applies to each sole. By the equations of motion, the body's accelerations are linear in them.

The QP minimises the weighted errors from target accelerations for the sites (the VR headset, the hands and the soles),
the posture, and the centre of mass. Its constraints are the muscles' torque limits, the soles' friction, and the
joints' angle limits. Only the angle limits could make it infeasible, so they are soft constraints.

DOFS counts the degrees of freedom: six for the pelvis, and one per joint.
"""

import math
from typing import NamedTuple

import daqp
import numpy as np
from scipy.linalg import block_diag

from ghostplay import Floats, compiled
from ghostplay_phc.body.anatomy import ARM_REGIONS, JOINT_REGIONS, JOINTS, SOLE_HALF_SIZE
from ghostplay_phc.body.mjcf import FRICTION
from ghostplay_phc.body.model import DOFS, FEET, ROOT_DOFS, BodyModel
from ghostplay_phc.control.footsteps import GRAVITY_M_S2
from ghostplay_phc.control.reference import Reference
from ghostplay_phc.control.tasks import BALANCE_WEIGHT, POSTURE_WEIGHTS, compute_tasks
from ghostplay_phc.control.timing import TICK_HZ
from ghostplay_phc.engines import BodyState

# The QP's variables are the torques, and then a wrench for each sole.
_TORQUE_COUNT = len(JOINTS)
_WRENCH_SIZE = 12  # six components for each of the two soles
_VARIABLE_COUNT = _TORQUE_COUNT + _WRENCH_SIZE

# Penalties on the size of the variables
_TORQUE_WEIGHTS = np.where(np.isin(JOINT_REGIONS, ARM_REGIONS), 15.0, 6.0)
_WRENCH_WEIGHTS = (3, 3, 1, 30, 30, 30)  # force and then torque, each along x, y and z (up)
_REGULARISATION = np.r_[_TORQUE_WEIGHTS, _WRENCH_WEIGHTS, _WRENCH_WEIGHTS] ** 2

_RANGE_MARGIN_DEG = 3
_MIN_ANGLES_RAD = np.radians([joint.range_deg[0] + _RANGE_MARGIN_DEG for joint in JOINTS])
_MAX_ANGLES_RAD = np.radians([joint.range_deg[1] - _RANGE_MARGIN_DEG for joint in JOINTS])
# The deceleration that each joint can count on as it nears the end of its range
_BRAKING_RAD_S2 = np.array([{"wrist": 400, "elbow": 150}.get(region, 60) for region in JOINT_REGIONS])
_APPROACH_HZ = 24  # near a limit, a joint's top speed is this times the angle that is left

# Safety margins, so that a foot is never on the verge of tipping or sliding
_USABLE_SOLE_FRACTION = 0.8
_USABLE_FRICTION = 0.6 * FRICTION
_MAX_TWIST_LEVER = 0.02  # the vertical torque per unit of vertical force, as a fraction of the body's height
_RESERVED_LOAD = 0.08  # a standing foot bears at least this fraction of the weight; only the excess gives friction

_DAQP_SOFT = 8  # the flag for a soft constraint
_DAQP_INFINITY = 1e30


class Command(NamedTuple):
    """The controller's output for one tick."""

    torques_nm: Floats  # (joints,)
    accelerations: Floats  # (DOFS,): the generalised accelerations that these torques should cause


class Controller:
    """Solves the QP at each tick.

    The variables are scaled to about 1: a torque by its joint's maximum, and a wrench by the body's weight.

    Args:
        model: The body's kinematics and dynamics. The caller updates its state before each tick.
        max_torques_nm: Each joint's torque at full strength, (joints,).
    """

    def __init__(self, model: BodyModel, max_torques_nm: Floats) -> None:
        self._model = model
        self._max_torques_nm = max_torques_nm
        cone = _wrench_cone(model.physique.height_m)
        contact_rows = np.hstack([np.zeros((2 * len(cone), _TORQUE_COUNT)), block_diag(cone, cone)])
        self._constraints = np.vstack([contact_rows, np.zeros((_TORQUE_COUNT, _VARIABLE_COUNT))])
        # Lower and upper bounds on the torques, the contacts and the joints' accelerations, in that order. Only those
        # on the contacts are constant.
        self._bounds = np.full((2, _TORQUE_COUNT + len(self._constraints)), -_DAQP_INFINITY)
        self._bounds[1, _TORQUE_COUNT:-_TORQUE_COUNT] = np.tile(-_RESERVED_LOAD * np.abs(cone[:, 2]), 2)
        self._constraint_flags = np.zeros(self._bounds.shape[1], np.intc)
        self._constraint_flags[-_TORQUE_COUNT:] = _DAQP_SOFT
        self._cold_start = np.zeros(len(self._constraint_flags))
        self._warm_start = self._cold_start  # the Lagrange multipliers of the last solution

    def compute_command(self, reference: Reference, tick: int, state: BodyState, limits_nm: Floats) -> Command:
        """Choose the torques for one tick. The model must already be in the state predicted for the tick's middle.

        Args:
            reference: The trajectories and footsteps to track.
            tick: An index into the reference.
            state: The body's state at the start of the tick.
            limits_nm: The minimum and maximum torques, (2, joints).
        """
        model = self._model
        inverse_mass, bias_forces = model.compute_dynamics()
        passive_accelerations = -(inverse_mass @ bias_forces)
        # `loads` is the fraction of the body's weight that each foot should bear.
        wrench_map = _wrench_to_world(model.site_rotations[FEET], reference.footsteps.loads[tick], model.mass_kg)
        acceleration_map = _acceleration_map(inverse_mass, model.jacobians[FEET], wrench_map, self._max_torques_nm)
        horizontal_force_map = wrench_map[:2] + wrench_map[6:8]  # the x and y forces, summed over both soles
        tasks = compute_tasks(model, reference, tick)  # the target accelerations: _objective's first four arguments
        hessian, gradient = _objective(
            *tasks, acceleration_map, passive_accelerations, horizontal_force_map, model.mass_kg
        )
        self._constraints[-_TORQUE_COUNT:] = acceleration_map[ROOT_DOFS:]
        self._bounds[:, :_TORQUE_COUNT] = limits_nm / self._max_torques_nm
        self._bounds[:, -_TORQUE_COUNT:] = _acceleration_bounds(
            state.positions[-_TORQUE_COUNT:], state.velocities[-_TORQUE_COUNT:], passive_accelerations[ROOT_DOFS:]
        )
        solution = self._solve(hessian, gradient)
        return Command(
            torques_nm=solution[:_TORQUE_COUNT] * self._max_torques_nm,
            accelerations=acceleration_map @ solution + passive_accelerations,
        )

    def _solve(self, hessian: Floats, gradient: Floats) -> Floats:
        """Return the QP's solution, trying a warm start and then a cold one. If both fail, return zeros: no torque."""
        problem = hessian, gradient, self._constraints, self._bounds[1], self._bounds[0]
        for start in self._warm_start, self._cold_start:
            flags = self._constraint_flags.copy()
            solution, _, status, details = daqp.solve(*problem, flags, dual_start=start, rho_soft=1e-3)
            if status > 0:
                self._warm_start = details["lam"]
                return np.asarray(solution)
        return np.zeros(_VARIABLE_COUNT)


@compiled
def _acceleration_map(
    inverse_mass: Floats, sole_jacobians: Floats, wrench_map: Floats, max_torques_nm: Floats
) -> Floats:
    """Return the matrix, (DOFS, variables), from the QP's variables to the accelerations that they cause."""
    matrix = np.empty((DOFS, _VARIABLE_COUNT))
    from_wrenches = inverse_mass @ (sole_jacobians.reshape(_WRENCH_SIZE, DOFS).T @ wrench_map)
    for dof in range(DOFS):
        for joint in range(_TORQUE_COUNT):
            matrix[dof, joint] = inverse_mass[dof, ROOT_DOFS + joint] * max_torques_nm[joint]
        for component in range(_WRENCH_SIZE):
            matrix[dof, _TORQUE_COUNT + component] = from_wrenches[dof, component]
    return matrix


@compiled
def _objective(
    site_jacobian: Floats,
    site_targets: Floats,
    posture_targets: Floats,
    com_target: Floats,
    acceleration_map: Floats,
    passive_accelerations: Floats,
    horizontal_force_map: Floats,
    mass_kg: float,
) -> tuple[Floats, Floats]:
    """Return the QP's Hessian and gradient.

    The objective is the squared norm of `matrix @ variables + offsets`, plus a penalty on the variables. The matrix has
    rows for the sites, then for the posture, and then for the centre of mass.

    Args:
        site_jacobian: The weighted map from generalised accelerations to the sites', (6 * sites, DOFS).
        site_targets: The sites' weighted target accelerations, (6 * sites,).
        posture_targets: The target generalised accelerations, (DOFS,).
        com_target: The target horizontal acceleration of the centre of mass, (2,).
        acceleration_map: The map from the variables to generalised accelerations, (DOFS, variables).
        passive_accelerations: The generalised accelerations when all the variables are zero, (DOFS,).
        horizontal_force_map: The map from the wrenches to the floor's total horizontal force, (2, 12).
        mass_kg: The body's mass.
    """
    first_posture_row = len(site_jacobian)
    first_com_row = first_posture_row + DOFS
    matrix = np.zeros((first_com_row + 2, _VARIABLE_COUNT))
    offsets = np.empty(first_com_row + 2)

    np.dot(site_jacobian, acceleration_map, matrix[:first_posture_row])
    for row, passive in enumerate(site_jacobian @ passive_accelerations):
        offsets[row] = passive - site_targets[row]
    for dof, weight in enumerate(POSTURE_WEIGHTS):
        offsets[first_posture_row + dof] = weight * (passive_accelerations[dof] - posture_targets[dof])
        for variable in range(_VARIABLE_COUNT):
            matrix[first_posture_row + dof, variable] = weight * acceleration_map[dof, variable]
    for axis in range(2):
        offsets[first_com_row + axis] = -BALANCE_WEIGHT * com_target[axis]
        for component in range(_WRENCH_SIZE):
            weighted_force = BALANCE_WEIGHT * horizontal_force_map[axis, component]
            matrix[first_com_row + axis, _TORQUE_COUNT + component] = weighted_force / mass_kg

    hessian = matrix.T @ matrix
    for variable, penalty in enumerate(_REGULARISATION):
        hessian[variable, variable] += penalty
    return hessian, matrix.T @ offsets


@compiled
def _acceleration_bounds(angles_rad: Floats, speeds_rad_s: Floats, passive_accelerations: Floats) -> Floats:
    """Return lower and upper bounds on acceleration, (2, joints), that let each joint stop before its angle limits.

    The bounds apply to the acceleration that the QP's variables cause. So `passive_accelerations`, which the joints
    would have with no torques and no contact, are subtracted.
    """
    bounds = np.empty((2, len(angles_rad)))
    for joint, angle in enumerate(angles_rad):
        min_speed = -_max_approach_speed(angle - _MIN_ANGLES_RAD[joint], _BRAKING_RAD_S2[joint])
        max_speed = _max_approach_speed(_MAX_ANGLES_RAD[joint] - angle, _BRAKING_RAD_S2[joint])
        bounds[0, joint] = (min_speed - speeds_rad_s[joint]) * TICK_HZ - passive_accelerations[joint]
        bounds[1, joint] = (max_speed - speeds_rad_s[joint]) * TICK_HZ - passive_accelerations[joint]
    return bounds


@compiled
def _max_approach_speed(remaining_rad: float, braking_rad_s2: float) -> float:
    """Return the top speed towards a limit from which a joint can brake in time. It is negative past the limit."""
    return min(math.sqrt(2 * braking_rad_s2 * max(remaining_rad, 0.0)), _APPROACH_HZ * remaining_rad)


@compiled
def _wrench_to_world(sole_rotations: Floats, loads: Floats, mass_kg: float) -> Floats:
    """Return the (12, 12) matrix that converts the QP's wrench variables to world axes and SI units.

    The variables are in multiples of the body's weight, and in axes that turn with each sole's yaw. `loads` is the
    fraction of the weight on each foot. A foot with no load is in the air, so its block of the matrix is zero.
    """
    matrix = np.zeros((_WRENCH_SIZE, _WRENCH_SIZE))
    for x in range(0, _WRENCH_SIZE, 3):  # the first row of each force and each torque
        foot = x // 6
        weight_n = mass_kg * GRAVITY_M_S2 * (loads[foot] > 0)
        yaw_rad = math.atan2(sole_rotations[foot, 1, 0], sole_rotations[foot, 0, 0])
        matrix[x, x] = matrix[x + 1, x + 1] = weight_n * math.cos(yaw_rad)
        matrix[x + 1, x] = weight_n * math.sin(yaw_rad)
        matrix[x, x + 1] = -weight_n * math.sin(yaw_rad)
        matrix[x + 2, x + 2] = weight_n
    return matrix


def _wrench_cone(height_m: float) -> Floats:
    """Return a matrix C such that a sole does not slide, tip or twist while `C @ wrench <= 0`."""
    half_length_m, half_width_m = _USABLE_SOLE_FRACTION * height_m * np.array(SOLE_HALF_SIZE)
    # The limit of each component of the wrench, per unit of vertical force, which is component 2
    limits = {
        0: _USABLE_FRICTION,
        1: _USABLE_FRICTION,
        3: half_width_m,
        4: half_length_m,
        5: _MAX_TWIST_LEVER * height_m,
    }
    basis = np.eye(6)
    return np.array([sign * basis[axis] - limit * basis[2] for axis, limit in limits.items() for sign in (1, -1)])
