"""From intended motion to what the controller aims at."""

import numpy as np
from attrs import astuple, evolve, frozen
from scipy.interpolate import PchipInterpolator

from ghostplay import Floats, Motion
from ghostplay_phc.axes import to_physics
from ghostplay_phc.body.anatomy import Build
from ghostplay_phc.body.model import DEVICES, HANDS, HEAD
from ghostplay_phc.control.footwork import Footwork, Steps, plan_footwork
from ghostplay_phc.control.paths import MIDDLE_S, TICK_HZ, Paths, blurred, foreseen

_HAND_HZ, _HEAD_HZ = 7.25, 4  # what is quicker than this is not followed: it costs much work, and wins no point
_FARTHEST_LEAN, _FEET_BLUR_S = 0.15, 0.1  # of a body that steps aside; the first is a share of the height
_KNEES_BENT = 0.025  # the head stays this share of the height below its highest


@frozen(eq=False)
class Aims:
    times_s: Floats  # (ticks,)
    intended: Paths  # of the three devices, as given
    sites: Paths  # of the devices and the soles
    footwork: Footwork
    shuffles: tuple[int, ...] = ()
    steps_aside: bool = False
    kept: Steps | None = None

    def with_shuffle(self, tick: int, build: Build) -> "Aims":
        """The same, with a step on the spot as soon after that tick as may be."""
        shuffles = (*self.shuffles, tick)
        footwork = plan_footwork(self.sites.places[:, HEAD], build, shuffles, self.kept, steps_aside=self.steps_aside)
        kept, soles = (astuple(one, recurse=False) for one in (self.sites, Paths.through(footwork.soles)))
        sites = Paths(*(np.concatenate([old[:, DEVICES], new], axis=1) for old, new in zip(kept, soles, strict=True)))
        return evolve(self, sites=sites, footwork=footwork, shuffles=shuffles)


def aims_for(motion: Motion, build: Build, kept: Steps | None = None) -> Aims:
    """They last a second longer than the motion, and hold its last pose. They keep the steps of `kept`."""
    times_s = motion.times_s[0] + np.arange((motion.times_s[-1] - motion.times_s[0] + 1) * TICK_HZ) / TICK_HZ
    intended = resampled(motion.times_s, to_physics(motion.poses), times_s + MIDDLE_S)
    head, hands = intended[:, HEAD].copy(), foreseen(intended[:, HANDS], _HAND_HZ)
    head[:, 2] = np.minimum(head[:, 2], build.eye_m - _KNEES_BENT * build.height_m)
    head = foreseen(head, _HEAD_HZ)
    footwork = plan_footwork(head[:, :3], build, (), kept, steps_aside=motion.steps_aside)
    if motion.steps_aside:  # where the feet cannot keep up, the head and hands wait for them
        aside = head[:, 1] - blurred(footwork.soles[..., 1].mean(axis=1), _FEET_BLUR_S)
        beyond = aside - _FARTHEST_LEAN * build.height_m * np.tanh(aside / (_FARTHEST_LEAN * build.height_m))
        head[:, 1], hands[..., 1] = head[:, 1] - beyond, hands[..., 1] - beyond[:, None]
    sites = Paths.through(np.concatenate([head[:, None], hands, footwork.soles], axis=1))
    return Aims(times_s, Paths.through(intended), sites, footwork, steps_aside=motion.steps_aside, kept=kept)


def resampled(times_s: Floats, poses: Floats, at_s: Floats) -> Floats:
    """Poses, (frames, parts, 7), at other times. A cubic that cannot overshoot bears a replay's uneven frames."""
    times_s, kept = np.unique(times_s.astype(float), return_index=True)
    poses = poses[kept]
    if len(poses) == 1:
        return np.repeat(poses, len(at_s), axis=0)
    turns = poses[..., 3:]
    turns[1:] *= np.where((turns[1:] * turns[:-1]).sum(axis=-1, keepdims=True) < 0, -1, 1).cumprod(axis=0)
    poses = PchipInterpolator(times_s, poses)(at_s.clip(times_s[0], times_s[-1]))
    poses[..., 3:] /= np.linalg.norm(poses[..., 3:], axis=-1, keepdims=True)
    return poses
