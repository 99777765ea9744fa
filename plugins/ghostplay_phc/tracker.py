"""The physical body in the Tracker role."""

from contextlib import closing
from pathlib import Path

import numpy as np
from attrs import field, frozen, validators

from ghostplay import Floats, Level, Motion, Player, Tracker, within
from ghostplay_phc.body.anatomy import Build
from ghostplay_phc.body.model import Model
from ghostplay_phc.control.aims import aims_for
from ghostplay_phc.control.paths import TICK_HZ
from ghostplay_phc.engines import Engine
from ghostplay_phc.engines.on_mujoco import World
from ghostplay_phc.engines.remote import Remote
from ghostplay_phc.learning.policy import TICKS, Policy
from ghostplay_phc.performer import Performer
from ghostplay_phc.recording import Recording
from ghostplay_phc.setbacks import LYING_S, Setbacks

_FRAME_TICKS = TICK_HZ // 60
_SHIPPED = Path(__file__).with_name("shipped") / "policy.safetensors"


@frozen(kw_only=True)
class Phc(Tracker):
    """A humanoid of the player's height follows the motion as well as its muscles and its balance allow."""

    mass_kg: float | None = field(default=None, validator=validators.optional([validators.ge(15), validators.le(250)]))
    strength: float = within(1.0, 0.1, 5)  # 1 is a fit adult of that size
    policy: bool = True  # without it the controller plays alone
    weights: Path = _SHIPPED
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
        build = Build.usual(player.height_m, mass_kg=self.mass_kg, strength=self.strength)
        model, policy = Model(build), Policy.load(self.weights) if self.policy else None
        frames = int(np.ceil(np.ptp(motion.times_s) * TICK_HZ / _FRAME_TICKS - 0.01)) + 1
        with closing(self._engine(model.xml)) as engine:
            return _performed(Performer(model, engine, aims_for(motion, build)), policy, frames)

    def _engine(self, xml: str) -> Engine:
        return Remote(self.python, self.engine, xml) if self.python else World(xml)


def _performed(performer: Performer, policy: Policy | None, frames: int) -> Motion:
    recording, setbacks, build = Recording(frames), Setbacks(), performer.model.build
    shifts_rad: Floats | float = 0.0
    stands_at = 0
    for tick in range(frames * _FRAME_TICKS):
        if tick == stands_at:
            performer.stand()
        elif tick > stands_at and performer.model.has_fallen:
            stands_at = tick + round(LYING_S * TICK_HZ)
            setbacks.fall(float(performer.aims.times_s[tick]))
        if tick % _FRAME_TICKS == 0:
            recording.add(performer)
        if tick < stands_at:
            performer.lie()
            continue
        if policy and tick % TICKS == 0:
            shifts_rad = policy.shifts_rad(performer)
        performer.follow(shifts_rad)
        if tick % _FRAME_TICKS:
            setbacks.watch(performer)
    return recording.motion(build, (*setbacks.found(build.strength),))
