"""Training the policy by PPO, as a residual on the controller."""

import math
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np
import torch
from attrs import field, frozen
from stable_baselines3 import PPO

from ghostplay import Dataset, FileError, Floats, SupportsRecipe, Trainer, TrainingReport, within
from ghostplay.learning import arrays_of, resume, save_checkpoint
from ghostplay_phc.learning.environment import Following
from ghostplay_phc.learning.paired import Paired, rewards_of
from ghostplay_phc.learning.policy import ACTIONS, LARGEST_SHIFT_RAD, Policy
from ghostplay_phc.learning.rewards import RewardWeights

_WEIGHTS_NAME = "weights.safetensors"


@frozen(kw_only=True)
class PhcTrainer(Trainer, SupportsRecipe):
    """A step is one round of PPO: `actions` of play, and then `epochs` over them."""

    dataset: Path
    steps: int = within(200, 1, 1e9)
    actions: int = within(2048, 8, 1e7)
    epochs: int = within(5, 1, 100)
    width: int = within(128, 4, 4096)
    learning_rate: float = within(3e-5, 0, 1)
    discount: float = within(0.9, 0, 1)
    exploration: float = within(0.05, 1e-3, 1)  # the first spread of an action, as a share of the largest
    rewards: RewardWeights = field(factory=RewardWeights)
    test_episodes: int = within(12, 1, 1e4)
    report_every: int = within(10, 1, 1e9)
    seed: int = within(0, 0, 2**31)

    def train(self, folder: Path) -> Iterator[TrainingReport]:
        dataset = Dataset.open(self.dataset)
        if not (plays := list(dataset.plays("train"))):
            raise FileError(f"{self.dataset}: has no plays in its train split")
        learner = self._learner(Paired(Following(plays, self.rewards), self.discount))
        test = Following(list(dataset.plays("held-out")) or plays, self.rewards)
        alone = self._tested(test, None)
        for step in range(resume(folder, learner.policy, [learner.policy.optimizer]) + 1, self.steps + 1):
            # Each round has its own luck and new episodes, so a resumed run goes on exactly.
            learner.set_random_seed(int(np.random.default_rng([self.seed, step]).integers(2**31)))
            learner.learn(self.actions)
            if step % self.report_every == 0 or step == self.steps:
                policy = _policy_of(learner)
                policy.save(folder / _WEIGHTS_NAME, step)
                figures = {
                    "test reward": (reward := self._tested(test, policy)),
                    "gain on the controller": reward - alone,
                }
                yield TrainingReport(step=step, steps=self.steps, figures=figures)
                save_checkpoint(folder, learner.policy, [learner.policy.optimizer], step)

    def recipe(self, folder: Path) -> Mapping[str, Any]:
        return {"tracker": "phc", "settings": {"phc": {"weights": folder / _WEIGHTS_NAME}}}

    def _learner(self, environment: Paired) -> PPO:
        return PPO(
            "MlpPolicy",
            environment,
            learning_rate=self.learning_rate,
            n_steps=self.actions,
            batch_size=math.gcd(self.actions, 256) if self.actions % 2 == 0 else self.actions,
            n_epochs=self.epochs,
            gamma=self.discount,
            gae_lambda=0.8,
            policy_kwargs={"net_arch": [self.width] * 2, "log_std_init": math.log(self.exploration)},
            seed=self.seed,
            device="cpu",
        )

    def _tested(self, environment: Following, policy: Policy | None) -> float:
        """The mean reward of an action, on the same episodes each time and with no exploration."""

        def act() -> Floats:
            return policy.shifts_rad(environment.performer) / LARGEST_SHIFT_RAD if policy else np.zeros(ACTIONS)

        return float(np.concatenate([rewards_of(environment, seed, act) for seed in range(self.test_episodes)]).mean())


def _policy_of(learner: PPO) -> Policy:
    layers = [*learner.policy.mlp_extractor.policy_net, learner.policy.action_net]
    arrays = (arrays_of(layer.state_dict()) for layer in layers if isinstance(layer, torch.nn.Linear))
    return Policy([(one["weight"], one["bias"]) for one in arrays])
