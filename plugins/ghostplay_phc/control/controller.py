"""The whole-body controller: a quadratic program over joint torques and the floor's push on each sole.

Accelerations follow from those by the equations of motion. Only the joints' limits can conflict, and they are soft.
"""

import math
from typing import NamedTuple

import daqp
import numpy as np
from scipy.linalg import block_diag

from ghostplay import Floats, compiled
from ghostplay_phc.body.anatomy import ARM_REGIONS, JOINTS, REGIONS, SOLE_HALF
from ghostplay_phc.body.mjcf import FRICTION
from ghostplay_phc.body.model import FEET, ROOT_DOFS, Model
from ghostplay_phc.control.aims import Aims
from ghostplay_phc.control.footwork import GRAVITY_M_S2
from ghostplay_phc.control.paths import TICK_HZ
from ghostplay_phc.control.tasks import BALANCE_WEIGHT, EASE_WEIGHTS, wishes
from ghostplay_phc.engines import Posture

_TORQUES, _PUSHES = len(JOINTS), 12
_LOWEST_RAD = np.radians([joint.range_deg[0] + 3 for joint in JOINTS])
_HIGHEST_RAD = np.radians([joint.range_deg[1] - 3 for joint in JOINTS])
_BRAKING_RAD_S2 = np.array([400 if "wrist" in one.name else 150 if "elbow" in one.name else 60 for one in JOINTS])
_APPROACH_HZ = 24
_TORQUE_COSTS, _PUSH_COSTS = np.where(np.isin(REGIONS, ARM_REGIONS), 15.0, 6.0), (3, 3, 1, 30, 30, 30)
_SAFE_SOLE, _SAFE_FRICTION, _SAFE_TWIST = 0.8, 0.6 * FRICTION, 0.02
_MARGIN = 0.08  # of the weight: a standing foot always bears this much, unused
_SOFT, _UNBOUNDED = 8, 1e30  # as DAQP writes them


class Command(NamedTuple):
    torques_nm: Floats
    accelerations: Floats  # (DOFS,), as the model expects them


class Controller:
    """Unknowns are scaled to about 1: a torque by the joint's strength, and a push by the body's weight."""

    def __init__(self, model: Model, strengths_nm: Floats) -> None:
        self._model, self._strengths_nm = model, strengths_nm
        self._costs = np.diag(np.r_[_TORQUE_COSTS, _PUSH_COSTS, _PUSH_COSTS] ** 2)
        cone = _cone(model.build.height_m)
        self._cones = np.hstack([np.zeros((2 * len(cone), _TORQUES)), block_diag(cone, cone)])
        self._senses = np.r_[np.zeros(_TORQUES + len(self._cones)), np.full(_TORQUES, _SOFT)].astype(np.intc)
        self._below_cones, self._above_cones = (
            np.full(len(self._cones), -_UNBOUNDED),
            np.tile(-_MARGIN * np.abs(cone[:, 2]), 2),
        )
        self._multipliers = np.zeros(len(self._senses))

    def command(self, aims: Aims, tick: int, now: Posture, limits_nm: Floats) -> Command:
        """The model stands at the middle of the tick, and `now` is the posture at its start."""
        model, strengths_nm = self._model, self._strengths_nm
        inverse, bias = model.inertia()
        pushes = _sole_axes(model.axes[FEET]) * (
            model.mass_kg * GRAVITY_M_S2 * (aims.footwork.loads[tick] > 0).repeat(6)
        )
        soles = model.jacobians[FEET].reshape(_PUSHES, -1)
        effects = np.concatenate([inverse[:, ROOT_DOFS:] * strengths_nm, inverse @ (soles.T @ pushes)], axis=1)
        passive = -inverse @ bias

        wished = wishes(model, aims, tick)
        on_centre = np.zeros((2, _TORQUES + _PUSHES))
        on_centre[:, _TORQUES:] = (pushes[:2] + pushes[6:8]) / model.mass_kg
        rows = np.concatenate([wished.sites @ effects, EASE_WEIGHTS[:, None] * effects, BALANCE_WEIGHT * on_centre])
        gaps = np.concatenate(
            [
                wished.sites @ passive - wished.of_sites,
                EASE_WEIGHTS * (passive - wished.of_joints),
                -BALANCE_WEIGHT * wished.of_centre,
            ]
        )
        room = _room(now.positions[-_TORQUES:], now.velocities[-_TORQUES:]) - passive[ROOT_DOFS:]
        solution = self._solve(rows, gaps, effects[ROOT_DOFS:], room, limits_nm / strengths_nm)
        return Command(solution[:_TORQUES] * strengths_nm, effects @ solution + passive)

    def _solve(self, rows: Floats, gaps: Floats, effects: Floats, room: Floats, limits: Floats) -> Floats:
        problem = (
            rows.T @ rows + self._costs,
            rows.T @ gaps,
            np.concatenate([self._cones, effects]),
            np.concatenate([limits[1], self._above_cones, room[1]]),
            np.concatenate([limits[0], self._below_cones, room[0]]),
        )
        for start in self._multipliers, np.zeros_like(self._multipliers):
            solution, _, flag, details = daqp.solve(*problem, self._senses.copy(), dual_start=start, rho_soft=1e-3)
            if flag > 0:
                self._multipliers = details["lam"]
                return np.asarray(solution)
        return np.zeros(_TORQUES + _PUSHES)  # limp for one tick


@compiled
def _room(angles: Floats, speeds: Floats) -> Floats:
    """(2, joints): the least and the most acceleration with which each joint can still stop before its limits."""
    room = np.empty((2, len(angles)))
    for joint, angle in enumerate(angles):
        room[0, joint] = (-_fastest(angle - _LOWEST_RAD[joint], _BRAKING_RAD_S2[joint]) - speeds[joint]) * TICK_HZ
        room[1, joint] = (_fastest(_HIGHEST_RAD[joint] - angle, _BRAKING_RAD_S2[joint]) - speeds[joint]) * TICK_HZ
    return room


@compiled
def _fastest(room_rad: float, braking_rad_s2: float) -> float:
    return min(math.sqrt(2 * braking_rad_s2 * max(room_rad, 0.0)), _APPROACH_HZ * room_rad)


@compiled
def _sole_axes(feet: Floats) -> Floats:
    """(12, 12): from a force and a torque along each sole to the same along the room."""
    axes = np.eye(_PUSHES)
    for at in range(0, _PUSHES, 3):
        heading_rad = math.atan2(feet[at // 6, 1, 0], feet[at // 6, 0, 0])
        axes[at, at] = axes[at + 1, at + 1] = math.cos(heading_rad)
        axes[at + 1, at], axes[at, at + 1] = math.sin(heading_rad), -math.sin(heading_rad)
    return axes


def _cone(height_m: float) -> Floats:
    """Rows that a force and a torque must keep at or below zero, for the sole neither to slide, tip nor twist."""
    half_length_m, half_width_m = _SAFE_SOLE * height_m * np.array(SOLE_HALF)
    per_weight = {0: _SAFE_FRICTION, 1: _SAFE_FRICTION, 3: half_width_m, 4: half_length_m, 5: _SAFE_TWIST * height_m}
    units = np.eye(6)
    return np.array([sign * units[axis] - most * units[2] for axis, most in per_weight.items() for sign in (1, -1)])
