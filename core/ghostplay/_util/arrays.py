"""Names for the kinds of array in use."""

from tokenize import TokenError
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.floating[Any]]
Table: TypeAlias = NDArray[Any]  # a structured array: one row for each object, with named fields
Row: TypeAlias = Any  # one of its rows, whose fields compiled code reads as attributes

NPY_FAULTS = (EOFError, OverflowError, SyntaxError, TokenError, TypeError, ValueError)  # from a damaged .npy
