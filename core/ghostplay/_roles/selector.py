"""The Selector role, which picks one of a generator's plans, and what it is given on each turn."""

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
    """The outcomes of a turn's plans, together with the plans and what the generator made them from."""

    plans: Plans  # in the order of each term's values
    observation: Observation
    player: Player
    recent: Motion  # the chunk just played, from whose last frame every plan goes on

    @staticmethod
    def of(turn: Turn, plans: Plans, outcomes: Outcomes) -> "Candidates":
        """Gather what a selector sees of a turn, which leaves out the generator's memory and random stream."""
        return Candidates(
            outcomes.terms, plans=plans, observation=turn.observation, player=turn.player, recent=turn.recent
        )


class Selector(ABC):
    """Picks one plan."""

    @abstractmethod
    def select(self, outcomes: Candidates, rng: np.random.Generator) -> int:
        """Return the index of the plan to play.

        Args:
            outcomes: The simulator's `terms`, each (plans,), and the plans themselves. Leave them as they are.
            rng: The only source of randomness to draw from.
        """
