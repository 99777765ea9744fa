"""The NumPy record types in which the simulator keeps the sabers' poses and the result of each cut."""

from enum import IntEnum

import numpy as np


class Stage(IntEnum):
    """How far the judging of a note, link or bomb has come. Every stage after SWINGING is final."""

    PENDING = 0
    SWINGING = 1  # a good cut whose post-swing is still being measured
    GOOD = 2
    BAD = 3  # a bad cut, or a bomb that was hit
    PASSED = 4  # a miss, or a bomb that was avoided


FRAME = np.dtype(
    [
        ("time_s", "f8"),
        ("clock_s", "f8"),  # real time, which differs from the song's under a speed modifier
        ("head", "f8", 3),
        ("hilt", "f8", (2, 3)),
        ("tip", "f8", (2, 3)),
        ("speed", "f8", 2),  # of each tip in m/s, smoothed as the game does
        ("swept_m", "f8", 2),  # how far each blade's middle has moved since the previous frame
    ]
)
"""The head and both blades at one moment."""

CUT = np.dtype(
    [
        ("stage", "i8"),
        ("judged_s", "f8"),  # when it was hit, or had passed
        ("frame", "i8"),  # the index of the frame of contact, counted from the level's start
        ("hand", "i8"),  # 0 for the left, 1 for the right
        ("speed", "f8"),  # of the blade's tip, in m/s
        ("travel", "f8", 3),  # the tip's displacement during the frame of contact
        ("point", "f8", 3),  # the point of the cut plane that is nearest to the object's centre
        ("normal", "f8", 3),  # of the cut plane
        ("distance_m", "f8"),  # from the cut plane to the object's centre
        ("deviation_deg", "f8"),  # from the arrow
        ("pre_swing", "f8"),  # as a fraction of the angle that earns full points; it may exceed 1
        ("post_swing", "f8"),
        ("points", "i8"),
        ("speed_ok", "?"),
        ("direction_ok", "?"),
    ],
    align=True,
)
"""What happened to one note, link or bomb."""
