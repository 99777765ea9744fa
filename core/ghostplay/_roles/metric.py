"""What a plugin implements to measure plays, for `benchmark` and for experiments."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from typing import ClassVar

import numpy as np
from attrs import frozen
from numpy.typing import ArrayLike

from ghostplay._types.result import Replay
from ghostplay._util.arrays import Floats, Table


class Metric(ABC):
    """Measures one number of each play, and is reported as their mean. Its attrs fields are its settings."""

    @abstractmethod
    def measure(self, play: Replay) -> ArrayLike:
        """Return the play's number, or NaN if it has none.

        `play.motion` and `play.recorded` are cut to the part that is measured. The motion has the frame rate that it
        was recorded or generated at. A replay's motion may end before its record does, and its stand-in's is then cut
        to match; in an experiment on replays, that can leave no frames.
        """

    def warning(self, value: float) -> str | None:
        """Say what is wrong, if this value of the metric means that a generator's scores cannot be trusted."""
        return None


@frozen(eq=False, kw_only=True)
class PlayPairs:
    """What a PairedMetric measured of people's plays, and of the plays that stand in for them. Each is (pairs,).

    A person's play is in one pair for each run. For the figure of people against people, the stand-ins are people too.
    """

    real: Sequence[Floats]
    simulated: Sequence[Floats]
    people: Table  # whose play it is, numbered from 0
    passages: Table  # the real plays of one number have the same targets, in the same order


class PairedMetric(Metric):
    """Compares simulated plays with the human plays that they stand in for."""

    # Clear this if the two plays of a pair need not have the same targets. People can then be compared with people
    # even where no two of them played the same level.
    needs_same_targets: ClassVar[bool] = True

    @abstractmethod
    def measure(self, play: Replay) -> ArrayLike:
        """Reduce a play, real or simulated, to the array of numbers that `compare` needs of it."""

    @abstractmethod
    def compare(self, pairs: PlayPairs, rng: np.random.Generator) -> Callable[[Floats], float]:
        """Return the metric as a function of a weight for each pair, (pairs,). It gives NaN where it is undefined.

        The function is called once for the value and a thousand times for the bootstrap, where some weights are 0. So
        do the slow work here, and draw only from `rng`.
        """
