"""The measures of a body."""

from ghostplay import Row, compiled
from ghostplay.vectors import Vector, add, length, scale, sub


@compiled
def home(person: Row, side: float) -> complex:
    """The middle of a hand's working space."""
    return complex(0.14 * side * person.height_m, 0.7 * person.height_m)


@compiled
def within_reach(place: Vector, head: Vector, person: Row, side: float) -> Vector:
    shoulder = (head[0] + 0.11 * side * person.height_m, head[1] - 0.13 * person.height_m, head[2])
    arm, reach_m = sub(place, shoulder), person.reach * person.height_m
    return place if length(arm) <= reach_m else add(shoulder, scale(arm, reach_m / length(arm)))
