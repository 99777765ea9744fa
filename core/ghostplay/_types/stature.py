"""Taking a player's height out of poses, and putting it back (appendix B of the Robo-Saber paper)."""

import numpy as np
from attrs import frozen

from ghostplay._types.motion import Part
from ghostplay._util.arrays import Floats

STANDARD_EYE_M = 1.5044


@frozen
class Stature:
    """Converts poses between one player's height and the standard one.

    The head is scaled, so that a duck stays as deep. The hands move with the game's objects, and still meet them.
    """

    eye_m: float  # the head's height at rest
    lift_m: float  # as in Observation

    def standardised(self, poses: Floats) -> Floats:
        """Return poses, (..., 3, 7), as a player of the standard height would make them."""
        return _stretched(poses, STANDARD_EYE_M / self.eye_m, -self.lift_m)

    def restored(self, poses: Floats) -> Floats:
        """Return standardised poses, (..., 3, 7), as this player would make them."""
        return _stretched(poses, self.eye_m / STANDARD_EYE_M, self.lift_m)


def _stretched(poses: Floats, head_scale: float, hand_shift_m: float) -> Floats:
    poses = np.array(poses, np.float32)
    poses[..., Part.HEAD, 1] *= head_scale
    poses[..., Part.LEFT :, 1] += hand_shift_m
    return poses
