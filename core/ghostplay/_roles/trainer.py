"""What a plugin implements to be trained."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from attrs import frozen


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

    def recipe(self, folder: Path) -> Mapping[str, Any] | None:
        """Return a registry preset that plays with the latest weights in the folder, or None if they cannot play."""
        return None
