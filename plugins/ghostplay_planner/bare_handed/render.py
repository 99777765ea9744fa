"""From a part's keys to frames."""

import math

import numpy as np

from ghostplay import Floats, Row, Table, compiled
from ghostplay.vectors import Vector, add, scale, sub, vector
from ghostplay_planner.kernels.body import within_reach
from ghostplay_planner.kernels.limb import capped
from ghostplay_planner.kernels.plane import flat, put
from ghostplay_planner.kernels.render import write_pose

_SOON_S, _TO_REST_S = 0.9, 0.35  # a key that is farther off than the first leaves time to rest
_FLOWING_S = 0.25  # the hand does not stop at a key whose neighbours are this near
_RAMP_S, _TOP_SHARE = 0.1, 0.6  # a whole arm is slower than the hand of a swing
_PUNCH_S = 0.065  # from the farthest back to the target, and from there to the farthest forward
_REST = (0.13, -0.27, 0.17)  # from the eyes, as shares of the height
_HEAD_LEAVES_S = 0.04  # before its key is due, as it is slow to start


@compiled
def head_places(keys: Table, people: Table, times_s: Floats) -> Table:
    """Where the head would like to be at each time, as x + iy."""
    liked = np.full(len(times_s), complex(0, people[0].eye_m))
    for frame in range(len(times_s)):
        index = _next_key(keys, times_s[frame] + _HEAD_LEAVES_S)
        if index >= 0:
            liked[frame] = flat(keys[index].place)
    return liked


@compiled
def render_reach(keys: Table, limbs: Table, people: Table, side: float, times_s: Floats, poses: Floats) -> None:
    """Write one hand into `poses`, whose head is there already, and move the limb on."""
    limb, person = limbs[0], people[0]
    place, velocity = vector(limb.place), vector(limb.velocity)
    for frame in range(len(poses)):
        step_s, head = times_s[frame + 1] - times_s[frame], vector(poses[frame, 0])
        goal = add(head, scale((side * _REST[0], _REST[1], _REST[2]), person.height_m))
        left_s, passing = _TO_REST_S, (0.0, 0.0, 0.0)
        index = _next_key(keys, times_s[frame] + step_s / 2)
        if index >= 0:
            goal, left_s, passing = (
                vector(keys[index].place),
                keys[index].time_s - times_s[frame],
                _passing(keys, index),
            )
        wanted = _arriving(place, velocity, goal, passing, left_s, step_s)
        change = capped(sub(capped(wanted, _TOP_SHARE * person.hand_m_s), velocity), person.hand_m_s * step_s / _RAMP_S)
        reached = within_reach(add(place, scale(add(velocity, change), step_s)), head, person, side)
        place, velocity = reached, scale(sub(reached, place), 1 / step_s)
        fist = within_reach(add(place, _thrust(keys, times_s[frame + 1])), head, person, side)
        write_pose(poses[frame, 1 if side < 0 else 2], fist, (0.0, 0.0, 0.0))
    put(limb.place, place)
    put(limb.velocity, velocity)


@compiled
def _thrust(keys: Table, time_s: float) -> Vector:
    """What punches add to the hand's way: each draws back, passes through its key at its speed, and returns."""
    thrust = (0.0, 0.0, 0.0)
    for key in keys:
        late_s = time_s - key.time_s
        if abs(late_s) < 4 * _PUNCH_S and key.aware_s < key.time_s - 2 * _PUNCH_S:
            thrust = add(thrust, scale(vector(key.punch_m_s), late_s * math.exp(-((late_s / _PUNCH_S) ** 2) / 2)))
    return thrust


@compiled
def _next_key(keys: Table, time_s: float) -> int:
    """The next that is to be acted on, or -1."""
    for index in range(len(keys)):
        if keys[index].time_s > time_s:
            return index if keys[index].aware_s <= time_s and keys[index].time_s < time_s + _SOON_S else -1
    return -1


@compiled
def _passing(keys: Table, index: int) -> Vector:
    """The velocity that the hand should have at a key."""
    if not 0 < index < len(keys) - 1:
        return (0.0, 0.0, 0.0)
    earlier: Row = keys[index - 1]
    later: Row = keys[index + 1]
    if max(keys[index].time_s - earlier.time_s, later.time_s - keys[index].time_s) > _FLOWING_S:
        return (0.0, 0.0, 0.0)
    return scale(sub(vector(later.place), vector(earlier.place)), 1 / max(later.time_s - earlier.time_s, 0.05))


@compiled
def _arriving(place: Vector, velocity: Vector, goal: Vector, passing: Vector, left_s: float, step_s: float) -> Vector:
    """The next step's velocity on the cubic that meets a goal on time."""
    if left_s <= step_s:
        return scale(sub(add(goal, scale(passing, step_s - left_s)), place), 1 / step_s)
    # A step's velocity is that of its middle, so the cubic starts in the middle of the last.
    place, left_s = sub(place, scale(velocity, step_s / 2)), left_s + step_s / 2
    u = step_s / left_s
    way = add(scale(sub(goal, place), 6 * u * (1 - u) / left_s), scale(velocity, (1 - u) * (1 - 3 * u)))
    return add(way, scale(passing, u * (3 * u - 2)))
