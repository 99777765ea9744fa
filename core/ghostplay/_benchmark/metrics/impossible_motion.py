"""The metric `impossible-motion`."""

import math

import numpy as np
from attrs import frozen

from ghostplay._roles.metric import Metric
from ghostplay._types.motion import Motion, Part
from ghostplay._types.result import Replay
from ghostplay._util.arrays import Floats, Table
from ghostplay._util.settings import within

_SPEED_WINDOW_S = 1 / 60  # speed is taken over this long, so that quicker recorders' noise is not taken for it


@frozen(kw_only=True)
class ImpossibleMotion(Metric):
    """The fraction of the seconds of play in which the head or a hand passes a limit of the human body.

    It reads every frame, unsmoothed. The default limits lie above nearly all seconds of recorded human play.
    """

    hand_m_s: float = within(25.0, 0, 1e6)
    head_m_s: float = within(6.0, 0, 1e6)
    hand_deg_s: float = within(10_000.0, 0, 1e6)
    head_deg_s: float = within(1500.0, 0, 1e6)
    reach_m: float = within(1.5, 0, 1e6)  # from the head to a hand
    tolerance: float = within(0.05, 0, 1)  # a larger fraction gets a warning; people's tracking faults stay below it

    def measure(self, play: Replay) -> float:
        assert play.recorded is not None
        motion = play.motion
        if len(motion) < 2:
            return math.nan
        seconds = np.floor(motion.times_s)
        played = np.intersect1d(seconds, np.floor(play.recorded.targets["time_s"]))
        if not len(played):
            return math.nan
        return float(np.isin(played, seconds[self._is_beyond_limits(motion)]).mean())

    def warning(self, value: float) -> str | None:
        if value <= self.tolerance:
            return None
        return (
            f"its motion is physically impossible in {value:.0%} of the seconds played, so its scores say nothing of "
            f"people. The limits are {self.hand_m_s:g} m/s and {self.hand_deg_s:,g} deg/s for a hand, "
            f"{self.head_m_s:g} m/s and {self.head_deg_s:,g} deg/s for the head, and a reach of {self.reach_m:g} m"
        )

    def _is_beyond_limits(self, motion: Motion) -> Table:
        """(frames,): whether any limit is passed at each."""
        times_s = motion.times_s.astype(float)
        positions = motion.poses[..., :3].astype(float)
        speeds = _rates(times_s, np.linalg.norm(np.diff(positions, axis=0), axis=-1))
        turn_rates = _rates(times_s, _turns_deg(motion.poses[..., 3:].astype(float)))
        reaches_m = np.linalg.norm(positions[:, Part.LEFT :] - positions[:, : Part.LEFT], axis=-1)
        is_too_fast = speeds > (self.head_m_s, self.hand_m_s, self.hand_m_s)
        turns_too_fast = turn_rates > (self.head_deg_s, self.hand_deg_s, self.hand_deg_s)
        return np.asarray((is_too_fast | turns_too_fast).any(axis=1) | (reaches_m > self.reach_m).any(axis=1))


def _turns_deg(quaternions: Floats) -> Floats:
    """The angle between each frame's rotation and the next: from (frames, parts, 4) to (frames - 1, parts)."""
    units = quaternions / np.linalg.norm(quaternions, axis=-1, keepdims=True).clip(min=1e-9)
    cosines = np.abs((units[1:] * units[:-1]).sum(axis=-1))
    return np.asarray(np.degrees(2 * np.arccos(cosines.clip(max=1))))


def _rates(times_s: Floats, steps: Floats) -> Floats:
    """(frames, parts): the length of each part's path in the window before each frame, per second."""
    paths = np.vstack([np.zeros_like(steps[:1]), steps.cumsum(axis=0)])
    earlier = np.column_stack([np.interp(times_s - _SPEED_WINDOW_S, times_s, path) for path in paths.T])
    return np.asarray((paths - earlier) / _SPEED_WINDOW_S)
