"""The DifficultyModel role, which estimates how hard a level's strikes are for people."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence

import numpy as np

from ghostplay._types.demand import Sensitivity, usual_demand
from ghostplay._types.training_data import TrainingData
from ghostplay._util.arrays import Floats, Table

_MIDDLE_SKILL = 0.5
_LOG_RISK_PER_SKILL = -4.0  # about as in people's plays of Beat Saber


class DifficultyModel(ABC):
    """Estimates how hard a level's strikes are for people, without playing them.

    `strikes` is always a read-only table of STRIKE with one row or more: all of one level's, in order of time, as a
    right-handed player of the usual height meets them. A touch that must be made counts as a strike.
    """

    @abstractmethod
    def risk(self, strikes: Table) -> Floats:
        """Return each strike's chance of being missed or badly struck by someone for whom the level is meant."""

    def causes(self, strikes: Table, index: int) -> Sequence[str]:
        """Say what makes one strike hard, in up to two clauses for a finding, such as "the rhythm changes"."""
        return ()

    def rate(self, strikes: Table) -> Mapping[str, float]:
        """Return the level's `stars`, and any parts of that rating by name. It is asked if `rating.learned` is set."""
        return {}

    def demand(self, strikes: Table, skill: float, sensitivity: Sensitivity) -> Table:
        """Return a row of DEMAND for each strike at a skill from 0 to 1, from which simulated players draw errors.

        By default the risk follows `risk` and falls with skill, and aim and size are the same for every strike.
        """
        skill_factor = np.exp(_LOG_RISK_PER_SKILL * (skill - _MIDDLE_SKILL))
        demands = usual_demand(strikes, skill)
        demands["risk"] = np.minimum(skill_factor * np.asarray(self.risk(strikes)), 1)
        return demands

    def knows(self, game: str) -> bool:
        """Say whether the model holds for the game of this name. A game that it does not know gets no model."""
        return True

    def training_data(self) -> TrainingData | None:
        """Return the maps and the people that it learned from, for `benchmark` to flag; None if that is not known."""
        return None
