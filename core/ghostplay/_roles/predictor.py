"""The Predictor role: the base class of the plugins that predict players' scores on levels.

A score is given as an accuracy: the points earned divided by the maximum.
"""

from abc import ABC, abstractmethod
from typing import ClassVar

import numpy as np
from numpy.typing import NDArray

from ghostplay._types.scores import Learned, Scores
from ghostplay._util.arrays import Floats


class Predictor(ABC):
    """A model that learns from real and simulated scores, and predicts a player's score on an unplayed level.

    Attributes:
        takes_rating: Set this to add each level's estimated star rating to the training data. The ratings come as
            the rows of a placeholder simulated player named "(rating)".
    """

    takes_rating: ClassVar[bool] = False

    @abstractmethod
    def fit(self, scores: Scores, rng: np.random.Generator) -> Learned:
        """Fit a model to scores.

        Args:
            scores: The training data. At least one row is a real person's.
            rng: The only source of randomness to use.

        Returns:
            The model, as named arrays of numbers or text.
        """

    @abstractmethod
    def predict(self, model: Learned, players: NDArray[np.str_], levels: NDArray[np.str_]) -> Floats:
        """Predict people's accuracies for pairs of a player and a level. Either may be absent from the training data.

        Args:
            model: What `fit` returned.
            players: The players' names, (pairs,).
            levels: The levels' names, (pairs,).

        Returns:
            The expected accuracy, from 0 to 1, (pairs,).
        """
