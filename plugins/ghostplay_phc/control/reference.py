"""Turning the intended motion of the head and hands into reference trajectories that a body can track.

A tick is one control period. The sites are the tracked points of the body: the three devices (the VR headset and both
hand controllers), and the two soles. A `Physique` is a person's height, mass and strength. The axes are x forward, y
left and z up.
"""

import numpy as np
from attrs import astuple, evolve, frozen

from ghostplay import Floats, Motion
from ghostplay_phc.axes import to_physics
from ghostplay_phc.body.anatomy import Physique
from ghostplay_phc.body.model import DEVICES, HANDS, HEAD
from ghostplay_phc.control.footsteps import CommittedSteps, FootstepPlan, plan_footsteps
from ghostplay_phc.control.timing import MID_TICK_S, TICK_HZ
from ghostplay_phc.control.trajectory import Trajectories, gaussian_smooth, low_pass, resample

# Faster motion is not followed: it takes much effort and does not raise the score.
_HAND_CUTOFF_HZ = 7.25
_HEAD_CUTOFF_HZ = 4
_MIN_DUCK = 0.025  # the head stays this fraction of the body's height below standing height, to bend the knees
_MAX_LEAN = 0.15  # with `steps_aside`, the head's largest sideways offset from the feet, as a fraction of body height
_FEET_SMOOTHING_S = 0.1


@frozen(eq=False)
class Reference:
    """Everything that the controller tracks, for each tick of a motion."""

    times_s: Floats  # (ticks,)
    intended: Trajectories  # of the head and hands, unfiltered
    sites: Trajectories  # of the head, hands and soles, as they are tracked
    footsteps: FootstepPlan  # the soles' poses, the weight on each foot, and the path of the centre of mass
    # The footsteps were planned with these arguments, which are kept in order to plan them again.
    recovery_ticks: tuple[int, ...] = ()  # a step is forced after each, to put slipped feet back
    steps_aside: bool = False  # whether the body follows its head sideways by stepping, instead of by leaning
    committed: CommittedSteps | None = None  # the first steps, which must not change

    def with_recovery_step(self, tick: int, physique: Physique) -> "Reference":
        """Return a copy with a forced step as soon as possible after `tick`, to correct feet that have slipped.

        A foot cannot be dragged back while it bears weight, so each foot is lifted and set down where it should be. The
        paths of the soles and of the centre of mass are planned again. Those of the head and hands are unchanged.
        """
        recovery_ticks = (*self.recovery_ticks, tick)
        head_positions = self.sites.positions[:, HEAD]
        footsteps = plan_footsteps(
            head_positions, physique, recovery_ticks, self.committed, steps_aside=self.steps_aside
        )
        site_arrays = astuple(self.sites, recurse=False)
        sole_arrays = astuple(Trajectories.from_poses(footsteps.sole_poses), recurse=False)
        arrays = [
            np.concatenate([sites[:, DEVICES], soles], axis=1)
            for sites, soles in zip(site_arrays, sole_arrays, strict=True)
        ]
        return evolve(self, sites=Trajectories(*arrays), footsteps=footsteps, recovery_ticks=recovery_ticks)


def plan_reference(motion: Motion, physique: Physique, committed: CommittedSteps | None = None) -> Reference:
    """Build the trajectories that a body tracks in order to perform a motion of the head and hands.

    The poses are resampled to ticks and low-pass filtered, and the head is kept low enough to bend the knees. Footsteps
    are then planned from the head's path. The last pose is held for one more second.

    Args:
        motion: The intended poses. If its `steps_aside` is set, the player dodges by stepping and not by leaning, so
            the head and hands are held back wherever they would get too far to the side of the feet.
        physique: The body's size.
        committed: Footsteps that are already decided, with which the new ones must start.
    """
    duration_s = motion.times_s[-1] - motion.times_s[0] + 1
    times_s = motion.times_s[0] + np.arange(duration_s * TICK_HZ) / TICK_HZ
    # A torque is held for a whole tick, so sample at the tick's middle. `to_physics` converts to this file's axes.
    intended = resample(motion.times_s, to_physics(motion.poses), times_s + MID_TICK_S)
    hands = low_pass(intended[:, HANDS], _HAND_CUTOFF_HZ)
    head = intended[:, HEAD].copy()
    head[:, 2] = np.minimum(head[:, 2], physique.eye_height_m - _MIN_DUCK * physique.height_m)
    head = low_pass(head, _HEAD_CUTOFF_HZ)
    footsteps = plan_footsteps(head[:, :3], physique, (), committed, steps_aside=motion.steps_aside)
    if motion.steps_aside:
        excess_m = _excess_lean_m(head, footsteps, physique)
        head[:, 1] -= excess_m
        hands[..., 1] -= excess_m[:, None]
    return Reference(
        times_s=times_s,
        intended=Trajectories.from_poses(intended),
        sites=Trajectories.from_poses(np.concatenate([head[:, None], hands, footsteps.sole_poses], axis=1)),
        footsteps=footsteps,
        steps_aside=motion.steps_aside,
        committed=committed,
    )


def _excess_lean_m(head_poses: Floats, footsteps: FootstepPlan, physique: Physique) -> Floats:
    """Return how far the head's sideways offset from the feet goes beyond a soft limit, at each tick."""
    feet_y = gaussian_smooth(footsteps.sole_poses[..., 1].mean(axis=1), _FEET_SMOOTHING_S)
    lean_m = head_poses[:, 1] - feet_y
    max_lean_m = _MAX_LEAN * physique.height_m
    return np.asarray(lean_m - max_lean_m * np.tanh(lean_m / max_lean_m))
