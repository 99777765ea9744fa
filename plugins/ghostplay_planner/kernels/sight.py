"""When a player gets to know of a target, and how things overlap as seen from the front."""

import math

from ghostplay import Row, Table, compiled
from ghostplay_planner.kernels.plane import clamp, flat

MOMENT_S = 0.05  # targets this close in time are taken in as one
_GLANCES = 8
_TOO_LATE_S = 0.1
_REFLEX = 0.5  # a simple reaction takes this share of the time of one that needs a choice
_HEAD_RADIUS, _HALF_WIDTH = 0.065, 0.135  # of a body seen from the front, as shares of its height


@compiled
def noticed_s(strikes: Table, index: int, person: Row) -> float:
    """A target is noticed once it has been in plain view and there is room for it in mind."""
    return max(strikes[index].seen_s + _hidden_s(strikes, index, person), _in_mind_s(strikes, index, person.look_ahead))


@compiled
def heeded_s(hazard: Row, person: Row) -> float:
    """When a player can start to shun a hazard. That takes no reading, unless the whole body must find a way past."""
    return float(hazard.seen_s + person.reaction_s * (1.0 if hazard.whole_body else _REFLEX))


@compiled
def _in_mind_s(strikes: Table, index: int, look_ahead: float) -> float:
    moment_s: float = strikes[index].time_s
    for earlier in range(index - 1, -1, -1):
        gap_s: float = moment_s - strikes[earlier].time_s
        if gap_s > MOMENT_S:
            if look_ahead <= 1:
                return moment_s - look_ahead * gap_s
            moment_s, look_ahead = moment_s - gap_s, look_ahead - 1
    return -math.inf


@compiled
def _hidden_s(strikes: Table, index: int, person: Row) -> float:
    """Return how long a target's centre is behind an earlier target that is no higher than the eyes.

    Goals give a straight flight, but a note rises to its place, so a player sees it coming beneath a higher one.
    """
    strike, eye = strikes[index], complex(0, person.eye_m)
    glance_s: float = max(strike.time_s - _TOO_LATE_S - strike.seen_s, 0.0) / _GLANCES
    hidden = 0
    for glance in range(_GLANCES):
        time_s = strike.seen_s + (glance + 0.5) * glance_s
        ray = (flat(strike.position) - eye) / _depth_m(strike, time_s)
        for earlier in range(index - 1, -1, -1):
            blocker = strikes[earlier]
            if blocker.time_s < time_s:
                break
            if blocker.position[1] > person.eye_m:
                continue
            off_ray = flat(blocker.position) - eye - ray * _depth_m(blocker, time_s)
            is_behind = max(abs(off_ray.real), abs(off_ray.imag)) < blocker.radius_m
            if is_behind and strike.time_s - blocker.time_s > MOMENT_S:
                hidden += 1
                break
    return hidden * glance_s


@compiled
def _depth_m(thing: Row, time_s: float) -> float:
    return float(max(thing.position[2] + thing.velocity[2] * (time_s - thing.time_s), 0.01))


@compiled
def gap_m(hazard: Row, point: complex) -> float:
    """From a point to a hazard's outline; 0 or less inside it."""
    span = flat(hazard.span_m)
    if span != 0:
        offset = point - flat(hazard.position)
        along = (offset * span.conjugate()).real / (span * span.conjugate()).real
        beside = offset - clamp(along, -1.0, 1.0) * span
        return math.sqrt(beside.real * beside.real + beside.imag * beside.imag) - float(hazard.radius_m)
    beside_m = max(abs(point.real - hazard.position[0]) - hazard.half_size_m[0], 0.0)
    beyond_m = max(abs(point.imag - hazard.position[1]) - hazard.half_size_m[1], 0.0)
    return math.sqrt(beside_m * beside_m + beyond_m * beyond_m) - float(hazard.radius_m)


@compiled
def clearance_m(hazard: Row, head: complex, person: Row) -> float:
    """From a hazard to the head, or to the whole of an upright body under it."""
    if not hazard.whole_body:
        return gap_m(hazard, head)
    half_width_m = _HALF_WIDTH * person.height_m
    chest = head - 1j * half_width_m
    return float(min(gap_m(hazard, head) - _HEAD_RADIUS * person.height_m, _from_post_m(hazard, chest) - half_width_m))


@compiled
def _from_post_m(hazard: Row, top: complex) -> float:
    """From a hazard to the line between a point and the floor. The nearest place is an end's, or a crossing's."""
    centre, span = flat(hazard.position), flat(hazard.span_m)
    along = clamp((top.real - centre.real) / span.real, -1.0, 1.0) if span.real else -math.copysign(1, span.imag)
    nearest = complex(top.real, clamp(centre.imag + along * span.imag, 0.0, top.imag))
    return min(gap_m(hazard, top), gap_m(hazard, nearest), gap_m(hazard, complex(top.real, 0)))
