"""The whole-body controller: a quadratic program over joint torques and the floor's push on each sole.

Accelerations follow from those by the equations of motion. Only the joints' limits can conflict, and they are soft.
"""

import math
from typing import NamedTuple

import daqp
import numpy as np
from scipy.linalg import block_diag

from ghostplay import Floats
from ghostplay_phc.body.anatomy import JOINTS, SOLE_HALF
from ghostplay_phc.body.mjcf import FRICTION
from ghostplay_phc.body.model import FEET, ROOT_DOFS, Model
from ghostplay_phc.body.muscles import Muscles
from ghostplay_phc.control.aims import Aims
from ghostplay_phc.control.footwork import GRAVITY_M_S2
from ghostplay_phc.control.paths import TICK_HZ
from ghostplay_phc.control.tasks import BALANCE_WEIGHT, EASE_WEIGHTS, wishes

_TORQUES, _PUSHES = len(JOINTS), 12
_LOWEST_RAD, _HIGHEST_RAD = np.radians([joint.range_deg for joint in JOINTS]).T + np.radians([[3], [-3]])
_BRAKING_RAD_S2 = np.array([400 if "wrist" in one.name else 150 if "elbow" in one.name else 60 for one in JOINTS])
_APPROACH_HZ = 25
_TORQUE_COST, _PUSH_COSTS = 6.0, (3, 3, 1, 30, 30, 30)
_SAFE_SOLE, _SAFE_FRICTION, _SAFE_TWIST = 0.8, 0.6 * FRICTION, 0.02
_MARGIN = 0.08  # of the weight: a standing foot always bears this much, unused
_SOFT, _UNBOUNDED = 8, 1e30  # as DAQP writes them


class Command(NamedTuple):
    torques_nm: Floats
    accelerations: Floats  # of the joints, as the model expects them


class Controller:
    """Unknowns are scaled to about 1: a torque by the joint's strength, and a push by the body's weight."""

    def __init__(self, model: Model, muscles: Muscles) -> None:
        self._model, self._muscles = model, muscles
        self._costs = np.diag(np.r_[np.full(_TORQUES, _TORQUE_COST), _PUSH_COSTS, _PUSH_COSTS] ** 2)
        cone = _cone(model.build.height_m)
        self._cones = np.hstack([np.zeros((2 * len(cone), _TORQUES)), block_diag(cone, cone)])
        self._senses = np.r_[np.zeros(_TORQUES + len(self._cones)), np.full(_TORQUES, _SOFT)].astype(np.intc)
        self._below_cones, self._above_cones = (
            np.full(len(self._cones), -_UNBOUNDED),
            np.tile(-_MARGIN * np.abs(cone[:, 2]), 2),
        )
        self._multipliers = np.zeros(len(self._senses))

    def command(self, aims: Aims, tick: int) -> Command:
        model, strengths_nm = self._model, self._muscles.fresh_nm
        inverse, bias = model.inertia()
        pushes = _sole_axes(model.axes[FEET]) * (
            model.mass_kg * GRAVITY_M_S2 * (aims.footwork.loads[tick] > 0).repeat(6)
        )
        soles = model.jacobians[FEET].reshape(_PUSHES, -1)
        effects = np.hstack([inverse[:, ROOT_DOFS:] * strengths_nm, inverse @ (soles.T @ pushes)])  # (DOFS, unknowns)
        passive = -inverse @ bias

        wished = wishes(model, aims, tick)
        on_centre = np.hstack([np.zeros((2, _TORQUES)), (pushes[:2] + pushes[6:8]) / model.mass_kg])
        rows = np.vstack([wished.sites @ effects, EASE_WEIGHTS[:, None] * effects, BALANCE_WEIGHT * on_centre])
        gaps = np.concatenate(
            [
                wished.sites @ passive - wished.of_sites,
                EASE_WEIGHTS * (passive - wished.of_joints),
                -BALANCE_WEIGHT * wished.of_centre,
            ]
        )
        solution = self._solve(rows, gaps, effects[ROOT_DOFS:], passive[ROOT_DOFS:])
        return Command(solution[:_TORQUES] * strengths_nm, (effects @ solution + passive)[ROOT_DOFS:])

    def _solve(self, rows: Floats, gaps: Floats, effects: Floats, passive: Floats) -> Floats:
        angles, speeds = self._model.posture.positions[-_TORQUES:], self._model.posture.velocities[-_TORQUES:]
        least_nm, most_nm = self._muscles.limits_nm(speeds)
        lowest = -_allowed(angles - _LOWEST_RAD, -speeds) - passive
        highest = _allowed(_HIGHEST_RAD - angles, speeds) - passive
        problem = (
            rows.T @ rows + self._costs,
            rows.T @ gaps,
            np.vstack([self._cones, effects]),
            np.concatenate([most_nm / self._muscles.fresh_nm, self._above_cones, highest]),
            np.concatenate([least_nm / self._muscles.fresh_nm, self._below_cones, lowest]),
        )
        for start in self._multipliers, np.zeros_like(self._multipliers):
            solution, _, flag, details = daqp.solve(*problem, self._senses.copy(), dual_start=start, rho_soft=1e-3)
            if flag > 0:
                self._multipliers = details["lam"]
                return np.asarray(solution)
        return np.zeros(_TORQUES + _PUSHES)  # limp for one tick


def _allowed(room_rad: Floats, speeds: Floats) -> Floats:
    """The most acceleration towards a joint's limit that still lets it stop in time."""
    fastest = np.minimum(np.sqrt(2 * _BRAKING_RAD_S2 * np.maximum(room_rad, 0)), _APPROACH_HZ * room_rad)
    return np.asarray((fastest - speeds) * TICK_HZ / 2)


def _sole_axes(feet: Floats) -> Floats:
    """(12, 12): from a force and a torque along each sole to the same along the room."""
    axes = np.eye(_PUSHES)
    for foot, (x, y) in enumerate(feet[:, :2, 0].tolist()):
        size = math.hypot(x, y) or 1.0
        for at in 6 * foot, 6 * foot + 3:
            axes[at : at + 2, at : at + 2] = (x / size, -y / size), (y / size, x / size)
    return axes


def _cone(height_m: float) -> Floats:
    """Rows that a force and a torque must keep at or below zero, for the sole neither to slide, tip nor twist."""
    half_length_m, half_width_m = _SAFE_SOLE * height_m * np.array(SOLE_HALF)
    per_weight = {0: _SAFE_FRICTION, 1: _SAFE_FRICTION, 3: half_width_m, 4: half_length_m, 5: _SAFE_TWIST * height_m}
    units = np.eye(6)
    return np.array([sign * units[axis] - most * units[2] for axis, most in per_weight.items() for sign in (1, -1)])
