"""Selectors, which pick one of a simulated player's plans (candidate motions for the next second or so).

The game's simulator scores each plan on named terms, such as `score` and `bombs`, and `outcomes.terms` holds an array
for each term with one value per plan. A plan's reward is a weighted sum of its terms (equation 11 of the Robo-Saber
paper).
"""

from collections.abc import Mapping

import numpy as np
from attrs import field, frozen, validators
from numpy.typing import NDArray

from ghostplay import Candidates, ConfigError, Outcomes, Selector


@frozen
class BestOfN(Selector):
    """Pick the plan with the highest reward.

    Attributes:
        weights: The weight of each reward term.
    """

    weights: Mapping[str, float] = field(factory=lambda: {"score": 1.0})

    def select(self, outcomes: Outcomes, rng: np.random.Generator) -> int:
        """Return the index of the best plan, or of the first among equals."""
        return int(_compute_rewards(outcomes, self.weights).argmax())

    def fixed_weights(self) -> Mapping[str, float]:
        """Return the weights, so that compiled code can make the same choice."""
        return self.weights


@frozen
class Softmax(Selector):
    """Pick a plan with a probability in proportion to exp(reward / temperature).

    Attributes:
        weights: The weight of each reward term.
        temperature: The higher it is, the more random the choice.
    """

    weights: Mapping[str, float] = field(factory=lambda: {"score": 1.0})
    temperature: float = field(default=0.02, validator=validators.gt(0))

    def select(self, outcomes: Outcomes, rng: np.random.Generator) -> int:
        """Sample a plan's index by the Gumbel-max trick."""
        rewards = _compute_rewards(outcomes, self.weights)
        return int(np.argmax(rewards / self.temperature + rng.gumbel(size=len(rewards))))


@frozen
class NearScore(Selector):
    """Pick the plan whose `score` term is nearest to a given one, such as a real person's.

    Attributes:
        score: The fraction of the points to aim for.
        weights: The weight of each reward term.
    """

    score: float = field(default=1.0, validator=[validators.ge(0), validators.le(1)])
    weights: Mapping[str, float] = field(factory=lambda: {"score": 1.0})

    def select(self, outcomes: Outcomes, rng: np.random.Generator) -> int:
        """Return the index of the highest reward, after replacing the `score` term by -|term - self.score|."""
        closeness = -np.abs(outcomes.terms["score"] - self.score)
        return int(np.argmax(_compute_rewards(Outcomes({**outcomes.terms, "score": closeness}), self.weights)))


@frozen
class LeastEffort(Selector):
    """Among the nearly best plans, pick the one in which the head and hands travel least.

    Attributes:
        weights: The weight of each reward term.
        slack: A plan is nearly best if its reward is within this of the highest.
    """

    weights: Mapping[str, float] = field(factory=lambda: {"score": 1.0})
    slack: float = field(default=0.02, validator=validators.ge(0))

    def select(self, outcomes: Candidates, rng: np.random.Generator) -> int:
        """Return the index of the nearly best plan with the least travel, counted from the last frame played."""
        rewards = _compute_rewards(outcomes, self.weights)
        is_nearly_best = rewards >= rewards.max() - self.slack
        poses = np.insert(outcomes.plans.poses, 0, outcomes.recent.poses[-1], axis=1)  # (plans, frames, parts, 7)
        travel_m = np.linalg.norm(np.diff(poses[..., :3], axis=1), axis=-1).sum(axis=(1, 2))
        return int(np.where(is_nearly_best, travel_m, np.inf).argmin())


@frozen
class First(Selector):
    """Pick the first plan, whatever its outcome."""

    def select(self, outcomes: Outcomes, rng: np.random.Generator) -> int:
        """Return 0."""
        return 0

    def fixed_weights(self) -> Mapping[str, float]:
        """Return no weights: all plans then tie, so compiled code picks the first too."""
        return {}


def _compute_rewards(outcomes: Outcomes, weights: Mapping[str, float]) -> NDArray[np.float64]:
    """Return each plan's weighted sum of terms. Raise ConfigError if an unknown term has a weight other than 0."""
    plan_count = len(next(iter(outcomes.terms.values())))
    rewards = np.zeros(plan_count)
    for name, weight in weights.items():
        if name in outcomes.terms:
            rewards += weight * outcomes.terms[name]
        elif weight:
            raise ConfigError(f"unknown reward term {name!r}; this simulator gives: {', '.join(outcomes.terms)}")
    return rewards
