"""The rows that the simulator keeps."""

from enum import IntEnum

import numpy as np


class Stage(IntEnum):
    """How far a block has come."""

    OPEN = 0
    SWINGING = 1  # cut well, and the follow-through still counts
    GOOD = 2
    BAD = 3  # also a bomb that was touched
    PASSED = 4


FRAME = np.dtype(
    [
        ("time_s", "f8"),
        ("clock_s", "f8"),  # real time, which a speed modifier sets apart from the song's
        ("head", "f8", 3),
        ("hilt", "f8", (2, 3)),
        ("tip", "f8", (2, 3)),
        ("speed", "f8", 2),  # of each tip in m/s, smoothed as the game does
        ("swept_m", "f8", 2),  # how far each blade's middle has come since the last frame
    ]
)
"""Both blades at one moment. Rows in order make a track."""

CUT = np.dtype(
    [
        ("stage", "i8"),
        ("judged_s", "f8"),
        ("frame", "i8"),  # of the touch, counted from the play's first
        ("hand", "i8"),
        ("speed", "f8"),
        ("travel", "f8", 3),  # of the tip, in the frame of the touch
        ("point", "f8", 3),  # of the cut plane, nearest to the block's centre
        ("normal", "f8", 3),
        ("distance_m", "f8"),  # from the cut plane to the block's centre
        ("deviation_deg", "f8"),  # from the arrow
        ("before", "f8"),  # swing as a share of what earns full points; may pass 1
        ("after", "f8"),
        ("points", "i8"),
        ("speed_ok", "?"),
        ("direction_ok", "?"),
    ],
    align=True,
)
"""What became of one block."""
