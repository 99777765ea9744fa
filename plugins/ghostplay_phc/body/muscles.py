"""Torque limits, fatigue and energy use of the muscles of a simulated human body.

Each joint is a hinge with two muscles, one for each direction. A muscle's torque falls linearly with the speed at which
it shortens. Fatigue follows the three-compartment model, in which a muscle's motor units are resting, active or
fatigued. The rates are from Frey-Law et al. (2012), and the faster recovery at rest from Looft et al. (2018). The
tendons' stretch is from Hof (1998).
"""

import numpy as np

from ghostplay import Floats, Table, compiled
from ghostplay_phc.body.anatomy import JOINT_REGIONS, JOINTS, SEGMENTS, SIDES, Physique

# For each region of the body: the joint speed at which a shortening muscle has no force left (rad/s), the rate of
# fatigue (1/s), and the rate of recovery (1/s). "girdle" is the shoulder girdle.
_PARAMETERS_BY_REGION = {
    "trunk": (12, 0.00755, 0.00075),
    "neck": (12, 0.00755, 0.00075),
    "girdle": (25, 0.00755, 0.00075),
    "shoulder": (25, 0.0182, 0.00168),
    "elbow": (30, 0.00912, 0.00094),
    "wrist": (50, 0.01227, 0.00134),
    "hip": (18, 0.0097, 0.00091),
    "knee": (18, 0.015, 0.00149),
    "ankle": (18, 0.00589, 0.00058),
}
_PARAMETERS = np.array([_PARAMETERS_BY_REGION[region] for region in JOINT_REGIONS])
_MAX_SPEED_RAD_S, _FATIGUE_HZ, _RECOVERY_HZ = np.ascontiguousarray(_PARAMETERS.T)

_SIGNS = np.array([-1, 1])  # of the torque in each direction
# Each muscle's strength as a fraction of its joint's maximum torque, (directions, joints)
_TORQUE_FRACTIONS = np.array([joint.torque_fractions for joint in JOINTS], float).T
_RECRUITMENT_HZ = 10  # how fast the active fraction of a muscle approaches the fraction that its torque needs
_RESTING_LOAD = 0.02  # below this fraction of its maximum torque, a muscle is at rest
_RESTING_RECOVERY_FACTOR = 15  # recovery is this many times faster at rest

# Mechanical work per unit of metabolic energy
_SHORTENING_EFFICIENCY = 0.25
_LENGTHENING_EFFICIENCY = 1.2
_TENDON_STRETCH_RAD = 0.3  # under the joint's maximum torque
_STANDING_W_PER_KG = 1.5  # the metabolic rate of standing still
_J_PER_KCAL = 4184
# The hinges of a ball joint can work against each other when its muscles do not, so work is summed by segment
# (a rigid part of the body, such as the upper arm).
_SEGMENT_OF_JOINT = np.array([index for index, segment in enumerate(SEGMENTS) for _ in segment.joints])

# For each side, a mask of the joints of that arm
ARM_MASKS = {
    side: np.isin(JOINT_REGIONS, ("shoulder", "elbow", "wrist")) & [joint.name.startswith(side) for joint in JOINTS]
    for side in SIDES
}


class Muscles:
    """The state of two muscles at each hinge, one for each direction.

    Attributes:
        max_torques_nm: Each joint's maximum torque when it is rested and still, (joints,).
        active: The fraction of each muscle's motor units that are working, (directions, joints).
        fatigued: The fraction that are fatigued. The others are at rest.
    """

    def __init__(self, physique: Physique) -> None:
        self.max_torques_nm = np.array([joint.torque_nm for joint in JOINTS]) * physique.torque_factor
        self.active = np.zeros((len(_SIGNS), len(JOINTS)))
        self.fatigued = np.zeros_like(self.active)
        self._tendon_energy_j = np.zeros(len(SEGMENTS))
        self._standing_w = _STANDING_W_PER_KG * physique.mass_kg
        self._work_j = 0.0
        self._energy_j = 0.0

    def torque_limits_nm(self, speeds_rad_s: Floats) -> Floats:
        """Return the minimum and maximum torques at these joint speeds, (2, joints).

        Fatigue weakens both directions. Speed weakens only the muscle that drives the motion, not the one that brakes.
        """
        return _torque_limits_nm(speeds_rad_s, self.max_torques_nm, self.fatigued)

    def exert(self, torques_nm: Floats, angle_changes_rad: Floats, duration_s: float) -> None:
        """Add the work, energy and fatigue of a few physics steps. Both arrays are (steps, joints)."""
        work_j, energy_j = _account_for_work(torques_nm, angle_changes_rad, self.max_torques_nm, self._tendon_energy_j)
        self._work_j += work_j
        self._energy_j += energy_j + self._standing_w * duration_s
        _update_fatigue(torques_nm, self.max_torques_nm, duration_s, self.active, self.fatigued)

    @property
    def effort(self) -> dict[str, float]:
        """The work and calories so far, and the fatigue of each arm's most tired muscle."""
        effort = {"work_kj": self._work_j / 1000, "calories_kcal": self._energy_j / _J_PER_KCAL}
        for side, mask in ARM_MASKS.items():
            effort[f"{side}_arm_fatigue_percent"] = 100 * _max_fatigue(self.fatigued, mask)
        return effort


@compiled
def _max_fatigue(fatigued: Floats, joint_mask: Table) -> float:
    """Return the largest fatigued fraction among the muscles of the joints in the mask."""
    highest = 0.0
    for joint in range(len(joint_mask)):
        highest = max(highest, joint_mask[joint] * max(fatigued[0, joint], fatigued[1, joint]))
    return highest


@compiled
def _torque_limits_nm(speeds_rad_s: Floats, max_torques_nm: Floats, fatigued: Floats) -> Floats:
    """Return the minimum and maximum torques, (2, joints), after weakening by fatigue and by shortening speed."""
    limits_nm = np.empty(fatigued.shape)
    for direction, sign in enumerate(_SIGNS):
        for joint, speed in enumerate(speeds_rad_s):
            speed_factor = min(max(1 - sign * speed / _MAX_SPEED_RAD_S[joint], 0.0), 1.0)
            rested_nm = _TORQUE_FRACTIONS[direction, joint] * max_torques_nm[joint]
            available_nm = rested_nm * (1 - fatigued[direction, joint])
            limits_nm[direction, joint] = sign * available_nm * speed_factor
    return limits_nm


@compiled
def _account_for_work(
    torques_nm: Floats, angle_changes_rad: Floats, max_torques_nm: Floats, tendon_energy_j: Floats
) -> tuple[float, float]:
    """Return (positive mechanical work, metabolic cost) in joules, for a few physics steps.

    Each body segment has one tendon, a spring in series with its muscles. When the segment brakes, the tendon stores
    that work, up to a capacity that grows with the torque. The tendon gives the energy back when the segment next
    drives. Only the work that is left for the muscles has a metabolic cost.

    Args:
        torques_nm: The joint torques, (steps, joints).
        angle_changes_rad: How far each joint turned, (steps, joints).
        max_torques_nm: Each joint's maximum torque, (joints,).
        tendon_energy_j: The energy in each segment's tendon, (segments,). It is updated in place.
    """
    segment_work_j = np.zeros(len(tendon_energy_j))
    capacity_j = np.zeros(len(tendon_energy_j))
    for joint, segment in enumerate(_SEGMENT_OF_JOINT):
        for step in range(len(torques_nm)):
            segment_work_j[segment] += torques_nm[step, joint] * angle_changes_rad[step, joint]
        capacity_j[segment] += torques_nm[:, joint].mean() ** 2 * _TENDON_STRETCH_RAD / max_torques_nm[joint] / 2

    positive_work_j = 0.0
    cost_j = 0.0
    for segment, work_j in enumerate(segment_work_j):
        stored_j = min(max(tendon_energy_j[segment] - work_j, 0.0), capacity_j[segment])
        muscle_work_j = work_j + stored_j - tendon_energy_j[segment]
        tendon_energy_j[segment] = stored_j
        positive_work_j += max(work_j, 0.0)
        if muscle_work_j > 0:
            cost_j += muscle_work_j / _SHORTENING_EFFICIENCY
        else:
            cost_j += -muscle_work_j / _LENGTHENING_EFFICIENCY
    return positive_work_j, cost_j


@compiled
def _update_fatigue(
    torques_nm: Floats, max_torques_nm: Floats, duration_s: float, active: Floats, fatigued: Floats
) -> None:
    """Advance `active` and `fatigued` in place, by one Euler step of the three-compartment model."""
    for direction, sign in enumerate(_SIGNS):
        for joint in range(len(max_torques_nm)):
            rested_nm = _TORQUE_FRACTIONS[direction, joint] * max_torques_nm[joint]
            load = max(sign * torques_nm[:, joint].mean(), 0.0) / rested_nm
            recruitment = _RECRUITMENT_HZ * (min(load, 1 - fatigued[direction, joint]) - active[direction, joint])
            fatigue = _FATIGUE_HZ[joint] * active[direction, joint]
            recovery_factor = _RESTING_RECOVERY_FACTOR if load < _RESTING_LOAD else 1
            recovery = _RECOVERY_HZ[joint] * recovery_factor * fatigued[direction, joint]
            active[direction, joint] += duration_s * (recruitment - fatigue)
            fatigued[direction, joint] += duration_s * (fatigue - recovery)
