"""The record of which maps (songs with their levels) and people a model was trained on, kept in its weights file."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

from attrs import field, frozen

from ghostplay._util.errors import FileError
from ghostplay._util.weights import read_weights_metadata

_HASH_DIGITS = 8  # some replay recorders keep no more of a map's hash
_METADATA_KEY = "training_data"


def _short_hashes(hashes: Iterable[str]) -> frozenset[str]:
    """Cut each non-empty hash to its first digits, in upper case."""
    return frozenset(hash[:_HASH_DIGITS].upper() for hash in hashes if hash)


def _as_frozenset(names: Iterable[str]) -> frozenset[str]:
    return frozenset(names)


def _is_string_list(value: object) -> bool:
    return isinstance(value, list) and all(isinstance(item, str) for item in value)


@frozen(kw_only=True)
class TrainingData:
    """The maps and the people that a model was trained on. `first | second` is their union.

    Attributes:
        maps: The maps' hashes, cut to eight digits. Maps that only simulated players played count too.
        people: The pseudonyms that the dataset gives them. It is empty if the data does not distinguish people.
    """

    maps: frozenset[str] = field(default=frozenset(), converter=_short_hashes)
    people: frozenset[str] = field(default=frozenset(), converter=_as_frozenset)

    @staticmethod
    def read(path: Path) -> "TrainingData | None":
        """Read the record in a weights file, or return None if it has none.

        Raises:
            FileError: The file is missing or damaged.
        """
        record = read_weights_metadata(path).get(_METADATA_KEY)
        if record is None:
            return None
        is_valid = isinstance(record, dict) and all(_is_string_list(record.get(key)) for key in ("maps", "people"))
        if not is_valid:
            raise FileError(f"{path}: is damaged: its record of training data must list maps and people")
        return TrainingData(maps=record["maps"], people=record["people"])

    def facts(self) -> dict[str, Any]:
        """Return this record as metadata for a weights file, in the form that `read` expects."""
        return {_METADATA_KEY: {"maps": sorted(self.maps), "people": sorted(self.people)}}

    def has_map(self, hash: str) -> bool:
        """Return whether the model was trained on any level of the map with this hash."""
        return hash[:_HASH_DIGITS].upper() in self.maps

    def __or__(self, other: "TrainingData") -> "TrainingData":
        return TrainingData(maps=self.maps | other.maps, people=self.people | other.people)
