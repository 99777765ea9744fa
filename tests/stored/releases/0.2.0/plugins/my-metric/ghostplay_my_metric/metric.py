import numpy as np
from attrs import frozen

from ghostplay import Metric, Part, Replay, within

STEP_S = 0.2  # fixed, so that the frame rate and the tracker's noise do not matter


@frozen
class MyMetric(Metric):
    """Measure how much of the time the head is still. Fields are settings: --set my-metric.still_m_s=0.05."""

    still_m_s: float = within(0.02, 0, 10)

    def measure(self, play: Replay) -> float:
        times_s = play.motion.times_s
        if len(times_s) < 2 or times_s[-1] - times_s[0] < 2 * STEP_S:
            return np.nan
        head = play.motion.at(np.arange(times_s[0], times_s[-1], STEP_S)).poses[:, Part.HEAD, :3]
        speeds = np.linalg.norm(np.diff(head, axis=0), axis=1) / STEP_S
        return float(np.mean(speeds < self.still_m_s))
