"""Simulating a VR player's body when its intended motion arrives one short piece at a time.

A motion generator predicts the head and hand poses for the next second or so (`plan`). Only the start of that
prediction (`chunk`) is performed. The generator then sees where the body really got to, and predicts again.

The body's controller runs once per tick. It tracks a reference: smoothed paths for the head and hands, and footsteps
that are worked out from the head's path, so that the feet move when the head moves away and stays away. Smoothing and
footsteps both need the past and the future, so the reference is rebuilt for each chunk.

Poses are (frames, 3, 7): for the head and each hand, a position with y up, and then a quaternion.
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
_FOOTSTEP_NOTICE_TICKS = TICK_HZ // 2  # no new footstep starts sooner than this from now
# Times after the prediction ends: when the head is back over its mean position, and until when it stays there
_RETURN_S = 0.7
_HOLD_UNTIL_S = 2.0
_MAX_GAP_S = 0.5  # a longer gap before a chunk is a pause in the level, and is not simulated


class ChunkFollower(Follower):
    """Advances a simulated body by one chunk of motion at a time.

    Args:
        rollout: Runs the simulated body (its `humanoid`) tick by tick, and records its motion.
        engine: The humanoid's physics engine, which `finish` closes.
        first: A motion whose last frame gives the starting time and poses.
    """

    def __init__(self, rollout: Rollout, engine: Engine, first: Motion) -> None:
        self._rollout = rollout
        self._engine = engine
        self._now_s = float(first.times_s[-1])
        self._history = first.poses[-1:].repeat(_HISTORY_TICKS + 1, axis=0)  # the body's poses, up to now

    def follow(self, chunk: Motion, plan: Motion) -> Motion:
        """Simulate until the chunk ends, and return what the head and hands did.

        After a pause in the level, the clock skips to the start of the chunk.

        Args:
            chunk: The head and hand poses to perform now.
            plan: The longer prediction that the chunk was cut from, which tells the body what comes next.
        """
        if chunk.times_s[0] > self._now_s + _MAX_GAP_S:
            self._now_s = float(chunk.times_s[0]) - 1 / TICK_HZ
        # The 0.05 keeps a rounding error from adding a tick.
        ticks = max(math.ceil((chunk.times_s[-1] - self._now_s) * TICK_HZ - 0.05), 1)
        self._rebuild_reference(chunk, plan)
        self._rollout.advance(ticks)
        played = self._rollout.recording.latest(ticks)
        self._history = np.concatenate([self._history, played.poses])[ticks:]
        self._now_s += ticks / TICK_HZ
        return played

    def finish(self) -> Motion:
        """Close the engine, and return the whole motion, including the poses of the full body."""
        self._engine.close()
        return self._rollout.to_motion()

    def _rebuild_reference(self, chunk: Motion, plan: Motion) -> None:
        """Replace the reference that the body tracks, and point the body's `tick` at the present time in the new one.

        The new reference covers the last second that was performed, the chunk, the rest of the prediction, and then
        standing still. The old reference's footsteps are carried over unchanged, since the body may be midway through
        one. New footsteps can only be added after them.
        """
        future = Motion.join([chunk, _rest_of_plan(plan, chunk)])
        next_frame = int(future.times_s.searchsorted(self._now_s + 0.5 / TICK_HZ))
        future = future[next_frame:] or chunk[-1:]  # if no frame lies in the future, use the chunk's last
        history = Motion(self._now_s + np.arange(-_HISTORY_TICKS, 1) / TICK_HZ, self._history)
        known = Motion.join([history, future])

        humanoid = self._rollout.humanoid
        footsteps = humanoid.reference.footsteps
        kept_ticks = np.arange(humanoid.tick - _HISTORY_TICKS, len(footsteps.loads)).clip(min=0)
        committed = CommittedSteps(
            footsteps.sole_poses[kept_ticks],
            footsteps.loads[kept_ticks],  # the fraction of the body's weight on each foot
            first_free_tick=_HISTORY_TICKS + _FOOTSTEP_NOTICE_TICKS,
        )
        motion = Motion.join([known, _stand_still_after(known)])
        humanoid.reference = plan_reference(motion, humanoid.model.physique, committed)
        humanoid.tick = _HISTORY_TICKS


def _rest_of_plan(plan: Motion, chunk: Motion) -> Motion:
    """Return the predicted poses after the chunk, shifted and rotated to continue from the chunk's last pose.

    The correction is needed because the simulated player's aiming errors are added to the chunk, but not to the
    prediction. The result is empty unless the prediction has frames on both sides of the chunk's end.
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
    """Return two frames to append to a motion, in which the player comes to rest and stands still.

    Footsteps are chosen from where the head will be over the next two seconds or so, which is further ahead than the
    prediction reaches. If the last pose were simply held, a brief lean at the end would look permanent, and the feet
    would move after it. So the frames copy the last pose, but put the head back at its mean horizontal position.
    """
    poses: Floats = motion.poses[-1:].repeat(2, axis=0)
    poses[:, Part.HEAD, [0, 2]] = motion.poses[:, Part.HEAD, [0, 2]].mean(axis=0)
    return Motion(motion.times_s[-1] + np.array([_RETURN_S, _HOLD_UNTIL_S]), poses)
