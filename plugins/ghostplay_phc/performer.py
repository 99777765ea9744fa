"""A body in its engine, following its aims one tick at a time."""

import numpy as np

from ghostplay import Floats
from ghostplay_phc.body.anatomy import JOINTS
from ghostplay_phc.body.mjcf import STEP_HZ
from ghostplay_phc.body.model import FEET, Model
from ghostplay_phc.body.muscles import Muscles
from ghostplay_phc.control.aims import Aims
from ghostplay_phc.control.controller import Command, Controller
from ghostplay_phc.control.paths import TICK_HZ
from ghostplay_phc.control.standing import standing
from ghostplay_phc.control.tasks import turns_to
from ghostplay_phc.engines import Engine, Posture

_STEPS, _HINGES = STEP_HZ // TICK_HZ, slice(-len(JOINTS), None)
_STIFFNESS_PER_RAD, _DAMPING_S = 1.0, 0.002  # of the PD servos, as shares of a joint's strength
_SPENT = 0.98  # the share of its limit from which a muscle has nothing more to give
_SLIP_M, _TWIST_RAD, _NOTICE_TICKS = 0.05, 0.4, TICK_HZ


class Performer:
    def __init__(self, model: Model, engine: Engine, aims: Aims) -> None:
        self.model, self.aims, self.muscles = model, aims, Muscles(model.build)
        self.tick = self._checks_feet_at = 0
        self.torques_nm: Floats = np.zeros(len(JOINTS))
        self.is_spent = np.zeros(len(JOINTS), bool)
        self._engine, self._controller = engine, Controller(model, self.muscles)

    def stand(self) -> None:
        """Put the body on its feet."""
        posture = standing(self.model, self.aims, self.tick)
        self._engine.place(*posture)
        self.model.take(posture)

    def follow(self, shifts_rad: Floats | float = 0.0) -> None:
        """Play one tick. A policy shifts the joint targets that the controller sets."""
        if self.tick >= self._checks_feet_at:
            self._check_feet()
        self._drive(self._controller.command(self.aims, self.tick), shifts_rad)

    def lie(self) -> None:
        """Play one tick with no will of its own."""
        self._drive(Command(np.zeros(len(JOINTS)), np.zeros(len(JOINTS))), 0.0)

    def _check_feet(self) -> None:
        """Hard swings make the feet slip and twist a little, which adds up. A step puts them back."""
        model, paths = self.model, self.aims.sites
        off_m = np.linalg.norm(paths.places[self.tick, FEET] - model.places[FEET], axis=1).max()
        twist = np.abs(turns_to(paths.axes[self.tick, FEET], model.axes[FEET])[:, 2]).max()
        has_slipped = self.aims.footwork.loads[self.tick].all() and (off_m > _SLIP_M or twist > _TWIST_RAD)
        if has_slipped:
            self.aims = self.aims.with_shuffle(self.tick + _NOTICE_TICKS, model.build)
        self._checks_feet_at = self.tick + _NOTICE_TICKS * (3 if has_slipped else 1)

    def _drive(self, command: Command, shifts_rad: Floats | float) -> None:
        """PD servos hold each joint to the path that the controller expects, on top of its torques."""
        posture = self.model.posture
        angles, speeds = posture.positions[_HINGES], posture.velocities[_HINGES]
        least_nm, most_nm = self.muscles.limits_nm(speeds)
        target, target_speeds = angles + shifts_rad, speeds
        torques_nm, turns_rad = np.empty((2, _STEPS, len(JOINTS)))
        for step in range(_STEPS):
            servo = _STIFFNESS_PER_RAD * (target - angles) + _DAMPING_S * (target_speeds - speeds)
            wanted_nm = command.torques_nm + self.muscles.fresh_nm * servo
            torques_nm[step] = np.minimum(np.maximum(wanted_nm, least_nm), most_nm)
            posture = Posture(*self._engine.step(torques_nm[step]))
            turns_rad[step] = posture.positions[_HINGES] - angles
            angles, speeds = posture.positions[_HINGES], posture.velocities[_HINGES]
            target_speeds = target_speeds + command.accelerations / STEP_HZ
            target = target + target_speeds / STEP_HZ
        self.muscles.exert(torques_nm, turns_rad, 1 / TICK_HZ)
        self.model.take(posture)
        self.is_spent = (command.torques_nm <= _SPENT * least_nm) | (command.torques_nm >= _SPENT * most_nm)
        self.torques_nm, self.tick = torques_nm[-1], self.tick + 1
