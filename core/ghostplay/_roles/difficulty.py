"""The DifficultyModel role: the base class of the plugins that estimate how hard a level is for people.

A strike is a note to swing at. Its risk is the probability of a miss or a bad cut. Its demand is that risk, together
with factors on the player's aim error and swing size.
"""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence

import numpy as np

from ghostplay._types.demand import Sensitivity, default_demand
from ghostplay._types.training_data import TrainingData
from ghostplay._util.arrays import Floats, Table

_MIDDLE_SKILL = 0.5
_LOG_RISK_PER_SKILL = -4.0  # about as in people's plays of Beat Saber


class DifficultyModel(ABC):
    """A model that estimates how hard a level's strikes are for people, without playing them.

    In every method, `strikes` is a read-only, non-empty structured array (dtype `STRIKE`) with each strike's time,
    hand, position and direction. It has all of one level's strikes in order of time, for a right-handed player of the
    default height. A note that must be touched with a bare hand counts as a strike too.
    """

    @abstractmethod
    def risk(self, strikes: Table) -> Floats:
        """Return each strike's probability of a miss or a bad cut for the level's intended audience, (strikes,)."""

    def causes(self, strikes: Table, index: int) -> Sequence[str]:
        """Return up to two clauses that say why `strikes[index]` is hard, such as "the rhythm changes"."""
        return ()

    def rate(self, strikes: Table) -> Mapping[str, float]:
        """Return the level's star rating under the key "stars", and any parts of that rating under their own names.

        It is used only if the config sets `rating.learned`.
        """
        return {}

    def demand(self, strikes: Table, skill: float, sensitivity: Sensitivity) -> Table:
        """Return each strike's demand, as a row of `risk`, `aim` and `size` (dtype `DEMAND`).

        Simulated players draw their errors from it. By default the result of the `risk` method is scaled to fall with
        skill, and `aim` and `size` are 1.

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
        """Return whether the model is valid for the game of this name. If not, that game is played with no model."""
        return True

    def training_data(self) -> TrainingData | None:
        """Return the maps and people that the model was trained on, or None if unknown. Benchmarks flag any overlap."""
        return None
