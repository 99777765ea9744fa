"""The constants, enums and NumPy record types that the sword duel's Python code shares with its numba code.

The opponent is the NPC (non-player character). A strike is a blow by the player, an attack is one by the NPC, and a
counter is an attack in reply to a strike. A tick is one simulation step, and a clip is a fixed animation. A gesture is
a strike as a classifier detects it in the player's motion. The defence network is a neural network that animates the
NPC's blocks, from the paper "Touché" (Dehesa et al.).

A direction is an index into DIRECTIONS, the eight directions of a cut as the player sees them. A pose is the positions
of POINTS: the joints, and the sword's hilt and tip.
"""

from enum import IntEnum

import numpy as np

from ghostplay import DIRECTIONS
from ghostplay_duel.skeleton import POINTS

TICK_S = 1 / 60
NETWORK_STEP_S = 2 * TICK_S  # the defence network runs on every other tick
DIRECTION_COUNT = len(DIRECTIONS)
RAISED_M = 0.95  # a sword whose tip is this far from the line between the two fighters is raised to strike
DRAWS_PER_TICK = 3  # uniform random numbers, drawn whether or not they are used

# The gesture recogniser's events, as bit flags
GESTURE_BEGIN = 1
GESTURE_HALFWAY = 2
GESTURE_END = 4


class Mode(IntEnum):
    """The states of the NPC's state machine.

    The first three are the Touché paper's. In PARRIED and HIT the NPC staggers, and then defends again.
    """

    APPROACH = 0
    DEFEND = 1
    ATTACK = 2
    PARRIED = 3
    HIT = 4


class ClipKind(IntEnum):
    """The NPC's animations."""

    ATTACK = 0
    COUNTER = 1
    RECOIL = 2  # from a parry
    FLINCH = 3  # from a hit
    BLOCK = 4
    WALK = 5
    GUARD = 6  # the resting pose; with Defence.LEARNED, the defence network's poses are shown instead


class Defence(IntEnum):
    """How the NPC blocks: by its network, by fixed animations, or not at all."""

    LEARNED = 0
    CLIPS = 1
    NONE = 2


class Contact(IntEnum):
    """What a blade met during a tick."""

    NONE = 0
    HIT = 1
    BLOCKED = 2


# One animation clip. Its ticks count from its own start.
CLIP = np.dtype(
    [
        ("start", "i8"),  # the index of its first pose, among those of all clips
        ("length", "i8"),  # in ticks
        # For attacks and counters only
        ("swing_tick", "i8"),  # the wind-up ends
        ("arrival_tick", "i8"),  # the blade reaches the best place to parry it
        ("pass_tick", "i8"),  # the blade has passed the body
        ("parry_point", "f8", 3),  # in the NPC's own coordinates
        ("parry_direction", "f8", 3),  # along the parrying blade
    ]
)

# The NPC's settings.
NPC_PARAMS = np.dtype(
    [
        ("attack_chance", "f8"),  # for each tick, that the NPC starts an attack
        ("counter_chance", "f8"),  # for each strike, that the NPC plans a counter
        ("reaction_chance", "f8"),  # for each tick, that a planned counter starts
        ("quick_defence_chance", "f8"),  # for each strike, that the NPC aborts its attack to defend
        ("distance_m", "f8"),  # that it keeps from the player
        ("player_scale", "f8"),  # the player's height divided by the NPC's
        ("defence", "i8"),  # a Defence
        ("attack_count", "i8"),
        ("attacks", "i8", DIRECTION_COUNT),  # the first `attack_count` are the directions that it may attack in
    ]
)

# The player at one tick, in world coordinates.
PLAYER_TICK = np.dtype(
    [
        ("head", "f8", 3),
        ("hilt", "f8", 3),
        ("tip", "f8", 3),
        ("events", "i8"),  # the GESTURE_ flags
        ("gesture", "i8"),  # the direction, if GESTURE_HALFWAY is set
    ]
)

# All that changes about the NPC from tick to tick.
NPC = np.dtype(
    [
        ("tick", "i8"),  # the next to be played
        ("mode", "i8"),
        ("mode_start_tick", "i8"),
        ("sees_strike", "?"),  # a gesture has begun and not yet ended
        ("counter_direction", "i8"),  # of the counter that it plans, or -1
        ("clip", "i8"),  # a ClipKind
        ("clip_direction", "i8"),
        ("clip_start_tick", "i8"),
        ("root", "f8", 3),  # between its feet, in world coordinates
        ("pose", "f8", (len(POINTS), 3)),  # in its own coordinates
        ("blend_pose", "f8", (len(POINTS), 3)),  # the pose that the clip fades in from
        ("has_hit", "?"),  # with the current attack
        # For judging the player's strikes
        ("cooldown_end_tick", "i8"),  # no new strike counts before this
        ("block_end_tick", "i8"),  # until this, a strike that met the NPC's blade still counts as blocked
        ("block_point", "f8", 3),
        ("blocked_travel", "f8", 3),  # how the tip was moving when it was blocked
    ],
    align=True,
)

# What happened during one tick. Positions are in world coordinates.
TICK_RECORD = np.dtype(
    [
        ("mode", "i1"),
        ("clip", "i1"),
        ("strike", "i1"),  # a Contact
        ("attack", "i1"),  # a Contact
        ("strike_point", "f4", 3),
        ("attack_point", "f4", 3),
        ("pose", "f4", (len(POINTS), 3)),
    ],
    align=True,
)
