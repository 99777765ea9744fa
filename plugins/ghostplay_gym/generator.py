"""A policy in the Generator role."""

from collections.abc import Callable

import numpy as np
from attrs import frozen

from ghostplay import Floats, Generator, Plans, Player, Turn, within
from ghostplay_gym.actions import action_space, move
from ghostplay_gym.environment import FRAMES, OBJECTS
from ghostplay_gym.observations import encode


@frozen
class PolicyGenerator(Generator):
    """Play as a policy does in GhostplayEnv. Give an instance to `ghostplay.playtest` as its `generator`.

    Args:
        policy: From one of the environment's observations to an action.
        frames, objects: As in the environment that it was trained in.
    """

    goal_kinds = ("streams",)

    policy: Callable[[dict[str, Floats]], Floats]
    frames: int = within(FRAMES, 1, 10_000)
    objects: int = within(OBJECTS, 1, 10_000)

    def start(self, player: Player, rng: np.random.Generator) -> Floats:
        """Make the memory for one run, which is the present pose in an action's numbers."""
        return np.zeros(action_space().shape, np.float32)

    def propose(self, turn: Turn) -> Plans:
        """Return one plan: the step that the policy asks for."""
        action = self.policy(encode(turn.observation, turn.memory, self.objects))
        turn.memory[:], motion = move(turn.memory, action, turn.player, float(turn.recent.times_s[-1]), self.frames)
        return Plans(motion.times_s, motion.poses[None])
