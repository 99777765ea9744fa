"""The Selector role, which picks one of the plans (candidate motions) that a generator proposes in each turn."""

from abc import ABC, abstractmethod

import numpy as np
from attrs import frozen

from ghostplay._roles.generator import Turn
from ghostplay._types.motion import Motion, Plans
from ghostplay._types.observation import Observation
from ghostplay._types.player import Player
from ghostplay._types.result import Outcomes


@frozen(eq=False, kw_only=True)
class Candidates(Outcomes):
    """A selector's input: the reward `terms` of one turn's plans, with the plans and their context.

    Attributes:
        plans: The candidate motions, in the same order as each term's values.
        observation: What the player sees.
        player: Who is playing.
        recent: The chunk of motion that was just played. Every plan continues from its last frame.
    """

    plans: Plans
    observation: Observation
    player: Player
    recent: Motion

    @staticmethod
    def of(turn: Turn, plans: Plans, outcomes: Outcomes) -> "Candidates":
        """Gather a selector's input from a turn. The generator's memory and random generator are left out."""
        return Candidates(
            outcomes.terms, plans=plans, observation=turn.observation, player=turn.player, recent=turn.recent
        )


class Selector(ABC):
    """A component that picks which of a generator's plans to play."""

    @abstractmethod
    def select(self, outcomes: Candidates, rng: np.random.Generator) -> int:
        """Return the index of the plan to play.

        Args:
            outcomes: The simulator's reward `terms`, each (plans,), and the plans themselves. Do not modify them.
            rng: The only source of randomness to use.
        """
