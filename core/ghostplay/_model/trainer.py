"""What a plugin implements to be trained."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from attrs import frozen


@frozen(kw_only=True)
class TrainingReport:
    """Where training stands."""

    step: int
    steps: int
    figures: Mapping[str, float]


class Trainer(ABC):
    """Trains a component. Like one, it is a frozen attrs class whose fields are its settings."""

    @abstractmethod
    def train(self, folder: Path) -> Iterator[TrainingReport]:
        """Go on from the checkpoint in the folder, if any. Of several processes, only the first reports and writes."""

    def recipe(self, folder: Path) -> Mapping[str, Any] | None:
        """A registry preset that plays with the latest weights, if they can play."""
        return None
