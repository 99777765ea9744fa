"""The Selector role, which picks one of a generator's plans."""

from abc import ABC, abstractmethod
from collections.abc import Mapping

import numpy as np

from ghostplay._types.result import Outcomes


class Selector(ABC):
    """Picks one plan."""

    @abstractmethod
    def select(self, outcomes: Outcomes, rng: np.random.Generator) -> int:
        """Return the index of the plan to play. Each of `outcomes.terms` is (plans,). Draw only from `rng`."""

    def fixed_weights(self) -> Mapping[str, float] | None:
        """Return a weight for each term, if `select` always picks the first plan with the highest weighted sum."""
        return None
