"""The metric `impossible-motion`: how often the head or a hand moves faster or farther than a person's can."""

import math

import numpy as np
from attrs import frozen

from ghostplay._roles.metric import Metric
from ghostplay._types.motion import Motion, Part
from ghostplay._types.result import Replay
from ghostplay._util.arrays import Floats, Table
from ghostplay._util.settings import within

_SPEED_WINDOW_S = 1 / 60  # speed is averaged over this, so that noise at high frame rates does not count as speed


@frozen(kw_only=True)
class ImpossibleMotion(Metric):
    """The fraction of the seconds of play in which the head or a hand exceeds a limit of the human body.

    It reads every frame, unsmoothed. Recorded human play stays within the default limits in nearly every second.

    Attributes:
        hand_m_s: A hand's maximum speed.
        head_m_s: The head's maximum speed.
        hand_deg_s: A hand's maximum angular speed.
        head_deg_s: The head's maximum angular speed.
        reach_m: The maximum distance from the head to a hand.
        tolerance: A larger fraction gets a warning. Tracking glitches in human replays stay below it.
    """

    hand_m_s: float = within(25.0, 0, 1e6)
    head_m_s: float = within(6.0, 0, 1e6)
    hand_deg_s: float = within(10_000.0, 0, 1e6)
    head_deg_s: float = within(1500.0, 0, 1e6)
    reach_m: float = within(1.5, 0, 1e6)
    tolerance: float = within(0.05, 0, 1)

    def measure(self, play: Replay) -> float:
        """Return the fraction of the seconds of one attempt at a level in which any frame exceeds a limit.

        Only seconds that contain a note count. The result is NaN if there are none, or fewer than two frames.
        """
        assert play.recorded is not None
        motion = play.motion
        if len(motion) < 2:
            return math.nan
        frame_seconds = np.floor(motion.times_s)
        active_seconds = np.intersect1d(frame_seconds, np.floor(play.recorded.targets["time_s"]))
        if not len(active_seconds):
            return math.nan
        return float(np.isin(active_seconds, frame_seconds[self._exceeds_limits(motion)]).mean())

    def warning(self, value: float) -> str | None:
        """Return a warning that states the limits, if the fraction is above the tolerance."""
        if value <= self.tolerance:
            return None
        return (
            f"its motion is physically impossible in {value:.0%} of the seconds played, so its scores do not predict "
            f"people's. The limits are {self.hand_m_s:g} m/s and {self.hand_deg_s:,g} deg/s for a hand, "
            f"{self.head_m_s:g} m/s and {self.head_deg_s:,g} deg/s for the head, and a reach of {self.reach_m:g} m"
        )

    def _exceeds_limits(self, motion: Motion) -> Table:
        """Return whether each frame exceeds any limit.

        The poses are (frames, 3, 7): a position and a quaternion for the head, the left hand and the right hand.
        """
        times_s = motion.times_s.astype(float)
        positions = motion.poses[..., :3].astype(float)
        quaternions = motion.poses[..., 3:].astype(float)
        speeds = _windowed_speeds(times_s, np.linalg.norm(np.diff(positions, axis=0), axis=-1))
        angular_speeds = _windowed_speeds(times_s, _rotation_steps_deg(quaternions))
        reaches_m = np.linalg.norm(positions[:, Part.LEFT :] - positions[:, : Part.LEFT], axis=-1)
        moves_too_fast = speeds > (self.head_m_s, self.hand_m_s, self.hand_m_s)
        turns_too_fast = angular_speeds > (self.head_deg_s, self.hand_deg_s, self.hand_deg_s)
        reaches_too_far = reaches_m > self.reach_m
        return np.asarray((moves_too_fast | turns_too_fast).any(axis=1) | reaches_too_far.any(axis=1))


def _rotation_steps_deg(quaternions: Floats) -> Floats:
    """Return the angle between each frame's rotation and the next: from (frames, parts, 4) to (frames - 1, parts)."""
    normalised = quaternions / np.linalg.norm(quaternions, axis=-1, keepdims=True).clip(min=1e-9)
    cosines = np.abs((normalised[1:] * normalised[:-1]).sum(axis=-1))
    return np.asarray(np.degrees(2 * np.arccos(cosines.clip(max=1))))


def _windowed_speeds(times_s: Floats, steps: Floats) -> Floats:
    """Return the mean speed of the head and each hand over _SPEED_WINDOW_S before each frame, as (frames, 3).

    `steps` is the distance or the angle that each covers between frames, as (frames - 1, 3).
    """
    path_lengths = np.vstack([np.zeros_like(steps[:1]), steps.cumsum(axis=0)])
    earlier = np.column_stack([np.interp(times_s - _SPEED_WINDOW_S, times_s, lengths) for lengths in path_lengths.T])
    return np.asarray((path_lengths - earlier) / _SPEED_WINDOW_S)
