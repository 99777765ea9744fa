"""What a plugin implements to be trained."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, Protocol, runtime_checkable

from attrs import frozen

from ghostplay._roles.capability import capability


@frozen(kw_only=True)
class TrainingReport:
    """How far training has come, with figures such as the loss."""

    step: int
    steps: int
    figures: Mapping[str, float]


class Trainer(ABC):
    """Trains a component. Like one, it is a frozen attrs class whose fields are its settings."""

    @abstractmethod
    def train(self, folder: Path) -> Iterator[TrainingReport]:
        """Train into a folder, going on from its checkpoint if it has one, and yield a report now and then.

        Of several processes, only the first reports and writes. Unfit data raises GhostplayError.
        """


@capability("play levels with what it trains")
@runtime_checkable
class SupportsRecipe(Protocol):
    """A trainer whose weights can play levels, so that training can be validated on maps."""

    @abstractmethod
    def recipe(self, folder: Path) -> Mapping[str, Any]:
        """Return a registry preset that plays with the latest weights in the folder."""
