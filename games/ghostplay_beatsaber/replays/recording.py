"""The content of a replay file, in either format. Rows are laid out as BSOR stores them."""

from enum import IntEnum

import numpy as np
from attrs import field, frozen

from ghostplay import Table
from ghostplay_beatsaber.level_names import normalise_level_id

# `poses` has a position and a quaternion for the head, the left hand and the right hand.
FRAME = np.dtype([("time_s", "<f4"), ("fps", "<i4"), ("poses", "<f4", (3, 7))])
# An event records one cut, miss or bomb hit.
# `time_s` is when the note was due, and `judged_s` when it was cut or missed.
EVENT_HEAD = np.dtype([("id", "<i4"), ("judged_s", "<f4"), ("time_s", "<f4"), ("outcome", "<i4")])
EVENT = np.dtype(
    [
        *EVENT_HEAD.descr,  # the rest is stored only for a good or a bad cut
        ("speed_ok", "?"),
        ("direction_ok", "?"),
        ("colour_ok", "?"),
        ("too_soon", "?"),
        ("speed", "<f4"),
        ("travel", "<f4", 3),  # the direction in which the saber moved
        ("hand", "<i4"),
        ("early_s", "<f4"),  # how long before its time the note was cut
        ("deviation_deg", "<f4"),  # from the arrow
        ("point", "<f4", 3),  # on the cut plane
        ("normal", "<f4", 3),  # of the cut plane
        ("distance_m", "<f4"),  # from the cut plane to the note's centre
        ("angle_deg", "<f4"),  # the cut's direction in the note's frame
        ("before", "<f4"),  # the pre-swing, as a fraction of the angle that earns full points
        ("after", "<f4"),  # the post-swing
    ]
)
WALL_HIT = np.dtype([("id", "<i4"), ("energy", "<f4"), ("judged_s", "<f4"), ("time_s", "<f4")])
HEIGHT = np.dtype([("height_m", "<f4"), ("time_s", "<f4")])
PAUSE = np.dtype([("duration_s", "<i8"), ("time_s", "<f4")])

_HASH_LENGTH = 40


class Outcome(IntEnum):
    """What a note event records: a good cut, a bad cut, a miss or a bomb hit."""

    GOOD = 0
    BAD = 1
    MISS = 2
    BOMB = 3


@frozen(kw_only=True)
class Header:
    """A replay's metadata. The fields are in the order in which a BSOR file stores them."""

    recorder_version: str = ""
    game_version: str = ""
    timestamp: str = ""
    player_id: str = ""
    player_name: str = ""
    platform: str = ""
    tracking: str = ""
    headset: str = ""
    controller: str = ""
    hash: str = ""
    song: str = ""
    mapper: str = ""
    difficulty: str = ""
    score: int = 0
    characteristic: str = ""
    environment: str = ""
    modifiers: str = ""  # separated by commas
    jump_distance_m: float = 0.0
    left_handed: bool = False
    height_m: float = 0.0  # 0 for automatic
    start_s: float = 0.0  # these three are 0 for a whole level played at full speed
    fail_s: float = 0.0
    speed: float = 0.0

    @property
    def map_hash(self) -> str:
        """The map's hash, without the prefix of the game's level ids or the suffix of a map in progress."""
        return self.hash.strip().removeprefix("custom_level_")[:_HASH_LENGTH]

    @property
    def level_id(self) -> str:
        """The id of the level that was played, such as Standard/Expert."""
        return normalise_level_id(f"{self.characteristic}/{self.difficulty or 'Unnamed'}")

    @property
    def modifier_names(self) -> set[str]:
        """The modifiers' abbreviations, in upper case."""
        return {name.strip().upper() for name in self.modifiers.split(",")} - {""}


@frozen(eq=False, kw_only=True)
class Recording:
    """A parsed replay file."""

    header: Header
    frames: Table  # of FRAME
    events: Table  # of EVENT
    wall_hits: Table = field(factory=lambda: np.zeros(0, WALL_HIT))
    heights: Table = field(factory=lambda: np.zeros(0, HEIGHT))
    pauses: Table = field(factory=lambda: np.zeros(0, PAUSE))
