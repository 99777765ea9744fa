"""The training data and the saved parameters of the models that predict players' scores on levels."""

from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

import attrs
import numpy as np
from attrs import field, frozen
from numpy.typing import ArrayLike, NDArray

from ghostplay._util.columns import Columns, Tabular

Learned: TypeAlias = Mapping[str, NDArray[Any]]
"""A fitted predictor's parameters: named arrays of numbers or text, which can be saved without pickle."""


def _as_strings(values: ArrayLike) -> NDArray[np.str_]:
    return np.asarray(values, np.str_)


def _as_floats(values: ArrayLike) -> NDArray[np.float64]:
    return np.asarray(values, np.float64)


def _as_bools(values: ArrayLike) -> NDArray[np.bool_]:
    return np.asarray(values, np.bool_)


@frozen(eq=False, kw_only=True)
class Scores(Tabular):
    """A table of players' accuracies on levels. Every field has shape (rows,), and indexing selects rows.

    Attributes:
        players: The player's name.
        levels: The level's name.
        accuracy: The score divided by the maximum score, from 0 to 1.
        simulated: Whether the player is a simulated one.
    """

    players: NDArray[np.str_] = field(converter=_as_strings)
    levels: NDArray[np.str_] = field(converter=_as_strings)
    accuracy: NDArray[np.float64] = field(converter=_as_floats)
    simulated: NDArray[np.bool_] = field(converter=_as_bools)

    def __len__(self) -> int:
        return len(self.accuracy)

    def __getitem__(self, rows: NDArray[Any] | slice) -> "Scores":
        return Scores(**{name: column[rows] for name, column in attrs.asdict(self).items()})

    def columns(self) -> Columns:
        """Return a column for each field."""
        return Columns({name: column.tolist() for name, column in attrs.asdict(self).items()})

    @staticmethod
    def join(pieces: Sequence["Scores"]) -> "Scores":
        """Concatenate tables."""
        names = attrs.fields_dict(Scores)
        return Scores(**{name: np.concatenate([getattr(piece, name) for piece in pieces]) for name in names})
