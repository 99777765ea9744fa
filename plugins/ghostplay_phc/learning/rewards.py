"""PHC's reward, over the head and hands."""

import numpy as np
from attrs import frozen

from ghostplay import Floats, within

_SHARPNESS = np.array([100, 10, 0.1, 0.1])


@frozen(kw_only=True)
class RewardWeights:
    """A weight for each term. A tracking term is exp(-sharpness * the mean squared error)."""

    position: float = within(0.5, 0, 1e3)
    rotation: float = within(0.3, 0, 1e3)
    velocity: float = within(0.1, 0, 1e3)
    angular_velocity: float = within(0.1, 0, 1e3)
    power_per_w: float = within(0.0005, 0, 1)

    def of(self, gaps: Floats, power_w: float) -> float:
        """`gaps` is (devices, 12): in place, turn, velocity and spin."""
        squares = np.square(gaps).reshape(-1, 4, 3).mean(axis=(0, 2)) * (1, 3, 1, 1)  # a turn counts by its whole angle
        weights = self.position, self.rotation, self.velocity, self.angular_velocity
        return float(np.exp(-_SHARPNESS * squares) @ weights - self.power_per_w * power_w)
