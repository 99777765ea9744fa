"""Small sums in the plane that faces the player, whose points are complex numbers x + iy."""

import math

from ghostplay import Floats, compiled
from ghostplay.vectors import Vector


@compiled
def flat(point: Floats) -> complex:
    return complex(point[0], point[1])


@compiled
def towards(heading: float) -> complex:
    return complex(math.cos(heading), math.sin(heading))


@compiled
def heading_of(direction: complex) -> float:
    return math.atan2(direction.imag, direction.real)


@compiled
def seen_along(offset: complex, heading: float) -> complex:
    """The real part lies along the heading, the imaginary part across it."""
    return offset * towards(-heading)


@compiled
def wrapped(angle: float) -> float:
    return (angle + math.pi) % math.tau - math.pi


@compiled
def clamp(value: float, low: float, high: float) -> float:
    return min(max(value, low), high)


@compiled
def put(target: Floats, value: Vector) -> None:
    target[0], target[1], target[2] = value
