"""Picking a plan by a weighted sum of named reward terms (equation 11 of the Robo-Saber paper)."""

from collections.abc import Mapping

import numpy as np
from attrs import field, frozen, validators
from numpy.typing import NDArray

from ghostplay import Candidates, ConfigError, Outcomes, Selector


@frozen
class BestOfN(Selector):
    """Pick the plan with the highest reward; among equals, the first."""

    weights: Mapping[str, float] = field(factory=lambda: {"score": 1.0})

    def select(self, outcomes: Outcomes, rng: np.random.Generator) -> int:
        return int(_rewards(outcomes, self.weights).argmax())

    def fixed_weights(self) -> Mapping[str, float]:
        return self.weights


@frozen
class Softmax(Selector):
    """Pick a plan with a probability in proportion to exp(reward / temperature)."""

    weights: Mapping[str, float] = field(factory=lambda: {"score": 1.0})
    temperature: float = field(default=0.02, validator=validators.gt(0))

    def select(self, outcomes: Outcomes, rng: np.random.Generator) -> int:
        rewards = _rewards(outcomes, self.weights)
        return int(np.argmax(rewards / self.temperature + rng.gumbel(size=len(rewards))))


@frozen
class NearScore(Selector):
    """Pick the plan whose `score` is nearest a given one, such as a person's own. Other terms count as rewards."""

    score: float = field(default=1.0, validator=[validators.ge(0), validators.le(1)])
    weights: Mapping[str, float] = field(factory=lambda: {"score": 1.0})

    def select(self, outcomes: Outcomes, rng: np.random.Generator) -> int:
        nearness = -np.abs(outcomes.terms["score"] - self.score)
        return int(np.argmax(_rewards(Outcomes({**outcomes.terms, "score": nearness}), self.weights)))


@frozen
class LeastEffort(Selector):
    """Pick the plan in which the head and hands travel least, among those within `slack` of the highest reward."""

    weights: Mapping[str, float] = field(factory=lambda: {"score": 1.0})
    slack: float = field(default=0.02, validator=validators.ge(0))

    def select(self, outcomes: Candidates, rng: np.random.Generator) -> int:
        rewards = _rewards(outcomes, self.weights)
        places = np.insert(outcomes.plans.poses, 0, outcomes.recent.poses[-1], axis=1)[..., :3]  # (plans, frames, 3, 3)
        travel_m = np.linalg.norm(np.diff(places, axis=1), axis=-1).sum(axis=(1, 2))
        return int(np.where(rewards >= rewards.max() - self.slack, travel_m, np.inf).argmin())


@frozen
class First(Selector):
    """Pick the first plan, whatever its outcome."""

    def select(self, outcomes: Outcomes, rng: np.random.Generator) -> int:
        return 0

    def fixed_weights(self) -> Mapping[str, float]:
        return {}


def _rewards(outcomes: Outcomes, weights: Mapping[str, float]) -> NDArray[np.float64]:
    rewards = np.zeros(len(next(iter(outcomes.terms.values()))))  # (plans,)
    for name, weight in weights.items():
        if name in outcomes.terms:
            rewards += weight * outcomes.terms[name]
        elif weight:
            raise ConfigError(f"unknown reward term {name!r}; this simulator gives: {', '.join(outcomes.terms)}")
    return rewards
