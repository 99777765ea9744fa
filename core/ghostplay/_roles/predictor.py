"""The Predictor role, which predicts players' scores on levels."""

from abc import ABC, abstractmethod
from typing import ClassVar

import numpy as np
from numpy.typing import NDArray

from ghostplay._types.scores import Learned, Scores
from ghostplay._util.arrays import Floats


class Predictor(ABC):
    """Learns from scores, real and simulated, and predicts unseen pairs."""

    # Set this to get the difficulty model's rating of each level too, as simulated rows by a player named "(rating)".
    takes_rating: ClassVar[bool] = False

    @abstractmethod
    def fit(self, scores: Scores, rng: np.random.Generator) -> Learned:
        """Learn from rows of which at least one is real, and return the model as named arrays of numbers or text."""

    @abstractmethod
    def predict(self, model: Learned, players: NDArray[np.str_], levels: NDArray[np.str_]) -> Floats:
        """Return the real accuracy to expect, from 0 to 1, for each pair of names. All three are (pairs,).

        The model may never have met a player or a level.
        """
