"""The kinematics and dynamics of a simulated VR player's body, from which a controller chooses joint torques.

This model always uses MuJoCo, even if another physics engine simulates the body. A segment is one rigid part of the
body. A `Physique` is a person's height, mass and strength, and a `BodyState` is generalised positions and velocities
(MuJoCo's qpos and qvel).
"""

import mujoco
import numpy as np

from ghostplay import Floats
from ghostplay_phc.body.anatomy import JOINTS, SEGMENTS, Physique
from ghostplay_phc.body.mjcf import build_mjcf
from ghostplay_phc.engines import BodyState

# A site is a frame of reference fixed to a segment. The constants below index arrays of sites.
SITES = "headset", "left_grip", "right_grip", "left_sole", "right_sole"
HEAD = 0
HANDS = slice(1, 3)
DEVICES = slice(0, 3)  # the headset and the two VR controllers
FEET = slice(3, 5)

ROOT_DOFS = 6  # the degrees of freedom of the pelvis, which floats freely
DOFS = ROOT_DOFS + len(JOINTS)

# These segments touch the floor only in a fall. A shin starts at the knee.
_UPRIGHT_SEGMENTS = [
    index
    for index, segment in enumerate(SEGMENTS)
    if segment.region in ("trunk", "neck") or segment.name.endswith("shin")
]
# Thresholds for detecting a fall, as fractions of the body's height. COM is the centre of mass.
_MIN_CLEARANCE = 0.09
_MAX_COM_TO_FOOT = 0.3
_IDENTITY = np.eye(DOFS)


class BodyModel:
    """Kinematics and dynamics in the state last given to `set_state`. All vectors are in world axes.

    Attributes:
        site_positions: Shape (sites, 3).
        site_rotations: Rotation matrices, (sites, 3, 3).
        twists: Each site's linear and then angular velocity, (sites, 6).
        jacobians: The map from generalised velocities to twists, (sites, 6, DOFS).
        bias_accelerations: How the twists change when no joint accelerates, (sites, 6).
        com: The position of the centre of mass, (3,).
        com_velocity: Its velocity, (3,).
    """

    def __init__(self, physique: Physique) -> None:
        self.physique = physique
        self.xml = build_mjcf(physique)
        self._model = mujoco.MjModel.from_xml_string(self.xml)
        self._data = mujoco.MjData(self._model)
        self._scratch_data = mujoco.MjData(self._model)
        self._site_ids = np.array([self._model.site(name).id for name in SITES])
        self.mass_kg = float(self._model.body_mass.sum())
        self.jacobians = np.zeros((len(SITES), 6, DOFS))
        self._jacobian_rates = np.zeros_like(self.jacobians)
        # MuJoCo writes each site's linear and angular rows into these views. Making them once saves time.
        self._site_views = [
            (site_id, int(self._model.site_bodyid[site_id]), np.split(jacobian, 2), np.split(rate, 2))
            for site_id, jacobian, rate in zip(
                self._site_ids.tolist(), self.jacobians, self._jacobian_rates, strict=True
            )
        ]

    def set_state(self, state: BodyState) -> None:
        """Recompute the attributes for a state."""
        model = self._model
        data = self._data
        data.qpos, data.qvel = state
        for stage in mujoco.mj_kinematics, mujoco.mj_comPos, mujoco.mj_comVel, mujoco.mj_subtreeVel:
            stage(model, data)
        self.state = state
        self.site_positions: Floats = data.site_xpos[self._site_ids]
        self.site_rotations: Floats = data.site_xmat[self._site_ids].reshape(-1, 3, 3)
        for (site_id, body_id, jacobian, rate), position in zip(self._site_views, self.site_positions, strict=True):
            mujoco.mj_jacSite(model, data, *jacobian, site_id)
            mujoco.mj_jacDot(model, data, *rate, position, body_id)
        self.twists: Floats = self.jacobians @ state.velocities
        self.bias_accelerations: Floats = self._jacobian_rates @ state.velocities
        self.com: Floats = data.subtree_com[1].copy()  # body 0 is the world, and body 1 the pelvis
        self.com_velocity: Floats = data.subtree_linvel[1].copy()

    def extrapolate(
        self, state: BodyState, accelerations: Floats, position_lead_s: float, velocity_lead_s: float
    ) -> BodyState:
        """Predict a state a short time ahead, at constant generalised accelerations.

        Positions advance by `position_lead_s` and velocities by `velocity_lead_s`. The two differ because a physics
        engine's velocities are half a step older than its positions.
        """
        positions = state.positions.copy()
        velocities = state.velocities + velocity_lead_s * accelerations
        mean_velocities = velocities - position_lead_s / 2 * accelerations
        mujoco.mj_integratePos(self._model, positions, mean_velocities, position_lead_s)
        return BodyState(positions, velocities)

    def forward_kinematics(self, positions: Floats) -> tuple[Floats, Floats, Floats]:
        """Compute poses from any generalised positions, without changing the model's state.

        Returns:
            The segments' positions and quaternions, (segments, 7); the positions of the headset and the two VR
            controllers, (3, 3); and the rotation matrices of those three devices, (3, 3, 3).
        """
        data = self._scratch_data
        data.qpos = positions
        mujoco.mj_kinematics(self._model, data)
        device_ids = self._site_ids[DEVICES]
        segment_poses = np.concatenate([data.xpos[1:], data.xquat[1:]], axis=1)
        return segment_poses, data.site_xpos[device_ids], data.site_xmat[device_ids].reshape(-1, 3, 3)

    def compute_dynamics(self) -> tuple[Floats, Floats]:
        """Return the inverse of the mass matrix, and the bias forces: gravitational, Coriolis and centrifugal."""
        inverse_mass = np.empty((DOFS, DOFS))
        bias_forces = np.empty(DOFS)
        mujoco.mj_makeM(self._model, self._data)
        mujoco.mj_factorM(self._model, self._data)
        mujoco.mj_solveM(self._model, self._data, inverse_mass, _IDENTITY)
        mujoco.mj_rne(self._model, self._data, 0, bias_forces)
        return inverse_mass, bias_forces

    @property
    def has_fallen(self) -> bool:
        """Whether a knee, the trunk or the head is near the floor, or the centre of mass is too far from both feet."""
        height_m = self.physique.height_m
        # Halving the headset's height makes it need twice the clearance.
        clearance_m = min(self._data.xpos[1:, 2][_UPRIGHT_SEGMENTS].min(), self.site_positions[HEAD, 2] / 2)
        com_to_foot_m = np.linalg.norm(self.com[:2] - self.site_positions[FEET, :2], axis=1).min()
        is_upright = clearance_m > _MIN_CLEARANCE * height_m and com_to_foot_m < _MAX_COM_TO_FOOT * height_m
        return not is_upright
