"""Recreating the conditions under which a replay was recorded: its level, player, modifiers and game version.

A `Recording` is a parsed replay file. A `Motion` is the poses of the head and hands over time, and a `LevelSet` is a
map with its levels.
"""

import re

import numpy as np
from attrs import evolve

from ghostplay import FileError, Floats, LevelSet, Motion, Part, Player, Table
from ghostplay_beatsaber.beatmap import Beatmap, Direction, PlayConditions
from ghostplay_beatsaber.level_names import OLD_DOTS
from ghostplay_beatsaber.replays.frames import suffix_minimum
from ghostplay_beatsaber.replays.ids import FIRST_COMBINED_TYPE
from ghostplay_beatsaber.replays.recording import Header, Recording
from ghostplay_beatsaber.speed import SPEED_MODIFIERS

# No Bombs, No Obstacles, No Arrows and Old Dots change the level. Disappearing Arrows, Ghost Notes and No Fail change
# what a player sees or risks, but not what a motion scores.
_SUPPORTED_MODIFIERS = {*SPEED_MODIFIERS, "NB", "NO", "NA", "OD", "DA", "GN", "NF"}
_HEIGHT_RANGE_M = (0.5, 3.0)
_CROWN_ABOVE_HEADSET_M = 0.1
_UPRIGHT_QUANTILE = 0.75  # the game's automatic height settles at about this quantile of the head's height
_MAX_JUMP_DISTANCE_M = 1000.0


def infer_player(recording: Recording, motion: Motion) -> Player:
    """Return the replay's player, with their name, handedness and height.

    The height is the header's. If the player used the game's automatic height, it is the median of the recorded changes
    of height. With neither, it is estimated from the head's motion.
    """
    header = recording.header
    heights = _height_changes(recording)
    if header.height_m > 0:
        height_m = header.height_m
    elif heights is not None:
        height_m = float(np.median(heights[:, 1]))
    else:
        height_m = float(np.quantile(motion.poses[:, Part.HEAD, 1], _UPRIGHT_QUANTILE)) + _CROWN_ABOVE_HEADSET_M
    height_m = float(np.clip(height_m, *_HEIGHT_RANGE_M))
    return Player(header.player_name or "unnamed", height_m=height_m, left_handed=header.left_handed)


def find_level(levels: LevelSet, header: Header) -> Beatmap:
    """Return the level of a map that a replay names, or raise an error if it is missing or cannot be scored."""
    exact_id = f"{header.characteristic}/{header.difficulty}"
    has_exact_id = any(level.id == exact_id for level in levels.levels)
    level = levels.level(exact_id if has_exact_id else header.level_id)
    if not isinstance(level, Beatmap):
        raise FileError(f"{levels.path} is not a Beat Saber map")
    if level.skipped:  # the reason why it cannot be simulated
        raise FileError(f"{level.id} of {levels.path} cannot be scored: {level.skipped}")
    return level


def apply_conditions(level: Beatmap, recording: Recording, motion: Motion, scoring_types: Table) -> Beatmap:
    """Return the level with the replay's modifiers, start, speed and game version applied.

    The game's scoring changed twice. Dots got a taller hitbox in 1.20, and a chain's head could score with an arc from
    1.40. A replay from before either is scored by the old rule.

    `scoring_types` has, for each recorded note, the game's number for how it scores: as a plain note, an arc's end and
    so on. The numbers from FIRST_COMBINED_TYPE up came with 1.40, so any of them overrides an older stated version.
    """
    header = recording.header
    modifiers = header.modifier_names
    modifier_speed = next((speed for name, speed in SPEED_MODIFIERS.items() if name in modifiers), 1.0)
    has_failed = header.fail_s > 0 and "NF" not in modifiers
    conditions = PlayConditions(
        jump_distance_m=header.jump_distance_m if 0.01 < header.jump_distance_m < _MAX_JUMP_DISTANCE_M else None,
        heights=_height_changes(recording),
        start_s=header.start_s if header.start_s > 0 else -np.inf,
        ends_early=bool(motion.times_s[-1] < level.last_s) or has_failed,
        speed=header.speed if 0.01 < header.speed < 100 else modifier_speed,  # practice mode overrides a modifier
        old_dots="OD" in modifiers or OLD_DOTS in header.characteristic or _is_game_before(header, minor=20),
        old_chain_heads=_is_game_before(header, minor=40) and not (scoring_types >= FIRST_COMBINED_TYPE).any(),
    )
    notes = level.notes.copy()
    if "NA" in modifiers:
        notes["direction"] = Direction.ANY
    bombs = level.bombs[:0] if "NB" in modifiers else level.bombs
    walls = level.walls[:0] if "NO" in modifiers else level.walls
    return evolve(level, notes=notes, bombs=bombs, walls=walls, conditions=conditions)


def header_warnings(header: Header, levels: LevelSet | None) -> list[str]:
    """Warn of modifiers that are not simulated, and of a map other than the one that was played."""
    unsupported = sorted(header.modifier_names - _SUPPORTED_MODIFIERS)
    warnings = [f"the modifier {name} is not simulated" for name in unsupported]
    if levels is not None and header.map_hash.upper() != levels.hash.upper():
        warnings.append(f"it was played on the map {header.map_hash}, but {levels.path} is {levels.hash}")
    return warnings


def _is_game_before(header: Header, minor: int) -> bool:
    """Return whether the game's version is older than 1.minor."""
    version = re.match(r"1\.(\d{1,2})\.", header.game_version)
    return version is not None and int(version[1]) < minor


def _height_changes(recording: Recording) -> Floats | None:
    """Return an (n, 2) array of (time, the player's height from then on), as the game's automatic height set it.

    Return None if the header has a fixed height, or if no change was recorded.
    """
    changes = recording.heights
    changes = changes[np.isfinite(changes["time_s"]) & np.isfinite(changes["height_m"])]
    if recording.header.height_m > 0 or not len(changes):
        return None
    # The first times may be left over from the previous song, so each is lowered to the minimum of those after it.
    return np.column_stack([suffix_minimum(changes["time_s"]), changes["height_m"]]).astype(float)
