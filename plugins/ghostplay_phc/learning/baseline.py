"""A reward baseline for training a residual policy, whose actions correct a simulated body's model-based controller.

The baseline is the reward that the controller earns alone, with zero actions. A difficult stretch of motion lowers the
reward far more than any action raises it, so without the baseline the learning signal would be lost.
"""

from collections.abc import Callable
from typing import Any, SupportsFloat

import gymnasium
import numpy as np

from ghostplay import Floats
from ghostplay_phc.learning.policy import ACTION_SIZE

Environment = gymnasium.Env[Floats, Floats]

_REWARD_SCALE = 10  # brings the gains (about 0.01) up to the size of an untrained critic's estimates (about 0.1)


def run_episode(
    environment: Environment, seed: int, choose_action: Callable[[], Floats] = lambda: np.zeros(ACTION_SIZE)
) -> list[float]:
    """Run an episode and return each step's reward. Termination is ignored, so all policies face the same motion."""
    environment.reset(seed=seed)
    rewards = []
    truncated = False
    while not truncated:
        _, reward, _, truncated, _ = environment.step(choose_action())
        rewards.append(float(reward))
    return rewards


class SubtractBaseline(gymnasium.Wrapper[Floats, Floats, Floats, Floats]):
    """Rewards the gain over the controller alone, which runs each episode first.

    No action changes the baseline, so the optimal policy stays the same.
    """

    def __init__(self, environment: Environment, discount: float) -> None:
        super().__init__(environment)
        self._discount = discount
        self._rng = np.random.default_rng(0)
        self._baseline_rewards: list[float] = []  # for the rest of the episode

    def reset(self, *, seed: int | None = None, options: dict[str, Any] | None = None) -> tuple[Floats, dict[str, Any]]:
        """Run a new episode with zero actions, and then restart the same episode."""
        if seed is not None:
            self._rng = np.random.default_rng(seed)
        episode_seed = int(self._rng.integers(2**31))
        self._baseline_rewards = run_episode(self.env, episode_seed)
        return self.env.reset(seed=episode_seed)

    def step(self, action: Floats) -> tuple[Floats, SupportsFloat, bool, bool, dict[str, Any]]:
        """Subtract this step's baseline reward, or on termination the discounted sum of all that remain."""
        observation, reward, terminated, truncated, info = self.env.step(action)
        baseline = self._baseline_rewards if terminated else self._baseline_rewards[:1]
        gain = float(reward) - float(self._discount ** np.arange(len(baseline)) @ baseline)
        del self._baseline_rewards[0]
        return observation, _REWARD_SCALE * gain, terminated, truncated, info
