"""Rewards less the controller's own. A hard passage costs far more than any action gains, and would drown it out."""

from collections.abc import Callable
from typing import Any, SupportsFloat

import gymnasium
import numpy as np

from ghostplay import Floats
from ghostplay_phc.learning.policy import ACTIONS

Environment = gymnasium.Env[Floats, Floats]

_SCALE = 10  # differences are hundredths, and a new critic's guesses are tenths


def rewards_of(
    environment: Environment, seed: int, act: Callable[[], Floats] = lambda: np.zeros(ACTIONS)
) -> list[float]:
    """Of a whole episode, on past an early end, so that each policy meets the same moments."""
    environment.reset(seed=seed)
    rewards, is_over = [], False
    while not is_over:
        _, reward, _, is_over, _ = environment.step(act())
        rewards.append(float(reward))
    return rewards


class Paired(gymnasium.Wrapper[Floats, Floats, Floats, Floats]):
    """The controller plays each episode first. No action changes what it earned, so the best policy is the same."""

    def __init__(self, environment: Environment, discount: float) -> None:
        super().__init__(environment)
        self._discount, self._rng, self._to_come = discount, np.random.default_rng(0), list[float]()

    def reset(self, *, seed: int | None = None, options: dict[str, Any] | None = None) -> tuple[Floats, dict[str, Any]]:
        self._rng = self._rng if seed is None else np.random.default_rng(seed)
        episode = int(self._rng.integers(2**31))
        self._to_come = rewards_of(self.env, episode)
        return self.env.reset(seed=episode)

    def step(self, action: Floats) -> tuple[Floats, SupportsFloat, bool, bool, dict[str, Any]]:
        senses, reward, is_lost, is_over, details = self.env.step(action)
        forgone = self._to_come if is_lost else self._to_come[:1]
        gain = float(reward) - float(self._discount ** np.arange(len(forgone)) @ forgone)
        del self._to_come[0]
        return senses, _SCALE * gain, is_lost, is_over, details
