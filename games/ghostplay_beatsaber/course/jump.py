"""How fast objects come, how long they are in view, and how high they fly."""

import numpy as np

from ghostplay import Floats, Table
from ghostplay.thresholds import is_over, is_under
from ghostplay_beatsaber.beatmap import Beatmap

_LONGEST_JUMP_M = 35.998
PLAYABLE_NJS = 2, 35  # beyond these, the simulated players miss notes even in a plain stream


def half_jump_s(beatmap: Beatmap, njs: Floats) -> Floats:
    """How long before its time an object appears, for each object's speed."""
    if (distance_m := beatmap.conditions.jump_distance_m) is not None:
        nominal_s = distance_m / beatmap.njs / 2
    else:
        beat_s, beats = 60 / beatmap.bpm, 4.0
        while 2 * beatmap.njs * beats * beat_s > _LONGEST_JUMP_M:
            beats /= 2
        nominal_s = max(beats + beatmap.jump_offset_beats, 0.25) * beat_s
    # An NJS event that slows the notes keeps the distance; one that speeds them keeps the time.
    return np.asarray(nominal_s / np.minimum(njs / beatmap.njs, 1))


def is_extreme(njs: Floats) -> Table:
    """Tell for each NJS whether it makes players miss whatever the pattern."""
    return is_under(njs, PLAYABLE_NJS[0]) | is_over(njs, PLAYABLE_NJS[1])


def lift_m(beatmap: Beatmap, height_m: float, times_s: Floats) -> Floats:
    """How far the grid is raised for the player's height at each of these times."""
    heights_m = np.full(len(times_s), height_m)
    if (changes := beatmap.conditions.heights) is not None and len(changes):
        heights_m = changes[np.maximum(np.searchsorted(changes[:, 0], times_s, "right") - 1, 0), 1]
    return np.asarray(np.clip((heights_m - 1.8) / 2, -0.2, 0.6))
