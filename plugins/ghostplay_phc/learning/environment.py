"""Following pieces of plays, with bodies of many builds, as a Gymnasium environment."""

from collections.abc import Sequence
from typing import Any

import gymnasium
import numpy as np

from ghostplay import Floats, Motion, Play, Stature
from ghostplay_phc.body.anatomy import EYES_BELOW_CROWN_M, Build
from ghostplay_phc.body.model import Model
from ghostplay_phc.control.aims import aims_for
from ghostplay_phc.control.paths import TICK_HZ
from ghostplay_phc.engines.on_mujoco import World
from ghostplay_phc.learning import policy
from ghostplay_phc.learning.rewards import RewardWeights
from ghostplay_phc.performer import Performer

_EPISODE_FRAMES = 6 * Play.FRAME_HZ
_CATCHING_UP_TICKS = TICK_HZ // 2  # an episode starts at ease, in the middle of a play
_LOST_M = 0.25  # the mean distance from the targets that ends an episode early
_HEIGHTS_M, _STRENGTHS = (1.65, 1.9), (0.6, 1.3)


class Following(gymnasium.Env[Floats, Floats]):
    def __init__(self, plays: Sequence[Play], rewards: RewardWeights) -> None:
        self.observation_space = gymnasium.spaces.Box(-5, 5, (policy.SENSES,))
        self.action_space = gymnasium.spaces.Box(-1, 1, (policy.ACTIONS,))
        self._plays, self._rewards = plays, rewards

    def reset(self, *, seed: int | None = None, options: dict[str, Any] | None = None) -> tuple[Floats, dict[str, Any]]:
        super().reset(seed=seed)
        rng = self.np_random
        build = Build.usual(rng.uniform(*_HEIGHTS_M), strength=rng.uniform(*_STRENGTHS))
        poses = self._plays[int(rng.integers(len(self._plays)))].poses
        first = rng.integers(max(len(poses) - _EPISODE_FRAMES, 1))
        poses = Stature(build.height_m - EYES_BELOW_CROWN_M, 0).restored(poses[first : first + _EPISODE_FRAMES])
        model, motion = Model(build), Motion(np.arange(len(poses)) / Play.FRAME_HZ, poses)
        self.performer = Performer(model, World(model.xml), aims_for(motion, build))
        self._last_tick = len(poses) * TICK_HZ // Play.FRAME_HZ
        self.performer.stand()
        for _ in range(_CATCHING_UP_TICKS):
            self.performer.follow()
        return self._senses(), {}

    def step(self, action: Floats) -> tuple[Floats, float, bool, bool, dict[str, Any]]:
        performer, power_w = self.performer, 0.0
        for _ in range(policy.TICKS):
            performer.follow(policy.LARGEST_SHIFT_RAD * action)
            speeds = performer.model.posture.velocities[-policy.ACTIONS :]
            power_w += float(np.abs(performer.torques_nm * speeds).sum()) / policy.TICKS
        gaps = policy.gaps(performer, performer.tick)
        is_lost = performer.model.has_fallen or bool(np.linalg.norm(gaps[:, :3], axis=1).mean() > _LOST_M)
        return self._senses(), self._rewards.of(gaps, power_w), is_lost, performer.tick >= self._last_tick, {}

    def _senses(self) -> Floats:
        return policy.senses(self.performer).astype(np.float32)
