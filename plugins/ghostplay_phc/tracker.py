"""The physical body in the Tracker role."""

import math
from contextlib import closing
from pathlib import Path

import numpy as np
from attrs import field, frozen, validators

from ghostplay import Follower, Level, Motion, Player, SupportsFollower, Tracker, within
from ghostplay_phc.body.anatomy import Build
from ghostplay_phc.body.model import Model
from ghostplay_phc.control.aims import aims_for
from ghostplay_phc.control.paths import TICK_HZ
from ghostplay_phc.engines import Engine
from ghostplay_phc.engines.on_mujoco import World
from ghostplay_phc.engines.remote import Remote
from ghostplay_phc.follower import Chunkwise
from ghostplay_phc.learning.policy import Policy
from ghostplay_phc.performance import Performance
from ghostplay_phc.performer import Performer


@frozen(kw_only=True)
class Phc(Tracker, SupportsFollower):
    """A humanoid of the player's height follows the motion as well as its muscles and its balance allow."""

    mass_kg: float | None = field(default=None, validator=validators.optional([validators.ge(15), validators.le(250)]))
    strength: float = within(1.0, 0.1, 5)  # 1 is a fit adult of that size
    weights: Path | None = None  # of a trained policy, which adds to the controller
    policy: bool = True  # false ignores `weights`, to measure what they add
    engine: str = "mujoco"
    python: Path | None = None  # the interpreter to run the engine under; by default it runs in this process

    def __attrs_post_init__(self) -> None:
        if self.engine not in ("mujoco", "isaacgym"):
            raise ValueError("'engine' must be mujoco or isaacgym")
        if self.engine == "isaacgym" and self.python is None:
            raise ValueError("'engine' must be mujoco unless phc.python names a Python 3.8 that has Isaac Gym")

    def declines(self, level: Level) -> str | None:
        return "it needs a player who turns, and the physical body cannot" if "facings" in level.goal_kinds else None

    def track(self, motion: Motion, player: Player, rng: np.random.Generator) -> Motion:
        performance, engine = self._begin(motion, player)
        with closing(engine):
            performance.play(math.ceil(np.ptp(motion.times_s) * TICK_HZ - 0.01))
        return performance.motion()

    def follower(self, first: Motion, player: Player, rng: np.random.Generator) -> Follower:
        return Chunkwise(*self._begin(first, player), first)

    def _begin(self, motion: Motion, player: Player) -> tuple[Performance, Engine]:
        build = Build.usual(player.height_m, mass_kg=self.mass_kg, strength=self.strength)
        model = Model(build)
        policy = Policy.load(self.weights) if self.weights and self.policy else None
        aims = aims_for(motion, build)
        engine = Remote(self.python, self.engine, model.xml) if self.python else World(model.xml)
        try:
            return Performance(Performer(model, engine, aims), policy), engine
        except BaseException:
            engine.close()
            raise
