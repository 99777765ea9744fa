"""The notes' jump: how long they are in view, and how high they fly. NJS is the note jump speed, in m/s."""

import numpy as np
from attrs import evolve

from ghostplay import Floats, Player, Table
from ghostplay.thresholds import is_over, is_under
from ghostplay_beatsaber.beatmap import Beatmap

PLAYABLE_NJS = (2, 35)  # outside this range, the simulated players miss notes even in a simple stream

_MAX_JUMP_DISTANCE_M = 35.998  # the game halves the jump until it is within this, and then adds the level's offset
_MIN_HALF_JUMP_BEATS = 0.25


def half_jump_s(beatmap: Beatmap, njs: Floats) -> Floats:
    """Return the reaction time, which is how long before its time an object appears, for each NJS.

    A jump distance recorded in a replay, which is in the beatmap's `conditions`, overrides the level's own.
    """
    distance_m = beatmap.conditions.jump_distance_m
    if distance_m is not None:
        nominal_s = distance_m / beatmap.njs / 2
    else:
        beat_s = 60 / beatmap.bpm
        beats = 4.0
        while 2 * beatmap.njs * beats * beat_s > _MAX_JUMP_DISTANCE_M:
            beats /= 2
        nominal_s = max(beats + beatmap.jump_offset_beats, _MIN_HALF_JUMP_BEATS) * beat_s
    # An NJS event that slows the notes keeps the jump distance. One that speeds them up keeps the reaction time.
    return np.asarray(nominal_s / np.minimum(njs / beatmap.njs, 1))


def with_player_jump(beatmap: Beatmap, player: Player) -> Beatmap:
    """Return the level with the jump distance that a player has chosen, directly or as a reaction time.

    The level is unchanged if they have chosen neither, or if its `conditions` hold a distance that a replay recorded.
    """
    conditions = beatmap.conditions
    distance_m = player.jump_distance_m
    if player.reaction_time_s is not None:
        # The reaction time is in real seconds, and the NJS is in metres for each second of the song.
        distance_m = 2 * player.reaction_time_s * beatmap.njs * conditions.speed
    if distance_m is None or conditions.jump_distance_m is not None:
        return beatmap
    return evolve(beatmap, conditions=evolve(conditions, jump_distance_m=distance_m))


def is_unplayable_njs(njs: Floats) -> Table:
    """Return whether each NJS is so low or so high that players miss even simple patterns."""
    return is_under(njs, PLAYABLE_NJS[0]) | is_over(njs, PLAYABLE_NJS[1])


def height_offset_m(beatmap: Beatmap, height_m: float, times_s: Floats) -> Floats:
    """Return how far the game raises the note grid for the player's height, at each time.

    If the beatmap's conditions hold heights recorded in a replay, they are used and `height_m` is ignored.
    """
    heights_m = np.full(len(times_s), height_m)
    changes = beatmap.conditions.heights
    if changes is not None and len(changes):
        latest = np.maximum(np.searchsorted(changes[:, 0], times_s, "right") - 1, 0)
        heights_m = changes[latest, 1]
    return np.asarray(np.clip((heights_m - 1.8) / 2, -0.2, 0.6))
