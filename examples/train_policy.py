"""Train a policy for a minute on the example map of BEAMS, and compare it in a playtest with standing still.

pip install ".[gym]" stable-baselines3
python examples/train_policy.py [STEPS]
"""

import sys

import gymnasium
import numpy as np
from stable_baselines3 import PPO

import ghostplay
from ghostplay_gym import PolicyGenerator

STEP_OPTIONS = {"frames": 10, "objects": 2}  # these must be the same in training and in the playtest
REWARD_WEIGHTS = {"score": 1, "clearance": 2}


def main(steps=20_000):
    """Train with PPO for this many steps, and print each policy's accuracy on each level."""
    path = ghostplay.example("beams")
    environment = gymnasium.make("ghostplay_gym:Ghostplay-v0", path=path, weights=REWARD_WEIGHTS, **STEP_OPTIONS)
    model = PPO("MultiInputPolicy", environment, n_steps=512, gamma=0.7, learning_rate=1e-3, seed=0)
    model.learn(steps)

    policies = {
        "standing still": lambda observation: np.zeros(environment.action_space.shape),
        "trained": lambda observation: model.predict(observation, deterministic=True)[0],
    }
    for name, policy in policies.items():
        generator = PolicyGenerator(policy, **STEP_OPTIONS)
        result = ghostplay.playtest(path, players=["skilled"], runs=1, generator=generator)
        accuracies = [f"{level.id} {level.players[0].accuracy:.0%}" for level in result.levels]
        print(name, *accuracies, sep="\t")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
