"""The body following a play chunk by chunk, so that the generator can see where it really is.

Each chunk gets new aims: the second just played, the chunk, the rest of its plan, and then standing still.
"""

import math

import numpy as np
from scipy.spatial.transform import Rotation

from ghostplay import Floats, Follower, Motion, Part
from ghostplay_phc.control.aims import aims_for
from ghostplay_phc.control.footwork import Steps
from ghostplay_phc.control.paths import TICK_HZ
from ghostplay_phc.engines import Engine
from ghostplay_phc.performance import Performance

_PAST_TICKS, _STEP_NOTICE_TICKS = TICK_HZ, TICK_HZ // 2
_SETTLES_S, _STILL_S = 0.7, 2.0  # long enough after a plan's end to plan a step
_SKIPPED_S = 0.5  # a chunk that starts later than this after the last frame follows a silence


class Chunkwise(Follower):
    def __init__(self, performance: Performance, engine: Engine, first: Motion) -> None:
        self._performance, self._engine = performance, engine
        self._now_s = float(first.times_s[-1])
        self._past = first.poses[-1:].repeat(_PAST_TICKS + 1, axis=0)  # what the body did; the last is now

    def follow(self, chunk: Motion, plan: Motion) -> Motion:
        performer = self._performance.performer
        if chunk.times_s[0] > self._now_s + _SKIPPED_S:
            self._now_s = float(chunk.times_s[0]) - 1 / TICK_HZ
        ticks = max(math.ceil((chunk.times_s[-1] - self._now_s) * TICK_HZ - 0.05), 1)
        past_s = self._now_s + np.arange(-_PAST_TICKS, 1) / TICK_HZ
        coming = Motion.join([chunk, _rest_of(plan, chunk)])
        coming = coming[int(coming.times_s.searchsorted(self._now_s + 0.5 / TICK_HZ)) :] or chunk[-1:]
        known = Motion.join([Motion(past_s, self._past), coming])
        earlier = performer.aims.footwork
        rows = np.arange(performer.tick - _PAST_TICKS, len(earlier.loads)).clip(min=0)
        kept = Steps(earlier.soles[rows], earlier.loads[rows], free_from=_PAST_TICKS + _STEP_NOTICE_TICKS)
        performer.aims = aims_for(Motion.join([known, _settled(known)]), performer.model.build, kept)
        performer.tick = _PAST_TICKS
        self._performance.play(ticks)
        done = self._performance.recording.latest(ticks)
        self._past, self._now_s = np.concatenate([self._past, done.poses])[ticks:], self._now_s + ticks / TICK_HZ
        return done

    def finish(self) -> Motion:
        self._engine.close()
        return self._performance.motion()


def _rest_of(plan: Motion, chunk: Motion) -> Motion:
    """The plan after the chunk, moved so as to go on from it, since a chunk may have errors that its plan lacks."""
    first = int(plan.times_s.searchsorted(chunk.times_s[-1], "right"))
    if not 0 < first < len(plan):
        return plan[:0]
    planned, played, poses = plan.poses[first - 1], chunk.poses[-1], plan.poses[first:].copy()
    poses[..., :3] += played[:, :3] - planned[:, :3]
    for part in Part:
        turn = Rotation.from_quat(played[part, 3:]) * Rotation.from_quat(planned[part, 3:]).inv()
        poses[:, part, 3:] = (turn * Rotation.from_quat(poses[:, part, 3:])).as_quat()
    return Motion(plan.times_s[first:], poses)


def _settled(known: Motion) -> Motion:
    """Standing still with the head over its mean place, so that a brief lean starts no step."""
    poses: Floats = known.poses[-1:].repeat(2, axis=0)
    poses[:, Part.HEAD, [0, 2]] = known.poses[:, Part.HEAD, [0, 2]].mean(axis=0)
    return Motion(known.times_s[-1] + np.array([_SETTLES_S, _STILL_S]), poses)
