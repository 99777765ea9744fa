"""The DifficultyModel role, which estimates how hard a level's strikes (targets to swing at) are for people."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence

import numpy as np

from ghostplay._types.demand import Sensitivity, default_demand
from ghostplay._types.training_data import TrainingData
from ghostplay._util.arrays import Floats, Table

_MIDDLE_SKILL = 0.5
_LOG_RISK_PER_SKILL = -4.0  # about as in people's plays of Beat Saber


class DifficultyModel(ABC):
    """A component that estimates how hard a level's strikes are for people, without playing them.

    In every method, `strikes` is a read-only, non-empty table of `STRIKE`. It has all of one level's strikes in order
    of time, for a right-handed player of the default height. A touch that is not optional counts as a strike.
    """

    @abstractmethod
    def risk(self, strikes: Table) -> Floats:
        """Return each strike's probability of a miss or a bad cut for the level's intended audience, (strikes,)."""

    def causes(self, strikes: Table, index: int) -> Sequence[str]:
        """Return up to two clauses that say why `strikes[index]` is hard, such as "the rhythm changes"."""
        return ()

    def rate(self, strikes: Table) -> Mapping[str, float]:
        """Return the level's `stars`, and any components of that rating, by name. Used if `rating.learned` is set."""
        return {}

    def demand(self, strikes: Table, skill: float, sensitivity: Sensitivity) -> Table:
        """Return a row of `DEMAND` for each strike, from which simulated players draw their errors.

        By default the risk is `risk` scaled to fall with skill, and every strike has the ordinary aim and size.

        Args:
            strikes: The level's strikes.
            skill: The player's skill, from 0 to 1.
            sensitivity: How strongly the player's aim and swing size respond to difficulty.
        """
        skill_factor = np.exp(_LOG_RISK_PER_SKILL * (skill - _MIDDLE_SKILL))
        demands = default_demand(strikes, skill)
        demands["risk"] = np.minimum(skill_factor * np.asarray(self.risk(strikes)), 1)
        return demands

    def knows(self, game: str) -> bool:
        """Return whether the model is valid for the game of this name. If not, that game is played without one."""
        return True

    def training_data(self) -> TrainingData | None:
        """Return what the model was trained on, so that `benchmark` can flag overlap, or None if that is unknown."""
        return None
