"""The Selector role: the base class of the plugins that pick a simulated player's next motion.

A level is played in turns. In each, a motion generator proposes plans (candidate motions for the next second or so),
the game's simulator gives each plan named rewards called terms, and the selector picks one plan.
"""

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
        recent: The motion that was played in the previous turn. Every plan continues from its last frame.
    """

    plans: Plans
    observation: Observation
    player: Player
    recent: Motion

    @staticmethod
    def of(turn: Turn, plans: Plans, outcomes: Outcomes) -> "Candidates":
        """Combine the motion generator's input (`turn`), its plans and their rewards (`outcomes`)."""
        return Candidates(
            outcomes.terms, plans=plans, observation=turn.observation, player=turn.player, recent=turn.recent
        )


class Selector(ABC):
    """A rule for picking which of the proposed plans to play."""

    @abstractmethod
    def select(self, outcomes: Candidates, rng: np.random.Generator) -> int:
        """Return the index of the plan to play.

        Args:
            outcomes: The plans, and their reward `terms`, each of shape (plans,). Do not modify them.
            rng: The only source of randomness to use.
        """
