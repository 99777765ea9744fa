"""A hand-written sword defence: see where the attacker's sword is raised, and block there.

It supplies training data for a neural network. A grip is a sword's pose as six numbers: the hilt's position and the
blade's direction. GUARD is the resting grip. A pose is the positions of POINTS: the joints, the hilt and the tip.
"""

import numpy as np

from ghostplay import Floats
from ghostplay_duel.fencer.swordplay import CHEST_HEIGHT, GUARD, block_grips, body_poses
from ghostplay_duel.skeleton import HEIGHT_M, normalise
from ghostplay_duel.tables import NETWORK_STEP_S, RAISED_M

# A cut passes through the middle, so the block must remember the side that it came from.
_RECENT_STEPS = 3
_OLDEST_STEPS = 6

_NO_THREAT_M = 0.6  # a tip this close to the line between the two fighters threatens nothing
_WIND_UP_M = 0.1  # a tip that has drawn back this far is extrapolated by the whole of its recent movement
_SOFTMAX_TEMPERATURE_M = 0.12
_SPRING_HZ = 4.5
_SUBSTEPS = 4
_MAX_SPEEDS = np.array([3.5, 11.0])  # of the hilt in m/s, and of the blade in radians a second


def defend(swords: Floats) -> Floats:
    """Return the fencer's poses, (steps, POINTS, 3), against an attacker's hilt and tip, (steps, 2, 3).

    Each pose depends only on earlier steps.
    """
    tips = swords[:, 1] - (0, CHEST_HEIGHT * HEIGHT_M, 0)
    steps = np.arange(len(tips))
    recent_tips = tips[(steps - _RECENT_STEPS).clip(0)]
    oldest_tips = tips[(steps - _OLDEST_STEPS).clip(0)]
    movements = tips - recent_tips
    expected_tips = tips + (movements[:, 2:] / _WIND_UP_M).clip(0, 1) * movements

    # The threat is a softmax over those three positions, which favours the one farthest from the middle.
    candidates = np.stack([expected_tips, recent_tips, oldest_tips])[..., :2]
    distances_m = np.linalg.norm(candidates, axis=-1, keepdims=True)
    weights = np.exp((distances_m - distances_m.max(axis=0)) / _SOFTMAX_TEMPERATURE_M)
    threats = (weights * candidates).sum(axis=0) / weights.sum(axis=0)

    threat_distances_m = np.linalg.norm(threats, axis=1, keepdims=True)
    urgency = ((threat_distances_m - _NO_THREAT_M) / (RAISED_M - _NO_THREAT_M)).clip(0, 1)
    target_grips = GUARD + urgency * (block_grips(normalise(threats)) - GUARD)
    return body_poses(_follow_with_spring(target_grips))


def _follow_with_spring(target_grips: Floats) -> Floats:
    """Follow a hilt position and blade direction, (steps, 6), on a critically damped spring at human speed."""
    angular_frequency = 2 * np.pi * _SPRING_HZ
    substep_s = NETWORK_STEP_S / _SUBSTEPS
    grip = GUARD.reshape(2, 3).copy()
    velocity = np.zeros((2, 3))
    grips = np.empty_like(target_grips)
    for step, target in enumerate(target_grips.reshape(-1, 2, 3)):
        grips[step] = grip.ravel()
        for _ in range(_SUBSTEPS):
            velocity += substep_s * angular_frequency * (angular_frequency * (target - grip) - 2 * velocity)
            velocity /= np.maximum(np.linalg.norm(velocity, axis=1) / _MAX_SPEEDS, 1)[:, None]
            grip += substep_s * velocity
            grip[1] /= np.linalg.norm(grip[1])
    return grips
