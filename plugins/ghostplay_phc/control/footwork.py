"""Where the feet go, and the path of the centre of mass that they can carry. It is planned for the whole play."""

from collections.abc import Sequence

import numpy as np
from attrs import frozen

from ghostplay import Floats, Table
from ghostplay_phc.body.anatomy import SIDES, Build
from ghostplay_phc.control.paths import TICK_HZ, blurred, pendulum, rate_of

GRAVITY_M_S2 = 9.81
TOES_OUT_RAD = np.radians(12)

# Lengths are shares of the height; a pair is ahead and sideways.
_HALF_STANCE, _FOOT_LIFT = 0.125, 0.025
_HEAD_AHEAD, _HEAD_AHEAD_PER_DUCK = 0.05, 0.3
_STEP_BEYOND, _LONGEST_STEP = np.array([0.08, 0.15]), np.array([0.18, 0.18])
_LEAN_SHARE, _SAFE_PRESSURE = np.array([0.35, 0.55]), np.array([0.025, 0.1])
_CENTRE_HEIGHT, _CENTRE_PER_DUCK = 0.55, 0.6
_DEEPEST_STEPPING_DUCK = 0.15
_SHIFT, _SWING = round(0.15 * TICK_HZ), round(0.28 * TICK_HZ)
_STRIDE = 3 * _SHIFT + 2 * _SWING


@frozen(eq=False)
class Footwork:
    soles: Floats  # (ticks, 2, 7)
    loads: Floats  # (ticks, 2): the share of the weight on each foot; 0 in the air
    centre: Floats  # (ticks, 3, 2): the centre of mass over the floor, its velocity and its acceleration
    frequencies: Floats  # (ticks,), of the body as an inverted pendulum, in rad/s
    ducks: Floats  # (ticks,): how far the head is lowered, as a share of the height


def plan_footwork(head: Floats, build: Build, shuffles: Sequence[int] = ()) -> Footwork:
    """The body leans after the head, (ticks, 3), and steps when it stays away, or from a tick in `shuffles`."""
    height_m = build.height_m
    duck_m = (build.eye_m - head[:, 2]).clip(0, 0.5 * height_m)
    frequencies = np.sqrt(GRAVITY_M_S2 / (_CENTRE_HEIGHT * height_m - _CENTRE_PER_DUCK * duck_m))
    above = head[:, :2] - np.outer(_HEAD_AHEAD * height_m + _HEAD_AHEAD_PER_DUCK * duck_m, (1, 0))
    soles, loads = _steps(blurred(above, 0.5), duck_m < _DEEPEST_STEPPING_DUCK * height_m, [*shuffles], height_m)

    middle = soles[..., :2].mean(axis=1)
    lean = blurred(_LEAN_SHARE * (above - middle), 0.1)
    pushed = lean - rate_of(rate_of(lean)) / frequencies[:, None] ** 2
    standing = middle + pushed.clip(-_SAFE_PRESSURE * height_m, _SAFE_PRESSURE * height_m)
    stepping = np.abs(loads[:, :1] - loads[:, 1:])
    pressures = stepping * soles[np.arange(len(loads)), loads.argmax(axis=1), :2] + (1 - stepping) * standing
    centre = pendulum(pressures, frequencies)
    accelerations = (centre - pressures) * frequencies[:, None] ** 2
    path = np.stack([centre, rate_of(centre), accelerations], axis=1)
    return Footwork(soles, loads, path, frequencies, duck_m / height_m)


def _steps(wishes: Floats, may_step: Table, shuffles: list[int], height_m: float) -> tuple[Floats, Floats]:
    """The soles' poses, and the share of the weight on each."""
    ticks, signs = len(wishes), np.array([*SIDES.values()])
    soles, loads = np.zeros((ticks, 2, 7)), np.full((ticks, 2), 0.5)
    soles[..., 3], soles[..., 6] = np.cos(TOES_OUT_RAD / 2), signs * np.sin(TOES_OUT_RAD / 2)
    middle = np.median(wishes[: 10 * TICK_HZ], axis=0)
    soles[..., :2] = middle + np.outer(signs, (0, _HALF_STANCE * height_m))
    tick = TICK_HZ  # the weight has to start moving before a foot does
    while tick + 2 * _STRIDE < ticks:
        soon, later = wishes[tick + _STRIDE // 2] - middle, wishes[tick + 3 * _STRIDE // 2] - middle
        is_away = (np.minimum(np.abs(soon), np.abs(later)) > _STEP_BEYOND * height_m) & (soon * later > 0)
        is_due = bool(shuffles) and shuffles[0] <= tick
        if not ((is_away.any() or is_due) and may_step[tick : tick + _STRIDE].all()):
            tick += _SHIFT
            continue
        move = later.clip(-_LONGEST_STEP * height_m, _LONGEST_STEP * height_m) * is_away.any()
        shuffles = [due for due in shuffles if due > tick]
        _stride(soles[tick:], loads[tick:], move, _FOOT_LIFT * height_m)
        middle, tick = middle + move, tick + _STRIDE
    return soles, loads


def _stride(soles: Floats, loads: Floats, move: Floats, lift_m: float) -> None:
    """Move both feet, the one on that side first."""
    leading, phase = int(move[1] < 0), (np.arange(len(soles)) - _SHIFT) / _SWING
    for foot, delay in (leading, 0), (1 - leading, 1 + _SHIFT / _SWING):
        share = (phase - delay).clip(0, 1)
        soles[:, foot, :2] += np.outer(share**3 * (10 - 15 * share + 6 * share**2), move)
        soles[:, foot, 2] += lift_m * (4 * share * (1 - share)) ** 3
    marks = np.cumsum([0, _SHIFT, _SWING, _SHIFT, _SWING, _SHIFT])
    loads[:_STRIDE, leading] = np.interp(np.arange(_STRIDE), marks, [0.5, 0, 0, 1, 1, 0.5])
    loads[:_STRIDE, 1 - leading] = 1 - loads[:_STRIDE, leading]
