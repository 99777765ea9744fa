"""Setting a level up as a replay's player met it."""

import re

import numpy as np
from attrs import evolve

from ghostplay import FileError, Floats, LevelSet, Motion, Part, Player, Table
from ghostplay_beatsaber import level_names
from ghostplay_beatsaber.beatmap import Beatmap, Conditions, Direction
from ghostplay_beatsaber.limits import LONGEST_S, MOST_FRAMES
from ghostplay_beatsaber.replays.ids import FIRST_COMBINED_TYPE
from ghostplay_beatsaber.replays.recording import Header, Recording

_SPEEDS = {"SS": 0.85, "FS": 1.2, "SF": 1.5}
# Disappearing arrows, ghost notes and no fail change what a player sees or risks, and not what a motion scores.
_MODELLED = {*_SPEEDS, "NB", "NO", "NA", "OD", "DA", "GN", "NF"}
_HEIGHT_RANGE_M = (0.5, 3.0)
_CROWN_ABOVE_HEADSET_M = 0.1
_UPRIGHT = 0.75  # the game's automatic height settles at about this quantile of the head's
_FARTHEST_M = 1000.0
_LONGEST_JUMP_M = 1000.0


def motion_of(recording: Recording) -> Motion:
    """Frames with no tracking, and those at which the song stood still or stepped back, are dropped."""
    frames = recording.frames
    if len(frames) > MOST_FRAMES:
        raise FileError(f"holds more than {MOST_FRAMES:,} frames")
    times_s, poses = np.ascontiguousarray(frames["time_s"]), np.ascontiguousarray(frames["poses"])
    with np.errstate(all="ignore"):
        sizes = np.einsum("fpi,fpi->f", poses, poses)
        kept = (np.abs(times_s) <= LONGEST_S) & (sizes > 0) & (sizes < _FARTHEST_M**2)
    # A lone frame that steps back, or any at time 0 in mid-play, is a glitch, and must not undo those before it.
    kept[1:] &= (times_s[1:] != 0) | (np.fmax.accumulate(times_s[:-1]) <= 0)
    kept[1:-1] &= ~((times_s[1:-1] < times_s[:-2]) & (times_s[:-2] < times_s[2:]))
    kept[:-1] &= times_s[:-1] < _rising(np.where(kept, times_s, np.inf))[1:]
    if kept.sum() < 2:
        raise FileError("holds no motion")
    return Motion(times_s[kept], poses[kept])


def player_of(recording: Recording, motion: Motion) -> Player:
    header, heights = recording.header, _heights(recording)
    if header.height_m > 0:
        height_m = header.height_m
    elif heights is not None:
        height_m = float(np.median(heights[:, 1]))
    else:
        height_m = float(np.quantile(motion.poses[:, Part.HEAD, 1], _UPRIGHT)) + _CROWN_ABOVE_HEADSET_M
    height_m = float(np.clip(height_m, *_HEIGHT_RANGE_M))
    return Player(header.player_name or "unnamed", height_m=height_m, left_handed=header.left_handed)


def level_id(header: Header) -> str:
    return level_names.level_id(f"{header.characteristic}/{header.difficulty or 'Unnamed'}")


def level_in(levels: LevelSet, header: Header) -> Beatmap:
    exact = f"{header.characteristic}/{header.difficulty}"
    level = levels.level(exact if any(level.id == exact for level in levels.levels) else level_id(header))
    if not isinstance(level, Beatmap):
        raise FileError(f"{levels.path} is not a Beat Saber map")
    if level.skipped:
        raise FileError(f"{level.id} of {levels.path} cannot be scored: {level.skipped}")
    return level


def staged(level: Beatmap, recording: Recording, motion: Motion, scoring_types: Table) -> Beatmap:
    """Return the level with the replay's modifiers, start, speed and game version applied."""
    header, modifiers = recording.header, recording.header.modifier_names
    speed = next((speed for name, speed in _SPEEDS.items() if name in modifiers), 1.0)
    conditions = Conditions(
        jump_distance_m=header.jump_distance_m if 0.01 < header.jump_distance_m < _LONGEST_JUMP_M else None,
        heights=_heights(recording),
        start_s=header.start_s if header.start_s > 0 else -np.inf,
        ends_early=bool(motion.times_s[-1] < level.last_s) or (header.fail_s > 0 and "NF" not in modifiers),
        speed=header.speed if 0.01 < header.speed < 100 else speed,  # practice mode's slider overrides a modifier
        old_dots="OD" in modifiers or level_names.OLD_DOTS in header.characteristic or _is_before(header, 20),
        old_chain_heads=_is_before(header, 40) and not (scoring_types >= FIRST_COMBINED_TYPE).any(),
    )
    notes = level.notes.copy()
    if "NA" in modifiers:
        notes["direction"] = Direction.ANY
    bombs, walls = level.bombs[: 0 if "NB" in modifiers else None], level.walls[: 0 if "NO" in modifiers else None]
    return evolve(level, notes=notes, bombs=bombs, walls=walls, conditions=conditions)


def doubts(header: Header, levels: LevelSet | None) -> list[str]:
    warnings = [f"the modifier {name} is not simulated" for name in sorted(header.modifier_names - _MODELLED)]
    if levels is not None and header.map_hash.upper() != levels.hash.upper():
        warnings.append(f"it was played on the map {header.map_hash}, but {levels.path} is {levels.hash}")
    return warnings


def _is_before(header: Header, minor: int) -> bool:
    """Whether the game's version is older than 1.minor."""
    version = re.match(r"1\.(\d{1,2})\.", header.game_version)
    return version is not None and int(version[1]) < minor


def _heights(recording: Recording) -> Floats | None:
    changes = recording.heights
    changes = changes[np.isfinite(changes["time_s"]) & np.isfinite(changes["height_m"])]
    if recording.header.height_m > 0 or not len(changes):
        return None
    return np.column_stack([_rising(changes["time_s"]), changes["height_m"]]).astype(float)


def _rising(times_s: Floats) -> Floats:
    """Each time, or the least of those after it: a recorder's first entries may carry the time of the play before."""
    return np.minimum.accumulate(times_s[::-1])[::-1]
