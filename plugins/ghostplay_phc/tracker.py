"""The tracker `phc`. A tracker is a physically simulated body that follows an intended motion of the head and hands.

The name comes from Perpetual Humanoid Control (Luo et al., 2023). A model-based controller moves the body once per tick
(control period), and a trained policy may add corrections. A `Rollout` steps the body and records it.
"""

import math
from contextlib import closing
from pathlib import Path

import numpy as np
from attrs import field, frozen, validators

from ghostplay import Follower, Level, Motion, Player, SupportsFollower, Tracker, within
from ghostplay_phc.body.anatomy import Physique
from ghostplay_phc.body.model import BodyModel
from ghostplay_phc.control.reference import plan_reference
from ghostplay_phc.control.timing import TICK_HZ
from ghostplay_phc.engines import Engine
from ghostplay_phc.engines.on_mujoco import Simulation
from ghostplay_phc.engines.remote import RemoteEngine
from ghostplay_phc.follower import ChunkFollower
from ghostplay_phc.humanoid import Humanoid
from ghostplay_phc.learning.policy import Policy
from ghostplay_phc.rollout import Rollout


@frozen(kw_only=True)
class Phc(Tracker, SupportsFollower):
    """A tracker in which a humanoid of the player's height follows the motion, as its muscles and balance allow."""

    # By default the mass follows from the player's height.
    mass_kg: float | None = field(default=None, validator=validators.optional([validators.ge(15), validators.le(250)]))
    strength: float = within(1.0, 0.1, 5)  # 1 is a fit adult of that size
    weights: Path | None = None  # of a trained policy, which adds to the controller
    policy: bool = True  # false ignores `weights`, to measure what they add
    engine: str = "mujoco"  # the physics engine: mujoco or isaacgym
    python: Path | None = None  # the interpreter to run the engine under; by default it runs in this process

    def __attrs_post_init__(self) -> None:
        if self.engine not in ("mujoco", "isaacgym"):
            raise ValueError("'engine' must be mujoco or isaacgym")
        if self.engine == "isaacgym" and self.python is None:
            raise ValueError("'engine' must be mujoco unless phc.python names a Python 3.8 that has Isaac Gym")

    def declines(self, level: Level) -> str | None:
        """Return why the body cannot play a level, or None if it can. It cannot turn to face other directions."""
        # `goal_kinds` names what the level asks of the player. "facings" are directions to turn towards.
        return "it needs a player who turns, and the physical body cannot" if "facings" in level.goal_kinds else None

    def track(self, motion: Motion, player: Player, rng: np.random.Generator) -> Motion:
        """Simulate the body following a motion that it knows in advance, and return the motion that it achieves."""
        rollout, engine = self._start_rollout(motion, player)
        with closing(engine):
            # The 0.01 keeps a rounding error from adding a tick.
            rollout.advance(math.ceil(np.ptp(motion.times_s) * TICK_HZ - 0.01))
        return rollout.to_motion()

    def follower(self, first: Motion, player: Player, rng: np.random.Generator) -> Follower:
        """Create a body that is given its motion one short piece at a time, starting from the motion `first`."""
        rollout, engine = self._start_rollout(first, player)
        return ChunkFollower(rollout, engine, first)

    def _start_rollout(self, motion: Motion, player: Player) -> tuple[Rollout, Engine]:
        """Stand a humanoid at the start of a motion, and return (rollout, engine). The caller must close the engine."""
        physique = Physique.from_height(player.height_m, mass_kg=self.mass_kg, strength=self.strength)
        model = BodyModel(physique)
        policy = Policy.load(self.weights) if self.weights and self.policy else None
        reference = plan_reference(motion, physique)  # the smoothed motion and the footsteps, for the controller
        engine = RemoteEngine(self.python, self.engine, model.xml) if self.python else Simulation(model.xml)
        try:
            return Rollout(Humanoid(model, engine, reference), policy), engine
        except BaseException:
            engine.close()
            raise
