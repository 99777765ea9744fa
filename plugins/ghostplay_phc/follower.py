"""Simulating a body that is given its motion piece by piece, so that the motion generator can see where the body is.

The motion generator makes a plan: the intended head and hand poses for the next second or so. A chunk is the first part
of a plan, which is performed before it plans again. The reference is the trajectory that the body's controller tracks,
and a tick is one control period.

The reference is rebuilt for each chunk. It covers the last second that was performed, the chunk, the rest of the plan,
and then standing still.
"""

import math

import numpy as np
from scipy.spatial.transform import Rotation

from ghostplay import Floats, Follower, Motion, Part
from ghostplay_phc.control.footsteps import CommittedSteps
from ghostplay_phc.control.reference import plan_reference
from ghostplay_phc.control.timing import TICK_HZ
from ghostplay_phc.engines import Engine
from ghostplay_phc.rollout import Rollout

_HISTORY_TICKS = TICK_HZ
_STEP_NOTICE_TICKS = TICK_HZ // 2  # no new step starts sooner than this
# After the plan ends, the head returns to its mean position and stays there long enough for a step to be planned.
_RETURN_S = 0.7
_HOLD_UNTIL_S = 2.0
_MAX_GAP_S = 0.5  # a longer gap before a chunk is a pause in the level, and is not simulated


class ChunkFollower(Follower):
    """Advances a simulated body by one chunk of motion at a time.

    Args:
        rollout: Steps the humanoid, and records its motion.
        engine: The humanoid's physics engine, which `finish` closes.
        first: A motion whose last frame gives the starting time and poses.
    """

    def __init__(self, rollout: Rollout, engine: Engine, first: Motion) -> None:
        self._rollout = rollout
        self._engine = engine
        self._now_s = float(first.times_s[-1])
        self._history = first.poses[-1:].repeat(_HISTORY_TICKS + 1, axis=0)  # the body's poses, up to now

    def follow(self, chunk: Motion, plan: Motion) -> Motion:
        """Simulate until the chunk ends, and return what the head and hands did."""
        if chunk.times_s[0] > self._now_s + _MAX_GAP_S:
            self._now_s = float(chunk.times_s[0]) - 1 / TICK_HZ
        ticks = max(math.ceil((chunk.times_s[-1] - self._now_s) * TICK_HZ - 0.05), 1)
        self._replan(chunk, plan)
        self._rollout.advance(ticks)
        played = self._rollout.recording.latest(ticks)
        self._history = np.concatenate([self._history, played.poses])[ticks:]
        self._now_s += ticks / TICK_HZ
        return played

    def finish(self) -> Motion:
        """Close the engine, and return the whole motion, including the poses of the full body."""
        self._engine.close()
        return self._rollout.to_motion()

    def _replan(self, chunk: Motion, plan: Motion) -> None:
        """Give the humanoid a new reference, which keeps the footsteps that it has planned already."""
        future = Motion.join([chunk, _rest_of_plan(plan, chunk)])
        next_frame = int(future.times_s.searchsorted(self._now_s + 0.5 / TICK_HZ))
        future = future[next_frame:] or chunk[-1:]
        history = Motion(self._now_s + np.arange(-_HISTORY_TICKS, 1) / TICK_HZ, self._history)
        known = Motion.join([history, future])

        humanoid = self._rollout.humanoid
        footsteps = humanoid.reference.footsteps
        ticks = np.arange(humanoid.tick - _HISTORY_TICKS, len(footsteps.loads)).clip(min=0)
        committed = CommittedSteps(
            footsteps.sole_poses[ticks], footsteps.loads[ticks], first_free_tick=_HISTORY_TICKS + _STEP_NOTICE_TICKS
        )
        motion = Motion.join([known, _stand_still_after(known)])
        humanoid.reference = plan_reference(motion, humanoid.model.physique, committed)
        humanoid.tick = _HISTORY_TICKS


def _rest_of_plan(plan: Motion, chunk: Motion) -> Motion:
    """Return the part of the plan after the chunk, shifted and rotated to continue from the chunk's last pose.

    The two can differ there, because aim errors are added to a chunk but not to its plan.
    """
    first = int(plan.times_s.searchsorted(chunk.times_s[-1], "right"))
    if not 0 < first < len(plan):
        return plan[:0]
    planned = plan.poses[first - 1]
    played = chunk.poses[-1]
    poses = plan.poses[first:].copy()
    poses[..., :3] += played[:, :3] - planned[:, :3]
    for part in Part:
        correction = Rotation.from_quat(played[part, 3:]) * Rotation.from_quat(planned[part, 3:]).inv()
        poses[:, part, 3:] = (correction * Rotation.from_quat(poses[:, part, 3:])).as_quat()
    return Motion(plan.times_s[first:], poses)


def _stand_still_after(motion: Motion) -> Motion:
    """Hold a motion's last pose, but with the head over its mean position, so that a brief lean starts no step."""
    poses: Floats = motion.poses[-1:].repeat(2, axis=0)
    poses[:, Part.HEAD, [0, 2]] = motion.poses[:, Part.HEAD, [0, 2]].mean(axis=0)
    return Motion(motion.times_s[-1] + np.array([_RETURN_S, _HOLD_UNTIL_S]), poses)
