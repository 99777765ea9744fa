"""Normalise poses for a player's height, and undo that (appendix B of the Robo-Saber paper).

Poses have shape (..., 3, 7): a position x, y, z and a quaternion, for the head, the left hand and the right hand.
"""

import numpy as np
from attrs import frozen

from ghostplay._types.motion import Part
from ghostplay._util.arrays import Floats

STANDARD_EYE_M = 1.5044


@frozen
class Stature:
    """A conversion of poses between one player's height and the standard height.

    The head's height is scaled, so that a duck keeps its relative depth. The hands are shifted as far as the game
    shifts its notes, so that the hands still meet the notes.

    Attributes:
        eye_m: The height of the player's head when they stand upright.
        lift_m: How far the game raises its notes to suit this player's height.
    """

    eye_m: float
    lift_m: float

    def standardised(self, poses: Floats) -> Floats:
        """Return poses, (..., 3, 7), as a player of the standard height would make them."""
        return _adjust_heights(poses, STANDARD_EYE_M / self.eye_m, -self.lift_m)

    def restored(self, poses: Floats) -> Floats:
        """Return standardised poses, (..., 3, 7), as this player would make them."""
        return _adjust_heights(poses, self.eye_m / STANDARD_EYE_M, self.lift_m)


def _adjust_heights(poses: Floats, head_scale: float, hand_shift_m: float) -> Floats:
    """Return a copy of poses with the head's y scaled and both hands' y shifted."""
    poses = np.array(poses, np.float32)
    poses[..., Part.HEAD, 1] *= head_scale
    poses[..., Part.LEFT :, 1] += hand_shift_m
    return poses
