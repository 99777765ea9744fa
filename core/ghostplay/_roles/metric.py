"""The Metric role: the base class of the plugins that measure plays, for benchmarks and experiments.

A play is one playthrough of a level or of a passage from it, by a person or by a simulated player. A target is anything
that earns points, such as a note.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from typing import ClassVar

import numpy as np
from attrs import frozen
from numpy.typing import ArrayLike

from ghostplay._types.result import Replay
from ghostplay._util.arrays import Floats, Table


class Metric(ABC):
    """A measurement of one number for each play. The mean over the plays is reported. Its fields are its settings."""

    @abstractmethod
    def measure(self, play: Replay) -> ArrayLike:
        """Return the metric's value for one play, or NaN if it is undefined.

        Args:
            play: Its `motion` and its result, `recorded`, are trimmed to the passage that is measured. The motion keeps
                its original frame rate. It may have no frames: when simulated plays are compared with people's replays,
                both motions are cut where the person's recording ends, which may be before the passage starts.
        """

    def warning(self, value: float) -> str | None:
        """Return a warning if this value means that a simulated player's scores cannot be trusted, or else None."""
        return None


@frozen(eq=False, kw_only=True)
class PlayPairs:
    """A `PairedMetric`'s measurements of human plays, each paired with a simulated play of the same passage.

    Every field has one entry for each pair. A human play that was simulated several times is in several pairs. A
    benchmark also compares people with each other, as a baseline. `simulated` then holds other people's plays.

    Attributes:
        real: What `measure` returned for the human play.
        simulated: What `measure` returned for the play that it is compared with.
        people: The index of the person who made the human play, counted from 0.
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

        The returned function is called once for the metric's value, and a thousand times with resampled weights for a
        bootstrap confidence interval. So do any slow work in `compare` itself.

        Args:
            pairs: The measurements to compare.
            rng: The only source of randomness to use.

        Returns:
            A function of weights, (pairs,), of which some may be 0. It returns NaN where the metric is undefined.
        """
