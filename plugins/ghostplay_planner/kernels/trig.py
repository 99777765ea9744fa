"""Trigonometry by polynomials, for the innermost loops. They are true to 3e-8, which is finer than a pose is kept."""

import math
from collections.abc import Callable

import numpy as np
from numpy.polynomial import Chebyshev, Polynomial

from ghostplay import Floats, compiled


def _fitted(function: Callable[[Floats], Floats], most: float) -> tuple[float, ...]:
    """The coefficients of the polynomial of degree 7 that follows a function from 0 to `most`."""
    return tuple(map(float, Chebyshev.interpolate(function, 7, [0, most]).convert(kind=Polynomial).coef))


_SINC = _fitted(lambda square: np.sinc(np.sqrt(square) / math.pi), 10.0)
_COSINE = _fitted(lambda square: np.cos(np.sqrt(square)), 10.0)
_ARC = _fitted(lambda cosine: np.arccos(cosine) / np.sqrt(1 - cosine), 1.0)


@compiled
def _sum(c: tuple[float, ...], x: float) -> float:
    """In pairs, which a processor works out side by side."""
    square = x * x
    low, high = c[0] + c[1] * x + (c[2] + c[3] * x) * square, c[4] + c[5] * x + (c[6] + c[7] * x) * square
    return low + high * (square * square)


@compiled
def sinc_cos(square: float) -> tuple[float, float]:
    """sin(x) / x and cos(x), from the square of an x within half a turn of 0."""
    return _sum(_SINC, square), _sum(_COSINE, square)


@compiled
def sin_cos(angle: float) -> tuple[float, float]:
    """For an angle within a turn of 0."""
    sinc, cosine = sinc_cos(angle * angle / 4)
    return angle * sinc * cosine, 2 * cosine * cosine - 1


@compiled
def acos(cosine: float) -> float:
    size = min(abs(cosine), 1.0)
    angle = math.sqrt(1 - size) * _sum(_ARC, size)
    return angle if cosine >= 0 else math.pi - angle
