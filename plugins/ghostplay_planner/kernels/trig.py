"""Fast trigonometric functions for the innermost loops, by Chebyshev interpolation.

They are accurate to 3e-8, which is finer than the float32 in which poses are stored.
"""

import math
from collections.abc import Callable

import numpy as np
from numpy.polynomial import Chebyshev, Polynomial

from ghostplay import Floats, compiled


def _fit_polynomial(function: Callable[[Floats], Floats], max_x: float) -> tuple[float, ...]:
    """Return the coefficients, constant first, of a polynomial of degree 7 that fits a function from 0 to `max_x`."""
    polynomial = Chebyshev.interpolate(function, 7, [0, max_x]).convert(kind=Polynomial)
    return tuple(map(float, polynomial.coef))


_SINC = _fit_polynomial(lambda square: np.sinc(np.sqrt(square) / math.pi), 10.0)
_COSINE = _fit_polynomial(lambda square: np.cos(np.sqrt(square)), 10.0)
# Dividing by the root removes the arccosine's infinite slope at 1.
_ARCCOSINE = _fit_polynomial(lambda cosine: np.arccos(cosine) / np.sqrt(1 - cosine), 1.0)


@compiled
def _evaluate_polynomial(c: tuple[float, ...], x: float) -> float:
    """Evaluate a polynomial of degree 7 by Estrin's scheme, whose terms a processor computes in parallel."""
    square = x * x
    low = c[0] + c[1] * x + (c[2] + c[3] * x) * square
    high = c[4] + c[5] * x + (c[6] + c[7] * x) * square
    return low + high * (square * square)


@compiled
def sinc_cos(square: float) -> tuple[float, float]:
    """Return sin(x) / x and cos(x), given the square of an x between -pi and pi."""
    return _evaluate_polynomial(_SINC, square), _evaluate_polynomial(_COSINE, square)


@compiled
def sin_cos(angle: float) -> tuple[float, float]:
    """Return the sine and cosine of an angle between -2 pi and 2 pi, by the double-angle formulas."""
    sinc, cosine = sinc_cos(angle * angle / 4)
    return angle * sinc * cosine, 2 * cosine * cosine - 1


@compiled
def acos(cosine: float) -> float:
    """Return the arccosine. An argument beyond -1 or 1 is clamped."""
    magnitude = min(abs(cosine), 1.0)
    angle = math.sqrt(1 - magnitude) * _evaluate_polynomial(_ARCCOSINE, magnitude)
    return angle if cosine >= 0 else math.pi - angle
