"""The head: it sways with the targets, and leans or ducks past hazards."""

import math

import numpy as np

from ghostplay import Floats, Part, Row, Table, compiled
from ghostplay.vectors import Vector, add, scale, vector
from ghostplay_planner.kernels.limb import pursue
from ghostplay_planner.kernels.plane import clamp, flat, put
from ghostplay_planner.kernels.render import write_pose
from ghostplay_planner.kernels.sight import clearance_m, heeded_s
from ghostplay_planner.kernels.sway import HEAD_PLACE, HEAD_TURN, sway_at
from ghostplay_planner.kernels.tables import FRAME_S, LIMB

_HEAD = 1 << Part.HEAD
_RAMP_S, _EASE_S = 0.15, 0.06
_SWAY_S = 0.4  # the head sways towards the targets that come so soon
_TURN, _TILT = 0.8, -0.4  # radians for a metre of sway
_EYES_AHEAD_M = 0.11
_EYES_ABOVE_M = 0.1
_SWAY_FADE_S = 1.0
_DECIDE_EVERY = 4  # frames
_FARTHEST_DODGE_M, _MARGIN_M = 0.7, 0.1
_STEPPING_S = 0.9  # however quick a person is, moving the whole body takes steps, so they start this early
_GRID_M, _SIDESTEPS = 0.05, 17
_DEEPEST_DUCK = 0.45  # as a share of height


@compiled
def render_head(
    strikes: Table,
    hazards: Table,
    limbs: Table,
    people: Table,
    sways: Table,
    times_s: Floats,
    poses: Floats,
    played: int,
) -> None:
    """Write the head into a plan's poses, swaying with the strikes, and move its limb on by the `played` frames."""
    liked, ahead = np.empty(len(times_s), np.complex128), np.empty(1, LIMB)
    for frame in range(0, len(times_s), _DECIDE_EVERY):
        aside_m, up_m, _ = sway_at(sways[0], HEAD_PLACE, times_s[frame])
        liked[frame] = _swayed(strikes, people[0], times_s[frame]) + complex(aside_m, up_m)
    steer_head(liked, hazards, limbs, people, times_s, poses[:played])
    ahead[0] = limbs[0]
    steer_head(liked[played:], hazards, ahead, people, times_s[played:], poses[played:])
    if people[0].body_sway:
        _add_sway(sways[0], people[0], times_s, poses)


@compiled
def steer_head(liked: Table, hazards: Table, limbs: Table, people: Table, times_s: Floats, poses: Floats) -> None:
    """The same, towards a place for each frame, as far as hazards let it. The limb's `aim` is where it is easing to."""
    limb, person, stance = limbs[0], people[0], 0j
    place, velocity, goal = vector(limb.place), vector(limb.velocity), vector(limb.aim)
    for frame in range(len(poses)):
        time_s, step_s = times_s[frame], times_s[frame + 1] - times_s[frame]
        if frame % _DECIDE_EVERY == 0:
            stance = _stance(hazards, person, time_s, liked[frame], complex(place[0], place[1]))
        ease, goal_was = step_s / (step_s + _EASE_S), goal
        goal = (goal[0] + (stance.real - goal[0]) * ease, goal[1] + (stance.imag - goal[1]) * ease, 0.0)
        velocity = pursue(place, velocity, goal_was, goal, step_s, person.head_m_s, _RAMP_S)
        place = add(place, scale(velocity, step_s))
        write_pose(poses[frame, Part.HEAD.value], place, _gaze(place[0], person))
    put(limb.place, place)
    put(limb.velocity, velocity)
    put(limb.aim, goal)


@compiled
def _gaze(aside_m: float, person: Row) -> Vector:
    """Return the head's yaw, pitch and roll, when it leans so far to the right."""
    return (_TURN * math.tanh(aside_m * 4) / 4, -math.radians(person.gaze_down_deg), _TILT * aside_m)


@compiled
def _add_sway(sway: Row, person: Row, times_s: Floats, poses: Floats) -> None:
    """Add the sway that hazards do not bound: the head's turn, and its place in depth."""
    for frame in range(len(poses)):
        pose, time_s = poses[frame, Part.HEAD.value], times_s[frame + 1]
        fade = clamp(time_s / _SWAY_FADE_S, 0.0, 1.0)  # a run starts from standing still
        turn = scale(sway_at(sway, HEAD_TURN, time_s), fade)
        ahead_m = fade * sway_at(sway, HEAD_PLACE, time_s)[2]
        # The eyes lie ahead of and above the neck, so a nod moves them.
        place = (pose[0] + 0.0, pose[1] + _EYES_AHEAD_M * turn[1], ahead_m - _EYES_ABOVE_M * turn[1])
        write_pose(pose, place, add(_gaze(place[0], person), turn))


@compiled
def dodge_at(hazards: Table, person: Row, time_s: float) -> complex:
    """How far from upright the head expects to be then."""
    upright = complex(0, person.eye_m)
    return _stance(hazards, person, time_s, upright, upright) - upright


@compiled
def _swayed(strikes: Table, person: Row, time_s: float) -> complex:
    upright, pull, weight = complex(0, person.eye_m), 0j, 0.5
    for strike in strikes:
        nearness = 1 - abs(strike.time_s - time_s - _SWAY_S / 2) / _SWAY_S
        if nearness > 0:
            pull, weight = pull + nearness * (flat(strike.position) - upright), weight + nearness
    sway = person.sway * complex(pull.real, min(pull.imag, 0.0) / 2) / weight
    return complex(upright + sway / max(abs(sway) / _FARTHEST_DODGE_M, 1.0))


@compiled
def _stance(hazards: Table, person: Row, time_s: float, liked: complex, now: complex) -> complex:
    """Lean for the first wave of hazards alone, if there is time to lean again after it, but duck for any."""
    later, over_s = 0, math.inf
    while later < len(hazards) and hazards[later].time_s < over_s + _RAMP_S + _EASE_S:
        hazard, later = hazards[later], later + 1
        if hazard.parts & _HEAD and hazard.until_s >= time_s and clearance_m(hazard, liked, person) < _MARGIN_M:
            over_s = hazard.until_s if over_s == math.inf else max(over_s, hazard.until_s)
    first, then = (
        _safest(hazards[:later], person, time_s, liked, now),
        _safest(hazards[later:], person, time_s, liked, now),
    )
    return complex(first.real, min(first.imag, then.imag))


@compiled
def _safest(hazards: Table, person: Row, time_s: float, liked: complex, now: complex) -> complex:
    """The stance nearest to the liked and the present one that is out of harm's way."""
    best, least = liked, _danger(hazards, person, time_s, now, liked)
    if least == 0:
        return best
    least += abs(liked - now) ** 2
    for duck in range(int(_DEEPEST_DUCK * person.height_m / _GRID_M) + 1):
        for sidestep in range(-_SIDESTEPS, _SIDESTEPS + 1):
            stance = complex(sidestep * _GRID_M, person.eye_m - duck * _GRID_M)
            cost = abs(stance - liked) ** 2 + abs(stance - now) ** 2
            if cost < least:
                cost += _danger(hazards, person, time_s, now, stance)
            if cost < least:
                best, least = stance, cost
    return best


@compiled
def _danger(hazards: Table, person: Row, time_s: float, now: complex, stance: complex) -> float:
    """Sooner hazards weigh far more, so where no stance clears them all, the head takes them in turn."""
    danger = 0.0
    for hazard in hazards:
        due_s = max(hazard.time_s - time_s, 0.0)
        if due_s > max(_travel_s(_FARTHEST_DODGE_M, person), _STEPPING_S * hazard.whole_body):
            break
        if (
            hazard.parts & _HEAD
            and heeded_s(hazard, person) <= time_s + _DECIDE_EVERY * FRAME_S / 2
            and time_s <= hazard.until_s
        ):
            clear_m, urgency = clearance_m(hazard, stance, person), 4 + 400 * math.exp(-due_s / 0.08)
            if clear_m < _MARGIN_M:
                danger += urgency * (1.0 if clear_m <= 0.01 else 0.1 * (1 - clear_m / _MARGIN_M))
            elif due_s < _crossing_s(hazard, now, stance, person):
                danger += urgency
    return danger


@compiled
def _travel_s(distance_m: float, person: Row) -> float:
    return float(distance_m / person.head_m_s + _RAMP_S + _EASE_S)


@compiled
def _crossing_s(hazard: Row, start: complex, end: complex, person: Row) -> float:
    """How long it takes to get through a hazard that lies on the way; 0 if it does not, or if any way out will do."""
    steps = int(abs(end - start) / _MARGIN_M) + 1 if clearance_m(hazard, start, person) > 0 else 0
    for step in range(steps - 1, 0, -1):
        if clearance_m(hazard, start + (end - start) * step / steps, person) <= 0:
            return _travel_s(abs(end - start) * step / steps, person)
    return 0.0
