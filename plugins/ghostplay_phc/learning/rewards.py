"""The imitation reward of Perpetual Humanoid Control (Luo et al., 2023), applied to the head and hands."""

import numpy as np
from attrs import frozen

from ghostplay import Floats, within

_SHARPNESS = np.array([100, 10, 0.1, 0.1])  # for the errors in position, rotation, velocity and angular velocity


@frozen(kw_only=True)
class RewardWeights:
    """The weights of four tracking terms, each exp(-sharpness * mean squared error), and of a penalty on power."""

    position: float = within(0.5, 0, 1e3)
    rotation: float = within(0.3, 0, 1e3)
    velocity: float = within(0.1, 0, 1e3)
    angular_velocity: float = within(0.1, 0, 1e3)
    power_per_w: float = within(0.0005, 0, 1)

    def compute_reward(self, errors: Floats, power_w: float) -> float:
        """Compute one step's reward.

        Args:
            errors: The tracking errors of the head and both hands, (3, 12): three components each of position,
                rotation, velocity and angular velocity.
            power_w: The joints' total mechanical power.
        """
        # A rotation counts by its whole angle, so its three components are summed and not averaged.
        mean_squares = np.square(errors).reshape(-1, 4, 3).mean(axis=(0, 2)) * (1, 3, 1, 1)
        weights = self.position, self.rotation, self.velocity, self.angular_velocity
        return float(np.exp(-_SHARPNESS * mean_squares) @ weights - self.power_per_w * power_w)
