"""The rows that describe a fight. A direction is an index in ghostplay.DIRECTIONS, as the player sees it."""

from enum import IntEnum

import numpy as np

from ghostplay import DIRECTIONS
from ghostplay_duel.fencer.skeleton import POINTS

TICK_S = 1 / 60
STEP_S = 2 * TICK_S  # of the defence network
EIGHTHS = len(DIRECTIONS)
RAISED_M = 0.95  # a tip that is this far from the line between the two fighters is ready to cut
DICE = 3  # thrown at each tick, whether they are needed or not

BEGIN, HALFWAY, END = 1, 2, 4  # the recogniser's events, as bits


class Mode(IntEnum):
    """The first three are the paper's states. In the other two the opponent reels, and then defends again."""

    APPROACH = 0
    DEFEND = 1
    ATTACK = 2
    PARRIED = 3
    HIT = 4


class Clip(IntEnum):
    ATTACK = 0
    COUNTER = 1
    RECOIL = 2
    FLINCH = 3
    BLOCK = 4
    WALK = 5
    GUARD = 6  # which the learned defence takes the place of


class Defence(IntEnum):
    LEARNED = 0
    CLIPS = 1
    NONE = 2


class Blow(IntEnum):
    NONE = 0
    HIT = 1
    STOPPED = 2


# An attack's row also has the ticks at which the swing starts, reaches the place to meet it, and is past the body.
CLIP = np.dtype(
    [(name, "i8") for name in ("first", "ticks", "swings", "arrives", "passes")]
    + [("met_at", "f8", 3), ("across", "f8", 3)]
)

# An opponent's settings. The chances of attacking and of starting a counter are for one tick.
TEMPER = np.dtype(
    [(name, "f8") for name in ("attack", "counter", "react", "quick_defence", "distance_m", "player_size")]
    + [("defence", "i8"), ("attack_count", "i8"), ("attacks", "i8", EIGHTHS)]
)

# The player at one tick, and what the recogniser told of them then.
PLAYER = np.dtype([("head", "f8", 3), ("hilt", "f8", 3), ("tip", "f8", 3), ("events", "i8"), ("gesture", "i8")])

FIGHTER = np.dtype(
    [
        ("tick", "i8"),  # the next to be played
        ("mode", "i8"),
        ("since", "i8"),  # the tick at which the mode began
        ("sees_strike", "?"),
        ("counter", "i8"),  # the direction of the one that it means to make, or -1
        ("clip", "i8"),
        ("direction", "i8"),
        ("clip_since", "i8"),
        ("root", "f8", 3),  # in the room
        ("pose", "f8", (len(POINTS), 3)),  # in its own frame
        ("faded", "f8", (len(POINTS), 3)),  # the pose that the clip is blended in from
        ("has_hit", "?"),  # with this attack
        # The referee's notes on the player's blade
        ("spent_until", "i8"),
        ("stopped_until", "i8"),
        ("stopped_at", "f8", 3),
        ("stopped_going", "f8", 3),
    ],
    align=True,
)

# What came of one tick. `strike` is the player's blow, and `attack` the opponent's.
RECORD = np.dtype(
    [(name, "i1") for name in ("mode", "clip", "strike", "attack")]
    + [("strike_at", "f4", 3), ("attack_at", "f4", 3), ("pose", "f4", (len(POINTS), 3))],
    align=True,
)
