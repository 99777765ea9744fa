"""What predictors learn from, and what they learn."""

from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

import attrs
import numpy as np
from attrs import field, frozen
from numpy.typing import ArrayLike, NDArray

from ghostplay._util.columns import Columns, Tabular

Learned: TypeAlias = Mapping[str, NDArray[Any]]  # arrays of numbers or text, which can be saved without pickle


def _texts(values: ArrayLike) -> NDArray[np.str_]:
    return np.asarray(values, np.str_)


def _numbers(values: ArrayLike) -> NDArray[np.float64]:
    return np.asarray(values, np.float64)


def _truths(values: ArrayLike) -> NDArray[np.bool_]:
    return np.asarray(values, np.bool_)


@frozen(eq=False, kw_only=True)
class Scores(Tabular):
    """A table of who scored what where, with accuracy from 0 to 1. Every field is (rows,), and indexing takes rows."""

    players: NDArray[np.str_] = field(converter=_texts)
    levels: NDArray[np.str_] = field(converter=_texts)
    accuracy: NDArray[np.float64] = field(converter=_numbers)
    simulated: NDArray[np.bool_] = field(converter=_truths)

    def __len__(self) -> int:
        return len(self.accuracy)

    def __getitem__(self, rows: NDArray[Any] | slice) -> "Scores":
        return Scores(**{name: column[rows] for name, column in attrs.asdict(self).items()})

    def columns(self) -> Columns:
        """Return a column for each field."""
        return Columns({name: column.tolist() for name, column in attrs.asdict(self).items()})

    @staticmethod
    def join(pieces: Sequence["Scores"]) -> "Scores":
        """Put tables end to end."""
        return Scores(
            **{name: np.concatenate([getattr(one, name) for one in pieces]) for name in attrs.fields_dict(Scores)}
        )
