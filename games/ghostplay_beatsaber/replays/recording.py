"""What a replay file holds, in either format. Rows are laid out as BSOR stores them."""

from enum import IntEnum

import numpy as np
from attrs import field, frozen

from ghostplay import Table

FRAME = np.dtype([("time_s", "<f4"), ("fps", "<i4"), ("poses", "<f4", (3, 7))])
EVENT_HEAD = np.dtype([("id", "<i4"), ("judged_s", "<f4"), ("time_s", "<f4"), ("outcome", "<i4")])
EVENT = np.dtype(
    [
        *EVENT_HEAD.descr,  # the rest is stored only for a good or a bad cut
        *((flag, "?") for flag in ("speed_ok", "direction_ok", "colour_ok", "too_soon")),
        ("speed", "<f4"),
        ("travel", "<f4", 3),
        ("hand", "<i4"),
        ("early_s", "<f4"),
        ("deviation_deg", "<f4"),
        ("point", "<f4", 3),
        ("normal", "<f4", 3),
        *((name, "<f4") for name in ("distance_m", "angle_deg", "before", "after")),
    ]
)
WALL_HIT = np.dtype([("id", "<i4"), ("energy", "<f4"), ("judged_s", "<f4"), ("time_s", "<f4")])
HEIGHT = np.dtype([("height_m", "<f4"), ("time_s", "<f4")])
PAUSE = np.dtype([("duration_s", "<i8"), ("time_s", "<f4")])

_HASH_DIGITS = 40


class Outcome(IntEnum):
    """The first three are also the core's Judgement."""

    GOOD = 0
    BAD = 1
    MISS = 2
    BOMB = 3


@frozen(kw_only=True)
class Header:
    """In the order of a BSOR file."""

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
    modifiers: str = ""  # with commas between
    jump_distance_m: float = 0.0
    left_handed: bool = False
    height_m: float = 0.0  # 0 for automatic
    start_s: float = 0.0  # these three are 0 for a whole play at full speed
    fail_s: float = 0.0
    speed: float = 0.0

    @property
    def map_hash(self) -> str:
        """Without the prefix of the game's level ids, or the suffix of a map in progress."""
        return self.hash.strip().removeprefix("custom_level_")[:_HASH_DIGITS]

    @property
    def modifier_names(self) -> set[str]:
        return {name.strip().upper() for name in self.modifiers.split(",")} - {""}


@frozen(eq=False, kw_only=True)
class Recording:
    header: Header
    frames: Table  # of FRAME
    events: Table  # of EVENT
    wall_hits: Table = field(factory=lambda: np.zeros(0, WALL_HIT))
    heights: Table = field(factory=lambda: np.zeros(0, HEIGHT))
    pauses: Table = field(factory=lambda: np.zeros(0, PAUSE))
