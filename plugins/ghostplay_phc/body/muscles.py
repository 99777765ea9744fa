"""How much torque each joint has at its speed and in its fatigue, and what using it costs."""

import numpy as np

from ghostplay import Floats, Table, compiled
from ghostplay_phc.body.anatomy import JOINTS, REGIONS, SEGMENTS, SIDES, Build

# The speed at which a shortening muscle has no force left, and the rates of fatigue and of recovery
_BY_REGION = {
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
_FASTEST_RAD_S, _FATIGUE_HZ, _RECOVERY_HZ = np.array([_BY_REGION[region] for region in REGIONS]).T.copy()
_WAYS = np.array([[-1], [1]])
_SHARES = np.array([joint.shares for joint in JOINTS], float).T  # (ways, joints)
_RECRUITING_HZ = 10
_RESTING_LOAD, _RESTING_RECOVERY = 0.02, 15  # a muscle at rest recovers this many times as fast
_SHORTENING_EFFICIENCY, _LENGTHENING_EFFICIENCY = 0.25, 1.2
_TENDON_RAD = 0.3  # how far a joint's tendons stretch under its full torque
_ARM = "shoulder", "elbow", "wrist"
_STANDING_W_KG, _J_KCAL = 1.5, 4184
# The hinges of one ball joint work against each other without its muscles doing so, so their work is summed.
_SEGMENT_OF = np.array([number for number, segment in enumerate(SEGMENTS) for _ in segment.joints])

ARMS = {side: np.isin(REGIONS, _ARM) & [one.name.startswith(side) for one in JOINTS] for side in SIDES}


class Muscles:
    """A hinge has a muscle for each way. Its motor units are active, fatigued or at rest: the three compartments."""

    def __init__(self, build: Build) -> None:
        self.fresh_nm = np.array([joint.torque_nm for joint in JOINTS]) * build.torque_factor
        self.active, self.fatigued = np.zeros((2, len(_WAYS), len(JOINTS)))
        self._stored_j = np.zeros(len(SEGMENTS))
        self._standing_w = _STANDING_W_KG * build.mass_kg
        self._work_j = self._energy_j = 0.0

    def limits_nm(self, speeds: Floats) -> Floats:
        """(2, joints): the least and the most torque. Speed costs a muscle nothing while it brakes."""
        return _limits_nm(speeds, self.fresh_nm, self.fatigued)

    def exert(self, torques_nm: Floats, turns_rad: Floats, duration_s: float) -> None:
        """Account for a few steps of physics; both arrays are (steps, joints)."""
        done_j, spent_j = _energies_j(torques_nm, turns_rad, self.fresh_nm, self._stored_j)
        self._work_j += done_j
        self._energy_j += spent_j + self._standing_w * duration_s
        _tire(torques_nm, self.fresh_nm, duration_s, self.active, self.fatigued)

    @property
    def effort(self) -> dict[str, float]:
        """So far. An arm is as tired as its most tired muscle."""
        arms = {f"{side}_arm_fatigue_percent": 100 * _most(self.fatigued, arm) for side, arm in ARMS.items()}
        return {"work_kj": self._work_j / 1000, "calories_kcal": self._energy_j / _J_KCAL, **arms}


@compiled
def _most(fatigued: Floats, is_counted: Table) -> float:
    most = 0.0
    for joint in range(len(is_counted)):
        most = max(most, is_counted[joint] * max(fatigued[0, joint], fatigued[1, joint]))
    return most


@compiled
def _limits_nm(speeds: Floats, fresh_nm: Floats, fatigued: Floats) -> Floats:
    limits_nm = np.empty(fatigued.shape)
    for way in range(len(_WAYS)):
        for joint, speed in enumerate(speeds):
            unhurried = min(max(1 - _WAYS[way, 0] * speed / _FASTEST_RAD_S[joint], 0.0), 1.0)
            most_nm = _SHARES[way, joint] * fresh_nm[joint] * (1 - fatigued[way, joint])
            limits_nm[way, joint] = _WAYS[way, 0] * most_nm * unhurried
    return limits_nm


@compiled
def _energies_j(torques_nm: Floats, turns_rad: Floats, fresh_nm: Floats, stored_j: Floats) -> tuple[float, float]:
    """The joints' positive work, and the energy that it costs. `stored_j` is brought up to date.

    A tendon is a spring in line with its muscle. It takes up the work of braking a swing, as far as the torque
    stretches it, and gives that back to the next swing. Only the rest is paid for.
    """
    works_j, rooms_j = np.zeros(len(stored_j)), np.zeros(len(stored_j))
    for joint, segment in enumerate(_SEGMENT_OF):
        for step in range(len(torques_nm)):
            works_j[segment] += torques_nm[step, joint] * turns_rad[step, joint]
        rooms_j[segment] += torques_nm[:, joint].mean() ** 2 * _TENDON_RAD / fresh_nm[joint] / 2
    done_j = spent_j = 0.0
    for segment, work_j in enumerate(works_j):
        now_j = min(max(stored_j[segment] - work_j, 0.0), rooms_j[segment])
        own_j, stored_j[segment] = work_j + now_j - stored_j[segment], now_j
        done_j += max(work_j, 0.0)
        spent_j += own_j / _SHORTENING_EFFICIENCY if own_j > 0 else -own_j / _LENGTHENING_EFFICIENCY
    return done_j, spent_j


@compiled
def _tire(torques_nm: Floats, fresh_nm: Floats, duration_s: float, active: Floats, fatigued: Floats) -> None:
    for way in range(len(_WAYS)):
        for joint in range(len(fresh_nm)):
            load = max(_WAYS[way, 0] * torques_nm[:, joint].mean(), 0.0) / (_SHARES[way, joint] * fresh_nm[joint])
            recruited = _RECRUITING_HZ * (min(load, 1 - fatigued[way, joint]) - active[way, joint])
            tiring = _FATIGUE_HZ[joint] * active[way, joint]
            recovering = _RECOVERY_HZ[joint] * (_RESTING_RECOVERY if load < _RESTING_LOAD else 1) * fatigued[way, joint]
            active[way, joint] += duration_s * (recruited - tiring)
            fatigued[way, joint] += duration_s * (tiring - recovering)
