"""The Gymnasium environment that trains a policy to help a simulated body track a VR player's head and hands.

A model-based controller moves the body once per tick (control period). An action, from -1 to 1, offsets each joint's
target angle for a few ticks. A play is one recorded performance of a level.
"""

from collections.abc import Sequence
from typing import Any

import gymnasium
import numpy as np

from ghostplay import Floats, Motion, Play, Stature
from ghostplay_phc.body.anatomy import Physique
from ghostplay_phc.body.model import BodyModel
from ghostplay_phc.control.reference import plan_reference
from ghostplay_phc.control.timing import TICK_HZ
from ghostplay_phc.engines.on_mujoco import Simulation
from ghostplay_phc.humanoid import Humanoid
from ghostplay_phc.learning import policy
from ghostplay_phc.learning.rewards import RewardWeights

_EPISODE_FRAMES = 6 * Play.FRAME_HZ
_WARM_UP_TICKS = TICK_HZ // 2  # the body starts at rest in the middle of a motion, and needs time to catch up
_MAX_MEAN_ERROR_M = 0.25  # of the head and hands; a larger error terminates the episode
_HEIGHT_RANGE_M = (1.65, 1.9)
_STRENGTH_RANGE = (0.6, 1.3)  # relative to a fit adult's


class TrackingEnv(gymnasium.Env[Floats, Floats]):
    """Each episode tracks six random seconds of a play, with a body of random height and strength."""

    def __init__(self, plays: Sequence[Play], reward_weights: RewardWeights) -> None:
        self.observation_space = gymnasium.spaces.Box(-5, 5, (policy.OBSERVATION_SIZE,))
        self.action_space = gymnasium.spaces.Box(-1, 1, (policy.ACTION_SIZE,))
        self._plays = plays
        self._reward_weights = reward_weights

    def reset(self, *, seed: int | None = None, options: dict[str, Any] | None = None) -> tuple[Floats, dict[str, Any]]:
        """Start an episode with a random body and a random clip of a play, and return (observation, {}).

        The body starts at rest in the middle of a motion, so the controller first runs alone for half a second.
        """
        super().reset(seed=seed)
        rng = self.np_random
        physique = Physique.from_height(rng.uniform(*_HEIGHT_RANGE_M), strength=rng.uniform(*_STRENGTH_RANGE))
        poses = self._plays[int(rng.integers(len(self._plays)))].poses
        start = rng.integers(max(len(poses) - _EPISODE_FRAMES, 1))
        # A play is stored at a standard height, so scale it to this body.
        poses = Stature(physique.eye_height_m, 0).restored(poses[start : start + _EPISODE_FRAMES])
        motion = Motion(np.arange(len(poses)) / Play.FRAME_HZ, poses)
        model = BodyModel(physique)
        self.humanoid = Humanoid(model, Simulation(model.xml), plan_reference(motion, physique))
        self._last_tick = len(poses) * TICK_HZ // Play.FRAME_HZ
        self.humanoid.stand()
        for _ in range(_WARM_UP_TICKS):
            self.humanoid.step()
        return self._observe(), {}

    def step(self, action: Floats) -> tuple[Floats, float, bool, bool, dict[str, Any]]:
        """Apply an action for a few ticks. The reward is for small tracking errors and low joint power.

        The episode terminates if the body falls, or if its head and hands are far from the recorded ones. It is
        truncated when the clip ends.
        """
        humanoid = self.humanoid
        power_w = 0.0
        for _ in range(policy.TICKS_PER_ACTION):
            humanoid.step(policy.MAX_OFFSET_RAD * action)
            speeds = humanoid.model.state.velocities[-policy.ACTION_SIZE :]
            power_w += float(np.abs(humanoid.torques_nm * speeds).sum()) / policy.TICKS_PER_ACTION
        errors = policy.tracking_errors(humanoid, humanoid.tick)  # a row for the head and each hand, position first
        is_far_off = bool(np.linalg.norm(errors[:, :3], axis=1).mean() > _MAX_MEAN_ERROR_M)
        terminated = humanoid.model.has_fallen or is_far_off
        truncated = humanoid.tick >= self._last_tick
        return self._observe(), self._reward_weights.compute_reward(errors, power_w), terminated, truncated, {}

    def _observe(self) -> Floats:
        """Return the policy's input: the body's state and its tracking errors."""
        return policy.observe(self.humanoid).astype(np.float32)
