"""Type aliases for NumPy arrays."""

from tokenize import TokenError
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.floating[Any]]
"""An array of floating-point numbers, of any precision and shape."""

Table: TypeAlias = NDArray[Any]
"""An array of any dtype.

Usually it is a structured array, with named fields and one row for each item, such as a note. The alias also serves for
plain arrays that are not `Floats`, such as boolean masks and integer indices.
"""

Row: TypeAlias = Any
"""One row of a structured array. Compiled code reads its fields as attributes."""

# What `np.load` can raise for a damaged file.
NPY_LOAD_ERRORS = (EOFError, OverflowError, SyntaxError, TokenError, TypeError, ValueError)
