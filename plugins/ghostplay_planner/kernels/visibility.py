"""When a player notices a note or an obstacle, given occlusion and a limited working memory.

A strike is the record of one note to hit, and `strikes` holds those of both hands in order of time. A hazard is the
record of one obstacle. In both, `seen_s` is when it comes into view and `time_s` is when it arrives. `person` holds the
player's settings.
"""

import math

from ghostplay import Row, Table, compiled
from ghostplay_planner.kernels.geometry import xy

SIMULTANEOUS_S = 0.05  # notes this close in time are taken in as one group
_OCCLUSION_SAMPLES = 8
_MIN_USEFUL_LEAD_S = 0.1  # seeing a note any later does not help
_SIMPLE_REACTION_FRACTION = 0.5  # simple reaction time, as a fraction of choice reaction time


@compiled
def strike_noticed_s(strikes: Table, index: int, person: Row) -> float:
    """Return when a note is noticed: once it has been in plain view, and there is room for it in working memory."""
    visible_s: float = strikes[index].seen_s + _occluded_duration_s(strikes, index, person)
    return max(visible_s, _enters_memory_s(strikes, index, person.look_ahead))


@compiled
def hazard_reaction_s(hazard: Row, person: Row) -> float:
    """Return when the player can start to avoid a hazard.

    That takes a full reaction time if the whole body must dodge, and otherwise the shorter time of a reflex.
    """
    return float(hazard.seen_s + person.reaction_s * (1.0 if hazard.whole_body else _SIMPLE_REACTION_FRACTION))


@compiled
def _enters_memory_s(strikes: Table, index: int, look_ahead: float) -> float:
    """Return when a note becomes one of the next `look_ahead` groups of simultaneous notes.

    The player keeps only that many coming groups in mind, so a note enters memory when an earlier group is hit. A
    fractional `look_ahead` is interpolated. The result is -inf if too few groups come before the note.
    """
    group_s: float = strikes[index].time_s
    for earlier in range(index - 1, -1, -1):
        gap_s: float = group_s - strikes[earlier].time_s
        if gap_s > SIMULTANEOUS_S:
            if look_ahead <= 1:
                return group_s - look_ahead * gap_s
            group_s -= gap_s
            look_ahead -= 1
    return -math.inf


@compiled
def _occluded_duration_s(strikes: Table, index: int, person: Row) -> float:
    """Estimate by ray casting how long a note's centre is hidden behind earlier notes.

    The rays assume that notes fly in straight lines. In the game, though, a note rises into place, so the player can
    see it coming from beneath a higher note. To allow for that, notes above the eyes never count as blocking the view.
    """
    strike = strikes[index]
    eye = complex(0, person.eye_height_m)
    sample_s: float = max(strike.time_s - _MIN_USEFUL_LEAD_S - strike.seen_s, 0.0) / _OCCLUSION_SAMPLES
    occluded_samples = 0
    for sample in range(_OCCLUSION_SAMPLES):
        time_s = strike.seen_s + (sample + 0.5) * sample_s
        ray = (xy(strike.position) - eye) / _depth_m(strike, time_s)
        for earlier in range(index - 1, -1, -1):
            blocker = strikes[earlier]
            if blocker.time_s < time_s:
                break
            if blocker.position[1] > person.eye_height_m:
                continue
            off_ray = xy(blocker.position) - eye - ray * _depth_m(blocker, time_s)
            is_on_ray = max(abs(off_ray.real), abs(off_ray.imag)) < blocker.radius_m
            if is_on_ray and strike.time_s - blocker.time_s > SIMULTANEOUS_S:
                occluded_samples += 1
                break
    return occluded_samples * sample_s


@compiled
def _depth_m(strike: Row, time_s: float) -> float:
    """Return how far ahead of the player a note is at a time. It is kept positive, as callers divide by it."""
    return float(max(strike.position[2] + strike.velocity[2] * (time_s - strike.time_s), 0.01))
