"""The fencer's defence: watch where the other sword is raised, and lay the blade across its way."""

import numpy as np

from ghostplay import Floats
from ghostplay_duel.fencer.skeleton import HEIGHT_M, unit
from ghostplay_duel.fencer.swordplay import CHEST, GUARD, block, body_poses
from ghostplay_duel.fencer.tables import RAISED_M, STEP_S

_REMEMBERED = (0, 3, 6)  # steps ago. A cut passes through the middle, and the block must stay where it came from.
_AT_EASE_M = 0.6  # a tip that is no farther than this from the line between the two threatens nothing
_FORESIGHT, _DRAWN_BACK_M = 1.0, 0.1  # a tip that is being drawn back is taken to go on this much farther
_SHARPNESS_M = 0.12
_SPRING_HZ, _SUBSTEPS = 4.5, 4
_FASTEST = np.array([3.5, 11.0])  # the hilt in m/s, and the blade in radians a second


def defend(swords: Floats) -> Floats:
    """(steps, POINTS, 3): the fencer's poses against another's sword, (steps, 2, 3). Each answers the steps before."""
    tips = swords[:, 1] - (0, CHEST * HEIGHT_M, 0)
    now, before, long_before = (tips[(np.arange(len(tips)) - ago).clip(0)] for ago in _REMEMBERED)
    is_drawn_back = ((now - before)[:, 2:] / _DRAWN_BACK_M).clip(0, 1)
    seen = np.stack([now + _FORESIGHT * is_drawn_back * (now - before), before, long_before])[..., :2]
    distances_m = np.linalg.norm(seen, axis=-1, keepdims=True)
    weights = np.exp((distances_m - distances_m.max(axis=0)) / _SHARPNESS_M)
    threats = (weights * seen).sum(axis=0) / weights.sum(axis=0)
    alarm = ((np.linalg.norm(threats, axis=1, keepdims=True) - _AT_EASE_M) / (RAISED_M - _AT_EASE_M)).clip(0, 1)
    return body_poses(_pursued(GUARD + alarm * (block(unit(threats)) - GUARD)))


def _pursued(wanted: Floats) -> Floats:
    """The grip follows as on a critically damped spring, no faster than a person's."""
    grip, velocity, grips = GUARD.reshape(2, 3).copy(), np.zeros((2, 3)), np.empty_like(wanted)
    rate, step_s = 2 * np.pi * _SPRING_HZ, STEP_S / _SUBSTEPS
    for step, goal in enumerate(wanted.reshape(-1, 2, 3)):
        grips[step] = grip.ravel()
        for _ in range(_SUBSTEPS):
            velocity += step_s * rate * (rate * (goal - grip) - 2 * velocity)
            velocity /= np.maximum(np.linalg.norm(velocity, axis=1) / _FASTEST, 1)[:, None]
            grip += step_s * velocity
            grip[1] /= np.linalg.norm(grip[1])
    return grips
