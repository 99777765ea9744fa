"""How much torque each joint has at its speed and in its fatigue, and what using it costs."""

import numpy as np
from attrs import frozen

from ghostplay import Floats
from ghostplay_phc.body.anatomy import JOINTS, REGIONS, SEGMENTS, SIDES, Build


@frozen
class _Region:
    fastest_rad_s: float  # where a shortening muscle has no force left
    fatigue_hz: float
    recovery_hz: float


_BY_REGION = {
    "trunk": _Region(12, 0.00755, 0.00075),
    "neck": _Region(12, 0.00755, 0.00075),
    "girdle": _Region(25, 0.00755, 0.00075),
    "shoulder": _Region(25, 0.0182, 0.00168),
    "elbow": _Region(30, 0.00912, 0.00094),
    "wrist": _Region(50, 0.0098, 0.00064),
    "leg": _Region(18, 0.015, 0.00149),
}
_FASTEST_RAD_S, _FATIGUE_HZ, _RECOVERY_HZ = (
    np.array([getattr(_BY_REGION[region], name) for region in REGIONS])
    for name in ("fastest_rad_s", "fatigue_hz", "recovery_hz")
)
_WAYS = np.array([[-1], [1]])
_RECRUITING_HZ = 10
_RESTING_LOAD, _RESTING_RECOVERY = 0.02, 15  # a muscle at rest recovers this many times as fast
_SHORTENING_EFFICIENCY, _LENGTHENING_EFFICIENCY = 0.25, 1.2
_ARM = "shoulder", "elbow", "wrist"
_STANDING_W_KG, _J_KCAL = 1.5, 4184
# The hinges of one ball joint work against each other without its muscles doing so, so their work is summed.
_SAME_JOINT = np.array([[hinge in one.joints for one in SEGMENTS] for hinge in JOINTS], float)

ARMS = {side: np.isin(REGIONS, _ARM) & [one.name.startswith(side) for one in JOINTS] for side in SIDES}


class Muscles:
    """A hinge has a muscle for each way. Its motor units are active, fatigued or at rest: the three compartments."""

    def __init__(self, build: Build) -> None:
        self.fresh_nm = np.array([joint.torque_nm for joint in JOINTS]) * build.torque_factor
        self.active, self.fatigued = np.zeros((2, len(_WAYS), len(JOINTS)))
        self._standing_w = _STANDING_W_KG * build.mass_kg
        self._work_j = self._energy_j = 0.0

    def limits_nm(self, speeds: Floats) -> Floats:
        """(2, joints): the least and the most torque. Speed costs a muscle nothing while it brakes."""
        unhurried = np.minimum(np.maximum(1 - _WAYS * speeds / _FASTEST_RAD_S, 0), 1)
        return np.asarray(_WAYS * self.fresh_nm * (1 - self.fatigued) * unhurried)

    def exert(self, torques_nm: Floats, turns_rad: Floats, duration_s: float) -> None:
        """Account for a few steps of physics; both arrays are (steps, joints)."""
        works_j = (torques_nm * turns_rad).sum(axis=0) @ _SAME_JOINT
        done_j, absorbed_j = float(np.maximum(works_j, 0).sum()), float(-np.minimum(works_j, 0).sum())
        self._work_j += done_j
        self._energy_j += done_j / _SHORTENING_EFFICIENCY + absorbed_j / _LENGTHENING_EFFICIENCY
        self._energy_j += self._standing_w * duration_s

        load = np.maximum(_WAYS * torques_nm.mean(axis=0), 0) / self.fresh_nm
        recruited = _RECRUITING_HZ * (np.minimum(load, 1 - self.fatigued) - self.active)
        tiring = _FATIGUE_HZ * self.active
        recovering = _RECOVERY_HZ * np.where(load < _RESTING_LOAD, _RESTING_RECOVERY, 1) * self.fatigued
        self.active += duration_s * (recruited - tiring)
        self.fatigued += duration_s * (tiring - recovering)

    @property
    def effort(self) -> dict[str, float]:
        """So far. An arm is as tired as its most tired muscle."""
        arms = {f"{side}_arm_fatigue_percent": 100 * float(self.fatigued[:, arm].max()) for side, arm in ARMS.items()}
        return {"work_kj": self._work_j / 1000, "calories_kcal": self._energy_j / _J_KCAL, **arms}
