"""Picking a plan by a weighted sum of named reward terms (equation 11 of the Robo-Saber paper)."""

from collections.abc import Mapping

import numpy as np
from attrs import field, frozen, validators
from numpy.typing import NDArray

from ghostplay import GhostplayError, Outcomes, Selector


@frozen
class BestOfN(Selector):
    """Pick the plan with the highest reward; among equals, the first."""

    weights: Mapping[str, float] = field(factory=lambda: {"score": 1.0})

    def select(self, outcomes: Outcomes, rng: np.random.Generator) -> int:
        return int(np.argmax(_rewards(outcomes, self.weights)))


@frozen
class Softmax(Selector):
    """Pick a plan with a probability in proportion to exp(reward / temperature)."""

    weights: Mapping[str, float] = field(factory=lambda: {"score": 1.0})
    temperature: float = field(default=0.02, validator=validators.gt(0))

    def select(self, outcomes: Outcomes, rng: np.random.Generator) -> int:
        rewards = _rewards(outcomes, self.weights)
        return int(np.argmax(rewards / self.temperature + rng.gumbel(size=len(rewards))))


@frozen
class First(Selector):
    """Pick the first plan, whatever its outcome."""

    def select(self, outcomes: Outcomes, rng: np.random.Generator) -> int:
        return 0


def _rewards(outcomes: Outcomes, weights: Mapping[str, float]) -> NDArray[np.float64]:
    rewards = np.zeros(len(next(iter(outcomes.terms.values()))))  # (plans,)
    for name, weight in weights.items():
        if name in outcomes.terms:
            rewards += weight * outcomes.terms[name]
        elif weight:
            raise GhostplayError(f"unknown reward term {name!r}; this simulator gives: {', '.join(outcomes.terms)}")
    return rewards
