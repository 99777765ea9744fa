"""The body as the controller knows it, whichever engine moves it."""

import mujoco
import numpy as np

from ghostplay import Floats
from ghostplay_phc.body.anatomy import JOINTS, SEGMENTS, Build
from ghostplay_phc.body.mjcf import mjcf
from ghostplay_phc.engines import Posture

SITES = "headset", "left_grip", "right_grip", "left_sole", "right_sole"
HEAD, HANDS, DEVICES, FEET = 0, slice(1, 3), slice(0, 3), slice(3, 5)
ROOT_DOFS = 6
DOFS = ROOT_DOFS + len(JOINTS)

_OFF_THE_FLOOR = [
    number for number, one in enumerate(SEGMENTS) if one.region in ("trunk", "neck") or one.name.endswith("shin")
]
_FALLEN_BELOW, _FALLEN_BEYOND = 0.09, 0.3  # of the height
_IDENTITY = np.eye(DOFS)


class Model:
    """Kinematics and dynamics at the posture last given to `take`. A twist is a velocity, then an angular one."""

    def __init__(self, build: Build) -> None:
        self.build, self.xml = build, mjcf(build)
        self._model = mujoco.MjModel.from_xml_string(self.xml)
        self._data, self._spare = mujoco.MjData(self._model), mujoco.MjData(self._model)
        self._sites = np.array([self._model.site(name).id for name in SITES])
        self.mass_kg = float(self._model.body_mass.sum())
        self.jacobians, self._rates = np.zeros((2, len(SITES), 6, DOFS))
        # The views that MuJoCo writes each site's rows into, made once.
        self._outputs = [
            (site, int(self._model.site_bodyid[site]), np.split(jacobian, 2), np.split(rate, 2))
            for site, jacobian, rate in zip(self._sites.tolist(), self.jacobians, self._rates, strict=True)
        ]

    def take(self, posture: Posture) -> None:
        model, data = self._model, self._data
        data.qpos, data.qvel = posture
        for stage in mujoco.mj_kinematics, mujoco.mj_comPos, mujoco.mj_comVel, mujoco.mj_subtreeVel:
            stage(model, data)
        self.posture = posture
        self.places: Floats = data.site_xpos[self._sites]  # (sites, 3)
        self.axes: Floats = data.site_xmat[self._sites].reshape(-1, 3, 3)  # each site's axes as columns
        for (site, body, jacobian, rate), place in zip(self._outputs, self.places, strict=True):
            mujoco.mj_jacSite(model, data, *jacobian, site)
            mujoco.mj_jacDot(model, data, *rate, place, body)
        self.twists: Floats = self.jacobians @ posture.velocities  # (sites, 6)
        self.drifts: Floats = self._rates @ posture.velocities  # how twists change when no joint accelerates
        self.centre: Floats = data.subtree_com[1].copy()
        self.centre_velocity: Floats = data.subtree_linvel[1].copy()

    def later(self, posture: Posture, accelerations: Floats, by_s: float, speeds_by_s: float) -> Posture:
        """Foresee a posture, with its velocities further ahead than its positions."""
        positions, velocities = posture.positions.copy(), posture.velocities + speeds_by_s * accelerations
        mujoco.mj_integratePos(self._model, positions, velocities - by_s / 2 * accelerations, by_s)
        return Posture(positions, velocities)

    def poses(self, positions: Floats) -> tuple[Floats, Floats, Floats]:
        """For any positions: each segment's pose, (segments, 7), and the devices' places and axes."""
        data = self._spare
        data.qpos = positions
        mujoco.mj_kinematics(self._model, data)
        devices = self._sites[DEVICES]
        segments = np.concatenate([data.xpos[1:], data.xquat[1:]], axis=1)
        return segments, data.site_xpos[devices], data.site_xmat[devices].reshape(-1, 3, 3)

    def inertia(self) -> tuple[Floats, Floats]:
        """The inverse of the mass matrix, and the forces that gravity and velocity ask for."""
        model, data, inverse, bias = self._model, self._data, np.empty((DOFS, DOFS)), np.empty(DOFS)
        mujoco.mj_makeM(model, data)
        mujoco.mj_factorM(model, data)
        mujoco.mj_solveM(model, data, inverse, _IDENTITY)
        mujoco.mj_rne(model, data, 0, bias)
        return inverse, bias

    @property
    def has_fallen(self) -> bool:
        """Whether a knee, the trunk or the head is at the floor, or the weight is past any foot's saving."""
        lowest_m = min(self._data.xpos[1:, 2][_OFF_THE_FLOOR].min(), self.places[HEAD, 2] / 2)
        beyond_m = np.linalg.norm(self.centre[:2] - self.places[FEET, :2], axis=1).min()
        return not (lowest_m > _FALLEN_BELOW * self.build.height_m and beyond_m < _FALLEN_BEYOND * self.build.height_m)
