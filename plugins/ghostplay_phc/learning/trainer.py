"""The trainer `phc`, which trains the residual policy by proximal policy optimisation (PPO; Schulman et al., 2017).

The policy adds small corrections to the model-based controller of a simulated body, which tracks a VR player's head and
hands. It trains on plays, which are recorded performances of levels.
"""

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
from ghostplay_phc.learning.baseline import SubtractBaseline, run_episode
from ghostplay_phc.learning.environment import TrackingEnv
from ghostplay_phc.learning.policy import ACTION_SIZE, MAX_OFFSET_RAD, Policy
from ghostplay_phc.learning.rewards import RewardWeights

_WEIGHTS_NAME = "weights.safetensors"


@frozen(kw_only=True)
class PhcTrainer(Trainer, SupportsRecipe):
    """Trains the policy. Each step is one PPO iteration: it collects `actions` actions, and trains for `epochs`."""

    dataset: Path  # a folder of plays
    steps: int = within(200, 1, 1e9)
    actions: int = within(2048, 8, 1e7)  # collected in each step
    epochs: int = within(5, 1, 100)
    width: int = within(128, 4, 4096)  # of the two hidden layers
    learning_rate: float = within(3e-5, 0, 1)
    discount: float = within(0.9, 0, 1)
    exploration: float = within(0.05, 1e-3, 1)  # an action's initial standard deviation, as a fraction of its maximum
    rewards: RewardWeights = field(factory=RewardWeights)  # of the tracking errors and the power penalty
    test_episodes: int = within(12, 1, 1e4)  # evaluated for each report
    report_every: int = within(10, 1, 1e9)  # steps from one report and checkpoint to the next
    seed: int = within(0, 0, 2**31)

    def train(self, folder: Path) -> Iterator[TrainingReport]:
        """Train, resuming from any checkpoint in `folder`, and save the policy there before yielding each report.

        A report gives the mean reward on held-out plays (or on the training plays if none are held out), and how far
        that exceeds the reward of the controller with no policy.

        Raises:
            FileError: The dataset has no training plays.
        """
        dataset = Dataset.open(self.dataset)
        plays = list(dataset.plays("train"))
        if not plays:
            raise FileError(f"{self.dataset}: has no plays in its train split")
        # SubtractBaseline reduces the rewards' variance, by subtracting what the controller alone earns.
        ppo = self._create_ppo(SubtractBaseline(TrackingEnv(plays, self.rewards), self.discount))
        test_env = TrackingEnv(list(dataset.plays("held-out")) or plays, self.rewards)
        controller_reward = self._evaluate(test_env, None)
        steps_done = resume(folder, ppo.policy, [ppo.policy.optimizer])
        for step in range(steps_done + 1, self.steps + 1):
            # Each iteration has its own seed and starts new episodes, so a run resumes exactly.
            ppo.set_random_seed(int(np.random.default_rng([self.seed, step]).integers(2**31)))
            ppo.learn(self.actions)
            if step % self.report_every == 0 or step == self.steps:
                policy = _export_policy(ppo)
                policy.save(folder / _WEIGHTS_NAME, step)
                reward = self._evaluate(test_env, policy)
                figures = {"test reward": reward, "gain on the controller": reward - controller_reward}
                yield TrainingReport(step=step, steps=self.steps, figures=figures)
                save_checkpoint(folder, ppo.policy, [ppo.policy.optimizer], step)

    def recipe(self, folder: Path) -> Mapping[str, Any]:
        """Return the player config whose simulated body (its "tracker") loads the trained policy from `folder`."""
        return {"tracker": "phc", "settings": {"phc": {"weights": folder / _WEIGHTS_NAME}}}

    def _create_ppo(self, environment: SubtractBaseline) -> PPO:
        """Create a PPO learner on the CPU, with two hidden layers and this trainer's settings."""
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

    def _evaluate(self, environment: TrackingEnv, policy: Policy | None) -> float:
        """Return the mean reward per action on fixed episodes, without exploration.

        If `policy` is None, all actions are zero, which measures the controller alone.
        """

        def choose_action() -> Floats:
            if policy is None:
                return np.zeros(ACTION_SIZE)
            return policy.compute_offsets_rad(environment.humanoid) / MAX_OFFSET_RAD

        rewards = [run_episode(environment, seed, choose_action) for seed in range(self.test_episodes)]
        return float(np.concatenate(rewards).mean())


def _export_policy(ppo: PPO) -> Policy:
    """Copy the actor's linear layers into a NumPy policy."""
    modules = [*ppo.policy.mlp_extractor.policy_net, ppo.policy.action_net]
    layers = [arrays_of(module.state_dict()) for module in modules if isinstance(module, torch.nn.Linear)]
    return Policy([(layer["weight"], layer["bias"]) for layer in layers])
