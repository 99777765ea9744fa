"""A body in its engine, following its aims one tick at a time."""

import numpy as np

from ghostplay import Floats, compiled
from ghostplay_phc.body.anatomy import ARM_REGIONS, JOINTS, REGIONS
from ghostplay_phc.body.mjcf import STEP_HZ
from ghostplay_phc.body.model import DOFS, FEET, ROOT_DOFS, Model
from ghostplay_phc.body.muscles import Muscles
from ghostplay_phc.control.aims import Aims
from ghostplay_phc.control.controller import Command, Controller
from ghostplay_phc.control.paths import MIDDLE_S, SPEED_LAG_S, STEPS, TICK_HZ
from ghostplay_phc.control.sites import turns_to
from ghostplay_phc.control.standing import standing
from ghostplay_phc.engines import Engine, Posture

_HINGES = slice(-len(JOINTS), None)
_FORESEEN = np.r_[np.zeros(ROOT_DOFS), np.isin(REGIONS, ARM_REGIONS)]  # the floor makes the others' hard to foresee
_STIFFNESS_PER_RAD, _DAMPING_S = 1.0, 0.002  # of the PD servos, as shares of a joint's strength
_SPENT = 0.98  # the share of its limit from which a muscle has nothing more to give
_SLIP_M, _TWIST_RAD, _NOTICE_TICKS = 0.05, 0.4, TICK_HZ


class Performer:
    """`posture` is the body's now, and `model` stands where the body will be in the middle of the next tick."""

    posture: Posture

    def __init__(self, model: Model, engine: Engine, aims: Aims) -> None:
        self.model, self.aims, self.muscles = model, aims, Muscles(model.build)
        self.tick = self._checks_feet_in = 0
        self.torques_nm: Floats = np.zeros(len(JOINTS))
        self.is_spent = np.zeros(len(JOINTS), bool)
        self._engine, self._controller = engine, Controller(model, self.muscles.fresh_nm)

    def stand(self) -> None:
        """Put the body on its feet."""
        self.posture = standing(self.model, self.aims, self.tick)
        self._engine.place(*self.posture)
        self.model.take(self.posture)

    def follow(self, shifts_rad: Floats | float = 0.0) -> None:
        """Play one tick. A policy shifts the joint targets that the controller sets."""
        self._checks_feet_in -= 1
        if self._checks_feet_in <= 0:
            self._check_feet()
        limits_nm = self.muscles.limits_nm(self.posture.velocities[_HINGES])
        self._drive(self._controller.command(self.aims, self.tick, self.posture, limits_nm), shifts_rad, limits_nm)

    def lie(self) -> None:
        """Play one tick with no will of its own."""
        self._drive(
            Command(np.zeros(len(JOINTS)), np.zeros(DOFS)),
            0.0,
            self.muscles.limits_nm(self.posture.velocities[_HINGES]),
        )

    def _check_feet(self) -> None:
        """Hard swings make the feet slip and twist a little, which adds up. A step puts them back."""
        model, paths = self.model, self.aims.sites
        off_m = np.linalg.norm(paths.places[self.tick, FEET] - model.places[FEET], axis=1).max()
        twist = np.abs(turns_to(paths.axes[self.tick, FEET], model.axes[FEET])[:, 2]).max()
        has_slipped = self.aims.footwork.loads[self.tick].all() and (off_m > _SLIP_M or twist > _TWIST_RAD)
        if has_slipped:
            self.aims = self.aims.with_shuffle(self.tick + _NOTICE_TICKS, model.build)
        self._checks_feet_in = _NOTICE_TICKS * (3 if has_slipped else 1)

    def _drive(self, command: Command, shifts_rad: Floats | float, limits_nm: Floats) -> None:
        """PD servos hold each joint to the path that the controller expects, on top of its torques."""
        positions, velocities = self.posture
        path = np.array([positions[_HINGES] + shifts_rad, velocities[_HINGES], command.accelerations[_HINGES]])
        torques_nm, angles = np.empty((STEPS, len(JOINTS))), np.empty((STEPS + 1, len(JOINTS)))
        angles[0], fresh_nm = positions[_HINGES], self.muscles.fresh_nm
        for step in range(STEPS):
            torques_nm[step] = _servo(path, angles[step], velocities[_HINGES], command.torques_nm, fresh_nm, limits_nm)
            positions, velocities = self._engine.step(torques_nm[step])
            angles[step + 1] = positions[_HINGES]
        self.muscles.exert(torques_nm, angles[1:] - angles[:-1], 1 / TICK_HZ)
        self.posture = Posture(positions, velocities)
        self.model.take(self.model.later(self.posture, _FORESEEN * command.accelerations, MIDDLE_S, SPEED_LAG_S))
        least_nm, most_nm = _SPENT * limits_nm
        self.is_spent = (command.torques_nm <= least_nm) | (command.torques_nm >= most_nm)
        self.torques_nm, self.tick = torques_nm[-1], self.tick + 1


@compiled
def _servo(
    path: Floats, angles: Floats, speeds: Floats, wanted_nm: Floats, fresh_nm: Floats, limits_nm: Floats
) -> Floats:
    """One step's torques. `path` has the expected angles, speeds and accelerations, and is moved on by the step."""
    torques_nm, (targets, target_speeds, accelerations) = np.empty(len(angles)), path
    for joint in range(len(angles)):
        pull = _STIFFNESS_PER_RAD * (targets[joint] - angles[joint]) + _DAMPING_S * (
            target_speeds[joint] - speeds[joint]
        )
        torques_nm[joint] = min(
            max(wanted_nm[joint] + fresh_nm[joint] * pull, limits_nm[0, joint]), limits_nm[1, joint]
        )
        target_speeds[joint] += accelerations[joint] / STEP_HZ
        targets[joint] += target_speeds[joint] / STEP_HZ
    return torques_nm
