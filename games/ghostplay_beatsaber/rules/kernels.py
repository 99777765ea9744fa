"""The simulator's two steps, as the functions of `SimulatorKernels`. Each takes up only the blocks and walls nearby."""

from typing import NamedTuple

import numpy as np

from ghostplay import Floats, Table, compiled
from ghostplay_beatsaber.rules.judge import Stretch, play, try_plans
from ghostplay_beatsaber.rules.swing import SWING_S
from ghostplay_beatsaber.rules.tables import FRAME
from ghostplay_beatsaber.rules.track import first_from
from ghostplay_beatsaber.rules.walls import measure_clearances

TERMS = "score", "bombs", "obstacles"

# An unfinished swing reaches back over its follow-through, its way to the centre plane and its wind-up.
_MEMORY_S = 3 * SWING_S + 0.01
_TICK_S = 1e-9  # so that a block which comes in reach at the very last frame is taken up


class Fixtures(NamedTuple):
    """A Course, as kernels take it. The times all rise, so that they can be searched."""

    blocks: Table
    reached_s: Floats  # when each block, or any after it, comes in reach
    slabs: Table
    slab_starts_s: Floats
    slab_ends_s: Floats
    speed: float
    end_s: float


class Progress(NamedTuple):
    """How far a play has come."""

    course: Fixtures
    cuts: Table  # of CUT, one for each block; it changes in place
    recent: Table  # of FRAME
    settled: int  # no block before this one can change
    frames: int
    prunes: bool = False  # whether `evaluate` may give up plans that cannot win


@compiled
def evaluate(now: Progress, times_s: Floats, poses: Floats) -> Floats:
    """(TERMS, plans)."""
    course, outcomes, last_s = now.course, np.empty((len(TERMS), len(poses))), times_s[len(times_s) - 1] + 0.0
    end, stretch = first_from(course.reached_s, last_s + _TICK_S), _stretch(now.recent, now.frames, len(times_s))
    blocks, cuts = course.blocks[now.settled : end], now.cuts[now.settled : end]
    slabs = course.slabs[first_from(course.slab_ends_s, times_s[0] + 0.0) : first_from(course.slab_starts_s, last_s)]
    measure_clearances(slabs, times_s, poses, outcomes[2])
    try_plans(blocks, cuts, stretch, times_s, poses, course.speed, outcomes, now.prunes)
    return outcomes


@compiled
def advance(now: Progress, times_s: Floats, poses: Floats) -> tuple[Progress, bool]:
    course, last_s = now.course, times_s[len(times_s) - 1] + 0.0
    end, stretch = first_from(course.reached_s, last_s + _TICK_S), _stretch(now.recent, now.frames, len(times_s))
    settled = play(course.blocks[now.settled : end], now.cuts[now.settled : end], stretch, times_s, poses, course.speed)
    recent, frames = _still_needed(stretch.track), now.frames + len(times_s)
    return Progress(course, now.cuts, recent, now.settled + settled, frames, now.prunes), last_s >= course.end_s


@compiled
def _stretch(recent: Table, frames: int, new_frames: int) -> Stretch:
    track = np.empty(len(recent) + new_frames, FRAME)
    for index in range(len(recent)):
        track[index] = recent[index]
    return Stretch(track, frames - len(recent), len(recent))


@compiled
def _still_needed(track: Table) -> Table:
    first, since_s = len(track) - 1, track[len(track) - 1].clock_s - _MEMORY_S
    while first and track[first - 1].clock_s >= since_s:
        first -= 1
    return track[max(first - 3, 0) :]
