"""The area that a blade sweeps in one frame, and its intersection with spheres and boxes.

A frame is a record of the head's position and of each saber blade's hilt and tip at one time. Hand 0 is the left.
"""

from typing import NamedTuple

from ghostplay import Row, compiled
from ghostplay.vectors import Vector, add, cross, dot, scale, sub
from ghostplay_beatsaber.rules.blades import blade_middle, blade_vector
from ghostplay_beatsaber.rules.block_pose import Axes, to_local


class Sweep(NamedTuple):
    """A flat rectangle from the blade back to where its middle was a frame ago, as in the game."""

    centre: Vector
    along: Vector  # half of the side that is parallel to the blade
    across: Vector  # half of the other side


@compiled
def make_sweep(previous: Row, frame: Row, hand: int) -> Sweep:
    """Return the rectangle that a blade swept between two frames."""
    blade = blade_vector(frame, hand)
    middle = blade_middle(frame, hand)
    back = sub(blade_middle(previous, hand), middle)
    across = scale(sub(back, scale(blade, dot(back, blade) / dot(blade, blade))), 0.5)
    return Sweep(add(middle, across), scale(blade, 0.5), across)


@compiled
def sweep_to_local(sweep: Sweep, centre: Vector, axes: Axes) -> Sweep:
    """Express a sweep in the coordinates of a note with this centre and these axes."""
    return Sweep(to_local(axes, sub(sweep.centre, centre)), to_local(axes, sweep.along), to_local(axes, sweep.across))


@compiled
def touches_sphere(sweep: Sweep, centre: Vector, radius_m: float) -> bool:
    """Return whether a sweep intersects a sphere."""
    gap = sub(centre, sweep.centre)
    gap = sub(gap, scale(sweep.along, _clamped_projection(gap, sweep.along)))
    gap = sub(gap, scale(sweep.across, _clamped_projection(gap, sweep.across)))
    return dot(gap, gap) <= radius_m * radius_m


@compiled
def _clamped_projection(point: Vector, half_side: Vector) -> float:
    """Return the multiple of `half_side`, from -1 to 1, that is nearest to a point."""
    return min(max(dot(point, half_side) / max(dot(half_side, half_side), 1e-18), -1.0), 1.0)


@compiled
def touches_box(sweep: Sweep, centre: Vector, half_size: Vector) -> bool:
    """Return whether a sweep intersects an axis-aligned box, by the separating axis test."""
    relative = Sweep(sub(sweep.centre, centre), sweep.along, sweep.across)
    edges = (0.0, 0.0, 1.0), (0.0, 1.0, 0.0), (1.0, 0.0, 0.0)
    for edge in edges:
        if _is_separating_axis(edge, relative, half_size):
            return False
    for edge in edges:
        if _is_separating_axis(cross(edge, sweep.along), relative, half_size):
            return False
        if _is_separating_axis(cross(edge, sweep.across), relative, half_size):
            return False
    return not _is_separating_axis(cross(sweep.along, sweep.across), relative, half_size)


@compiled
def _is_separating_axis(axis: Vector, sweep: Sweep, half_size: Vector) -> bool:
    """Return whether a sweep and a box at the origin have disjoint projections onto an axis."""
    box_radius = abs(axis[0]) * half_size[0] + abs(axis[1]) * half_size[1] + abs(axis[2]) * half_size[2]
    return abs(dot(axis, sweep.centre)) > box_radius + abs(dot(axis, sweep.along)) + abs(dot(axis, sweep.across))
