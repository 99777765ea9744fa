"""The measures of a body."""

from ghostplay import Part, Row, compiled
from ghostplay.vectors import Vector, add, sub
from ghostplay_planner.kernels.limb import capped

_LEFT = Part.LEFT.value


@compiled
def side_of(part: int) -> float:
    """-1 for the left hand, and 1 for the right."""
    return -1.0 if part == _LEFT else 1.0


@compiled
def home(person: Row, side: float) -> complex:
    """The middle of a hand's working space."""
    return complex(0.14 * side * person.height_m, person.grip_height * person.height_m)


@compiled
def shoulder_of(head: Vector, person: Row, side: float) -> Vector:
    return (head[0] + 0.11 * side * person.height_m, head[1] - 0.13 * person.height_m, head[2])


@compiled
def within_reach(place: Vector, head: Vector, person: Row, side: float) -> Vector:
    """Where a hand goes that wants this place. With nothing to strike, and a body to keep clear, it is tucked in."""
    if person.is_tucked:
        return (
            head[0] + 0.06 * side * person.height_m,
            head[1] - 0.22 * person.height_m,
            head[2] + 0.1 * person.height_m,
        )
    shoulder = shoulder_of(head, person, side)
    return add(shoulder, capped(sub(place, shoulder), person.reach * person.height_m))
