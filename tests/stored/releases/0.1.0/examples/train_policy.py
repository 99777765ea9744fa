"""Train a policy for a minute on BEAMS' example, and playtest with it beside one that stands still.

pip install ".[gym]" stable-baselines3
python examples/train_policy.py [STEPS]
"""

import sys

import gymnasium
import numpy as np
from stable_baselines3 import PPO

import ghostplay
from ghostplay_gym import PolicyGenerator

STEP = {"frames": 10, "objects": 2}  # a policy must play as it was trained


def main(steps=20_000):
    path = ghostplay.example("beams")
    environment = gymnasium.make("ghostplay_gym:Ghostplay-v0", path=path, weights={"score": 1, "clearance": 2}, **STEP)
    model = PPO("MultiInputPolicy", environment, n_steps=512, gamma=0.7, learning_rate=1e-3, seed=0).learn(steps)
    policies = {
        "standing still": lambda observation: np.zeros(environment.action_space.shape),
        "trained": lambda observation: model.predict(observation, deterministic=True)[0],
    }
    for name, policy in policies.items():
        result = ghostplay.playtest(path, players=["skilled"], runs=1, generator=PolicyGenerator(policy, **STEP))
        print(name, *(f"{level.id} {level.players[0].accuracy:.0%}" for level in result.levels), sep="\t")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
