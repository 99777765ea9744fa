import numpy as np
from attrs import frozen

from ghostplay import Motion, Part, Player, Tracker, within


@frozen
class MyTracker(Tracker):
    """Let the hands' places lag behind what was meant. Fields are settings: --set my-tracker.lag_s=0.05."""

    lag_s: float = within(0.02, 0.001, 1)  # the time in which a hand makes up 63% of the way

    def track(self, motion: Motion, player: Player, rng: np.random.Generator) -> Motion:
        poses = motion.poses.copy()  # (frames, parts, 7): a position in metres, then a quaternion x, y, z, w
        places = poses[:, Part.LEFT :, :3]
        for frame, step_s in enumerate(np.diff(motion.times_s), 1):
            places[frame] += (places[frame - 1] - places[frame]) * np.exp(-step_s / self.lag_s)
        return Motion(motion.times_s, poses)
