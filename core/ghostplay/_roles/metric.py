"""The Metric role, which measures plays for `benchmark` and for experiments."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from typing import ClassVar

import numpy as np
from attrs import frozen
from numpy.typing import ArrayLike

from ghostplay._types.result import Replay
from ghostplay._util.arrays import Floats, Table


class Metric(ABC):
    """A component that measures one number for each play. Their mean is reported. Its fields are its settings."""

    @abstractmethod
    def measure(self, play: Replay) -> ArrayLike:
        """Return the metric's value for one play, or NaN if it is undefined.

        Args:
            play: Its `motion` and `recorded` are trimmed to the part that is measured. The motion keeps the frame rate
                at which it was recorded or generated. A person's motion may end before their result does, and the
                matching simulated motion is then trimmed too. In an experiment on replays, that can leave no frames.
        """

    def warning(self, value: float) -> str | None:
        """Return a warning if this value means that a generator's scores cannot be trusted, and otherwise None."""
        return None


@frozen(eq=False, kw_only=True)
class PlayPairs:
    """A `PairedMetric`'s measurements of human plays, each paired with a simulated play of the same passage.

    Every field has one entry for each pair. A human play is in one pair for each run. For the baseline that compares
    people with people, `simulated` holds other people's plays.

    Attributes:
        real: What `measure` returned for the human play.
        simulated: What `measure` returned for the play that it is compared with.
        people: The index of the person who made the human play, from 0.
        passages: An index of the passage. Human plays with the same index have the same targets in the same order.
    """

    real: Sequence[Floats]
    simulated: Sequence[Floats]
    people: Table
    passages: Table


class PairedMetric(Metric):
    """A metric that compares simulated plays with the human plays that they imitate.

    Attributes:
        needs_same_targets: Set this to False if the two plays of a pair may have different targets. People can then
            be compared with people even if no two of them played the same level.
    """

    needs_same_targets: ClassVar[bool] = True

    @abstractmethod
    def measure(self, play: Replay) -> ArrayLike:
        """Reduce a human or a simulated play to the array of numbers that `compare` needs."""

    @abstractmethod
    def compare(self, pairs: PlayPairs, rng: np.random.Generator) -> Callable[[Floats], float]:
        """Return a function that computes the metric from a weight for each pair.

        The function is called once for the value and a thousand times for the bootstrap, so do any slow work here.

        Args:
            pairs: The measurements to compare.
            rng: The only source of randomness to use.

        Returns:
            A function of weights, (pairs,), of which some may be 0. It returns NaN where the metric is undefined.
        """
