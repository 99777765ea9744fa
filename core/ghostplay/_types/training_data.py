"""The record of which maps and people a model was trained on, which its weights file holds."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

from attrs import field, frozen

from ghostplay._util.errors import GhostplayError
from ghostplay._util.weights import read_facts

_HASH_DIGITS = 8  # some recorders keep no more of a map's hash
_FACT = "training_data"


def _short_hashes(hashes: Iterable[str]) -> frozenset[str]:
    return frozenset(hash[:_HASH_DIGITS].upper() for hash in hashes if hash)


def _names(names: Iterable[str]) -> frozenset[str]:
    return frozenset(names)


@frozen(kw_only=True)
class TrainingData:
    """The maps and the people that a model learned from. `first | second` is their union.

    Attributes:
        maps: Their hashes, of which the first eight digits are kept. Simulated plays count too.
        people: Their pseudonyms, as `Play.player` gives them. It is empty if the data does not tell people apart.
    """

    maps: frozenset[str] = field(default=frozenset(), converter=_short_hashes)
    people: frozenset[str] = field(default=frozenset(), converter=_names)

    @staticmethod
    def read(path: Path) -> "TrainingData | None":
        """Read the record in a weights file, or return None if it has none.

        Raises:
            GhostplayError: The file is missing or damaged.
        """
        record = read_facts(path).get(_FACT)
        if record is None:
            return None
        lists = [record.get(key) for key in ("maps", "people")] if isinstance(record, dict) else [None]
        if not all(isinstance(names, list) and all(isinstance(name, str) for name in names) for names in lists):
            raise GhostplayError(f"{path}: is damaged: its record of training data must list maps and people")
        return TrainingData(maps=record["maps"], people=record["people"])

    def facts(self) -> dict[str, Any]:
        """Return the keyword arguments with which `save_weights` stores this record."""
        return {_FACT: {"maps": sorted(self.maps), "people": sorted(self.people)}}

    def has_map(self, hash: str) -> bool:
        """Say whether the model learned from any level of the map with this hash."""
        return hash[:_HASH_DIGITS].upper() in self.maps

    def __or__(self, other: "TrainingData") -> "TrainingData":
        return TrainingData(maps=self.maps | other.maps, people=self.people | other.people)
