"""The area that a blade sweeps in one frame, and what it touches."""

from typing import NamedTuple

from ghostplay import Row, compiled
from ghostplay.vectors import Vector, add, cross, dot, scale, sub
from ghostplay_beatsaber.rules.flight import Axes, local
from ghostplay_beatsaber.rules.track import blade_of, middle_of


class Sweep(NamedTuple):
    """A flat rectangle from the blade back to where its middle was a frame ago, as in the game."""

    centre: Vector
    along: Vector  # half of each side
    across: Vector


@compiled
def sweep_of(earlier: Row, frame: Row, hand: int) -> Sweep:
    blade, middle = blade_of(frame, hand), middle_of(frame, hand)
    back = sub(middle_of(earlier, hand), middle)
    across = scale(sub(back, scale(blade, dot(back, blade) / dot(blade, blade))), 0.5)
    return Sweep(add(middle, across), scale(blade, 0.5), across)


@compiled
def seen_from(sweep: Sweep, centre: Vector, axes: Axes) -> Sweep:
    """The sweep in a block's own frame."""
    return Sweep(local(axes, sub(sweep.centre, centre)), local(axes, sweep.along), local(axes, sweep.across))


@compiled
def touches_sphere(sweep: Sweep, centre: Vector, radius_m: float) -> bool:
    gap = sub(centre, sweep.centre)
    gap = sub(gap, scale(sweep.along, _nearest(gap, sweep.along)))
    gap = sub(gap, scale(sweep.across, _nearest(gap, sweep.across)))
    return dot(gap, gap) <= radius_m * radius_m


@compiled
def _nearest(point: Vector, half_side: Vector) -> float:
    return min(max(dot(point, half_side) / max(dot(half_side, half_side), 1e-18), -1.0), 1.0)


@compiled
def touches_box(sweep: Sweep, centre: Vector, half_size: Vector) -> bool:
    """The separating axis test, against a box that lies along the axes."""
    moved = Sweep(sub(sweep.centre, centre), sweep.along, sweep.across)
    edges = (0.0, 0.0, 1.0), (0.0, 1.0, 0.0), (1.0, 0.0, 0.0)
    for edge in edges:
        if _separates(edge, moved, half_size):
            return False
    for edge in edges:
        if _separates(cross(edge, sweep.along), moved, half_size):
            return False
        if _separates(cross(edge, sweep.across), moved, half_size):
            return False
    return not _separates(cross(sweep.along, sweep.across), moved, half_size)


@compiled
def _separates(axis: Vector, sweep: Sweep, half_size: Vector) -> bool:
    box_reach = abs(axis[0]) * half_size[0] + abs(axis[1]) * half_size[1] + abs(axis[2]) * half_size[2]
    return abs(dot(axis, sweep.centre)) > box_reach + abs(dot(axis, sweep.along)) + abs(dot(axis, sweep.across))
