"""The physical body's learned policy, its reward and its training."""

from pathlib import Path

import gymnasium
import numpy as np
import pytest
import yaml

from ghostplay_phc.learning.baseline import SubtractBaseline
from ghostplay_phc.learning.policy import ACTION_SIZE, OBSERVATION_SIZE, Policy
from ghostplay_phc.learning.rewards import RewardWeights
from support.physics import circling_hands, track


def test_reward_has_a_power_penalty_and_exponential_tracking_terms():
    errors = np.zeros((3, 12))
    assert RewardWeights().compute_reward(errors, power_w=200) == pytest.approx(0.9)
    errors[:, :3] = 0.1
    assert RewardWeights().compute_reward(errors, power_w=0) == pytest.approx(0.5 / np.e + 0.5)


class ThreeStepEnv(gymnasium.Env):
    """Three steps earn 1, 2 and 3, each plus its action's first value. A negative action terminates the episode."""

    def reset(self, *, seed=None, options=None):
        self.step_count = 0
        return np.zeros(1), {}

    def step(self, action):
        self.step_count += 1
        terminated = action[0] < 0
        truncated = self.step_count == 3
        return np.zeros(1), self.step_count + action[0], terminated, truncated, {}


def test_baseline_is_subtracted_and_termination_loses_the_remaining_rewards():
    environment = SubtractBaseline(ThreeStepEnv(), discount=0.5)
    environment.reset(seed=0)
    rewards = [environment.step([action])[1] for action in (0, 0.25, 0)]
    assert rewards == [0, 2.5, 0]

    environment.reset()
    _, reward, terminated, _, _ = environment.step([-0.5])
    assert reward == 10 * (0.5 - (1 + 2 / 2 + 3 / 4))
    assert terminated


def test_policy_is_used_unless_it_is_switched_off(tmp_path):
    weights = tmp_path / "policy.safetensors"
    Policy([(np.zeros((ACTION_SIZE, OBSERVATION_SIZE)), np.full(ACTION_SIZE, 0.5))]).save(weights, steps=0)
    motion = circling_hands(0.3)
    without_policy = track(motion).poses
    assert not np.array_equal(track(motion, weights=weights).poses, without_policy)
    assert np.array_equal(track(motion, weights=weights, policy=False).poses, without_policy)


def test_training_resumes_exactly_and_its_weights_play(cli, easy, tmp_path):
    cli("dataset", "synth", easy, "--out", "plays", "--player", "casual", "--held-out-share", 0, "--workers", 1)
    settings = {"dataset": "plays", "steps": 2, "actions": 16, "width": 8, "test_episodes": 1, "report_every": 2}
    Path("phc.yaml").write_text(yaml.safe_dump({"trainer": "phc", "settings": settings}), encoding="utf-8")
    for out, steps in ("unbroken", 2), ("resumed", 1), ("resumed", 2):
        assert cli("train", "phc.yaml", "--out", out, "--set", f"settings.steps={steps}").code == 0
    weights = tmp_path / "unbroken" / "weights.safetensors"
    assert weights.read_bytes() == (tmp_path / "resumed" / "weights.safetensors").read_bytes()

    motion = circling_hands(0.5)
    differences = track(motion, weights=weights).poses - track(motion, policy=False).poses
    assert 0 < np.abs(differences).max() < 0.05
