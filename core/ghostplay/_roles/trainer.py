"""The Trainer role: the base class of the plugins that train a model for the `train` command."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, Protocol, runtime_checkable

from attrs import frozen

from ghostplay._roles.capability import capability


@frozen(kw_only=True)
class TrainingReport:
    """A progress report from training.

    Attributes:
        step: The number of steps that are done.
        steps: The total number of steps.
        figures: Metrics by name, such as the loss.
    """

    step: int
    steps: int
    figures: Mapping[str, float]


class Trainer(ABC):
    """A procedure that trains a model's weights. It is a frozen attrs class whose fields are its settings."""

    @abstractmethod
    def train(self, folder: Path) -> Iterator[TrainingReport]:
        """Train a model. In distributed training, only rank 0 reports and writes files.

        Args:
            folder: Where to save weights. If it holds a checkpoint, resume from that.

        Yields:
            Periodic progress reports.

        Raises:
            GhostplayError: The training data is unsuitable.
        """


@capability(cannot="play levels with what it trains")
@runtime_checkable
class SupportsRecipe(Protocol):
    """A trainer whose weights can play levels, so that training can be validated on maps."""

    @abstractmethod
    def recipe(self, folder: Path) -> Mapping[str, Any]:
        """Return the config, in the form of a preset, that makes simulated players use the folder's latest weights."""
