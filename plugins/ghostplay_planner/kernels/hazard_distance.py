"""Distances to a hazard's outline, as seen from the front. Points are complex numbers x + iy.

A hazard is the record of a volume to keep out of, such as a wall or a bomb. It is a box with corners rounded by
`radius_m`, or a capsule if it has a `span_m`, the vector from its centre to one end. `person` gives the player's
height.
"""

import math

from ghostplay import Row, compiled
from ghostplay_planner.kernels.geometry import clamp, xy

# As fractions of the player's height.
_HEAD_RADIUS = 0.065
_BODY_HALF_WIDTH = 0.135


@compiled
def distance_to_hazard_m(hazard: Row, point: complex) -> float:
    """Return the distance from a point to a hazard's outline, which is 0 or less inside it."""
    span = xy(hazard.span_m)
    if span != 0:
        offset = point - xy(hazard.position)
        along = (offset * span.conjugate()).real / (span * span.conjugate()).real
        from_axis = offset - clamp(along, -1.0, 1.0) * span
        return math.sqrt(from_axis.real * from_axis.real + from_axis.imag * from_axis.imag) - float(hazard.radius_m)
    x_m = max(abs(point.real - hazard.position[0]) - hazard.half_size_m[0], 0.0)
    y_m = max(abs(point.imag - hazard.position[1]) - hazard.half_size_m[1], 0.0)
    return math.sqrt(x_m * x_m + y_m * y_m) - float(hazard.radius_m)


@compiled
def body_clearance_m(hazard: Row, head: complex, person: Row) -> float:
    """Return the distance from a hazard to the player, whose head is at `head`.

    The player is just that point, unless the hazard is marked `whole_body`. Then the player is a circle for the head
    and a vertical capsule below it.
    """
    if not hazard.whole_body:
        return distance_to_hazard_m(hazard, head)
    half_width_m = _BODY_HALF_WIDTH * person.height_m
    chest = head - 1j * half_width_m
    head_clearance_m = distance_to_hazard_m(hazard, head) - _HEAD_RADIUS * person.height_m
    return float(min(head_clearance_m, _distance_to_vertical_m(hazard, chest) - half_width_m))


@compiled
def _distance_to_vertical_m(hazard: Row, top: complex) -> float:
    """Return a hazard's distance from the vertical segment between a point and the floor.

    The closest point is at one of the segment's ends, or where the hazard's axis comes nearest to it.
    """
    centre = xy(hazard.position)
    span = xy(hazard.span_m)
    along = clamp((top.real - centre.real) / span.real, -1.0, 1.0) if span.real else -math.copysign(1, span.imag)
    crossing = complex(top.real, clamp(centre.imag + along * span.imag, 0.0, top.imag))
    bottom = complex(top.real, 0)
    return min(
        distance_to_hazard_m(hazard, top), distance_to_hazard_m(hazard, crossing), distance_to_hazard_m(hazard, bottom)
    )
