"""Planning a simulated VR player's footsteps from the path of the head, and a path for the centre of mass (COM).

The head's path is known in advance, at every tick (control period). From it follows the ideal stance: where the point
midway between the feet should be, for the body to balance under the head. When the feet are too far from there, they
take a stride, in which each foot moves once. The COM then follows the linear inverted pendulum model.

Horizontal vectors are (forward, leftward). `sole_poses` is (ticks, 2, 7): for the left and right foot, a position and a
quaternion w, x, y, z. `loads` is (ticks, 2): the fraction of the body's weight on each foot.
"""

from collections.abc import Callable, Sequence

import numpy as np
from attrs import frozen
from scipy.linalg import solve_banded

from ghostplay import Floats, Table
from ghostplay_phc.body.anatomy import SIDES, Physique
from ghostplay_phc.control.timing import TICK_HZ
from ghostplay_phc.control.trajectory import differentiate, gaussian_smooth

GRAVITY_M_S2 = 9.81

_TOES_OUT_RAD = np.radians(12)

# Lengths are fractions of the body's height. A pair of them is forward and sideways.
_FOOT_LIFT = 0.025
_HEAD_AHEAD = 0.05  # of the feet
_COM_HEIGHT = 0.55
_STEP_THRESHOLD = np.array([0.08, 0.15])  # a step is taken once the ideal stance is this far away
_MAX_STEP = np.array([0.18, 0.18])
_SIDESTEP_THRESHOLD = 0.04  # the same for a quick sidestep
_MAX_SIDESTEP = 0.28
_MAX_PRESSURE_OFFSET = np.array([0.025, 0.1])  # of the centre of pressure, from the midpoint of the feet

# For each metre that the head ducks below standing height: how far it moves forward, and how far the COM drops
_HEAD_AHEAD_PER_DUCK = 0.3
_COM_DROP_PER_DUCK = 0.6
_COM_PER_LEAN = np.array([0.35, 0.55])  # the fraction of the head's lean that the COM follows

# A sidestep is decided from where the head is at these two ticks ahead.
_SIDESTEP_START_TICK = round(0.12 * TICK_HZ)
_SIDESTEP_END_TICK = round(0.55 * TICK_HZ)


@frozen(kw_only=True)
class _Gait:
    """The timing and the rules of a way of stepping."""

    shift_ticks: int  # to move the weight from one foot to the other
    swing_ticks: int  # for which a foot is in the air
    half_stance: float  # half the distance between the feet, as a fraction of the body's height
    max_duck: float  # no step is taken while the head ducks by more than this fraction of the body's height
    choose_step: Callable[[Floats, float], Floats]  # (ideal stance offsets, body height) -> how far to move the feet
    look_ahead_strides: int  # no stride starts unless the head's path is known for this many strides ahead

    @property
    def stride_ticks(self) -> int:
        """The duration of a stride."""
        return 3 * self.shift_ticks + 2 * self.swing_ticks


def _choose_step(offsets_m: Floats, height_m: float) -> Floats:
    """Return how far to move the feet, (2,), which is zero unless the head goes away and stays away.

    The ideal stance must be beyond _STEP_THRESHOLD, on the same side, both half a stride and one and a half strides
    from now. The feet then move to the later of those two positions, by at most _MAX_STEP.

    Args:
        offsets_m: The ideal stance relative to the feet's midpoint, over the next two strides, (ticks, 2).
        height_m: The body's height.
    """
    soon = offsets_m[len(offsets_m) // 4]
    later = offsets_m[3 * len(offsets_m) // 4]
    stays_away = (np.minimum(np.abs(soon), np.abs(later)) > _STEP_THRESHOLD * height_m) & (soon * later > 0)
    return np.asarray(later.clip(-_MAX_STEP * height_m, _MAX_STEP * height_m) * stays_away.any())


def _choose_sidestep(offsets_m: Floats, height_m: float) -> Floats:
    """Return how far to move the feet, (2,): only sideways, and as soon as the head starts to move away.

    `offsets_m` is the ideal stance relative to the feet's midpoint at each coming tick, (ticks, 2).
    """
    soon, later = offsets_m[[_SIDESTEP_START_TICK, _SIDESTEP_END_TICK], 1] / height_m
    is_leaving = abs(later) > _SIDESTEP_THRESHOLD and soon * np.sign(later) > _SIDESTEP_THRESHOLD / 2
    return np.array([0, is_leaving * height_m * np.clip(later, -_MAX_SIDESTEP, _MAX_SIDESTEP)])


_RELAXED_GAIT = _Gait(
    shift_ticks=round(0.15 * TICK_HZ),
    swing_ticks=round(0.28 * TICK_HZ),
    half_stance=0.125,
    max_duck=0.15,
    choose_step=_choose_step,
    look_ahead_strides=2,
)
_QUICK_GAIT = _Gait(
    shift_ticks=round(0.12 * TICK_HZ),
    swing_ticks=round(0.25 * TICK_HZ),
    half_stance=0.11,
    max_duck=0.3,
    choose_step=_choose_sidestep,
    look_ahead_strides=1,
)


@frozen(eq=False)
class CommittedSteps:
    """The start of a footstep plan, which must not change when the rest is planned again."""

    sole_poses: Floats  # (ticks, 2, 7)
    loads: Floats  # (ticks, 2)
    first_free_tick: int  # no new step starts before this


@frozen(eq=False)
class FootstepPlan:
    """The planned motion of the feet and the COM."""

    sole_poses: Floats  # (ticks, 2, 7)
    loads: Floats  # (ticks, 2): the fraction of the weight on each foot; 0 in the air
    com_path: Floats  # (ticks, 3, 2): the horizontal position, velocity and acceleration
    frequencies_rad_s: Floats  # (ticks,): the natural frequency of the body as an inverted pendulum
    ducks: Floats  # (ticks,): how far the head is lowered, as a fraction of the body's height


def plan_footsteps(
    head_positions: Floats,
    physique: Physique,
    recovery_ticks: Sequence[int] = (),
    committed: CommittedSteps | None = None,
    *,
    steps_aside: bool = False,
) -> FootstepPlan:
    """Plan how the body follows its head: it leans for a brief move, and steps for a lasting one.

    Args:
        head_positions: Shape (ticks, 3).
        physique: The body's size.
        recovery_ticks: Ticks after which a stride is forced, on the spot if need be, to put slipped feet back.
        committed: Footsteps to keep. By default the body starts under the head's median position early in the path.
        steps_aside: Stand narrower, and step sideways as soon as the head moves.
    """
    height_m = physique.height_m
    duck_m = (physique.eye_height_m - head_positions[:, 2]).clip(0, 0.5 * height_m)
    frequencies = np.sqrt(GRAVITY_M_S2 / (_COM_HEIGHT * height_m - _COM_DROP_PER_DUCK * duck_m))
    under_head = head_positions[:, :2] - np.outer(_HEAD_AHEAD * height_m + _HEAD_AHEAD_PER_DUCK * duck_m, (1, 0))
    ideal_stances = under_head if steps_aside else gaussian_smooth(under_head, 0.5)
    gait = _QUICK_GAIT if steps_aside else _RELAXED_GAIT
    if committed is None:
        opening_s = 1 if steps_aside else 10
        committed = _initial_stance(ideal_stances[: opening_s * TICK_HZ], gait, height_m)
    can_step = duck_m < gait.max_duck * height_m
    sole_poses, loads = _place_steps(ideal_stances, can_step, recovery_ticks, committed, height_m, gait)
    com_path = _plan_com(under_head, sole_poses, loads, frequencies, height_m)
    return FootstepPlan(sole_poses, loads, com_path, frequencies, duck_m / height_m)


def _initial_stance(ideal_stances: Floats, gait: _Gait, height_m: float) -> CommittedSteps:
    """Return the start of a footstep plan: standing at the median of the ideal stances, for at least one second.

    The COM must start to move before a foot lifts, and that second gives it time to.
    """
    signs = np.array([*SIDES.values()])  # 1 for the left foot, -1 for the right
    sole_poses = np.zeros((1, 2, 7))
    sole_poses[..., :2] = np.median(ideal_stances, axis=0) + np.outer(signs, (0, gait.half_stance * height_m))
    sole_poses[..., 3] = np.cos(_TOES_OUT_RAD / 2)
    sole_poses[..., 6] = signs * np.sin(_TOES_OUT_RAD / 2)
    return CommittedSteps(sole_poses, loads=np.full((1, 2), 0.5), first_free_tick=TICK_HZ)


def _place_steps(
    ideal_stances: Floats,
    can_step: Table,
    recovery_ticks: Sequence[int],
    committed: CommittedSteps,
    height_m: float,
    gait: _Gait,
) -> tuple[Floats, Floats]:
    """Add strides after the committed footsteps, and return (sole poses, loads) for every tick.

    A stride starts when the gait asks for a move or a recovery tick has passed, provided that `can_step` holds
    throughout the stride.

    Args:
        ideal_stances: Where the feet's midpoint should be, (ticks, 2).
        can_step: Whether the head is high enough for a step, (ticks,).
        recovery_ticks: Ticks, in order, after which a stride is forced so that feet which have slipped are put back.
        committed: The footsteps to keep. Their last pose is held until the first new stride.
        height_m: The body's height.
        gait: The timing of a stride, and the rule for when to take one.
    """
    tick_count = len(ideal_stances)
    sole_poses = committed.sole_poses.take(np.arange(tick_count), axis=0, mode="clip")
    loads = committed.loads.take(np.arange(tick_count), axis=0, mode="clip")
    stance = sole_poses[-1, :, :2].mean(axis=0)
    # Outside a stride, each foot bears exactly half of the weight.
    last_stepping_tick = np.flatnonzero(loads[:, 0] != 0.5).max(initial=0)
    tick = max(committed.first_free_tick, last_stepping_tick + 1)
    while tick + gait.look_ahead_strides * gait.stride_ticks < tick_count:
        move = gait.choose_step(ideal_stances[tick : tick + 2 * gait.stride_ticks] - stance, height_m)
        is_recovery_due = bool(recovery_ticks) and recovery_ticks[0] <= tick
        needs_step = move.any() or is_recovery_due
        if needs_step and can_step[tick : tick + gait.stride_ticks].all():
            recovery_ticks = [recovery_tick for recovery_tick in recovery_ticks if recovery_tick > tick]
            _add_stride(sole_poses[tick:], loads[tick:], move, _FOOT_LIFT * height_m, gait)
            stance = stance + move
            tick += gait.stride_ticks
        else:
            tick += gait.shift_ticks
    return sole_poses, loads


def _add_stride(sole_poses: Floats, loads: Floats, move: Floats, lift_m: float, gait: _Gait) -> None:
    """Write a stride into the start of `sole_poses` and `loads`, in place.

    Each foot in turn is unloaded, lifted by `lift_m`, and set down `move` further on, where it stays until the end of
    the array. The foot on the side of the move goes first.
    """
    leading = int(move[1] < 0)
    trailing = 1 - leading
    phase = (np.arange(len(sole_poses)) - gait.shift_ticks) / gait.swing_ticks
    for foot, delay in (leading, 0), (trailing, 1 + gait.shift_ticks / gait.swing_ticks):
        progress = (phase - delay).clip(0, 1)
        minimum_jerk = progress**3 * (10 - 15 * progress + 6 * progress**2)
        sole_poses[:, foot, :2] += np.outer(minimum_jerk, move)
        sole_poses[:, foot, 2] += lift_m * (4 * progress * (1 - progress)) ** 3
    knots = np.cumsum([0, gait.shift_ticks, gait.swing_ticks, gait.shift_ticks, gait.swing_ticks, gait.shift_ticks])
    loads[: gait.stride_ticks, leading] = np.interp(np.arange(gait.stride_ticks), knots, [0.5, 0, 0, 1, 1, 0.5])
    loads[: gait.stride_ticks, trailing] = 1 - loads[: gait.stride_ticks, leading]


def _plan_com(under_head: Floats, sole_poses: Floats, loads: Floats, frequencies: Floats, height_m: float) -> Floats:
    """Return the COM's horizontal position, velocity and acceleration, (ticks, 3, 2).

    This first chooses a path for the centre of pressure, and then solves for the COM that balances over it. On two
    feet, the centre of pressure shifts so that the COM follows part of the head's lean. During a step, it moves under
    the foot that bears the weight.

    Args:
        under_head: Where the feet's midpoint would be with no lean, (ticks, 2).
        sole_poses: The planned poses of the feet.
        loads: The planned fraction of the weight on each foot.
        frequencies: The body's natural frequency as an inverted pendulum, in rad/s, (ticks,).
        height_m: The body's height.
    """
    stances = sole_poses[..., :2].mean(axis=1)
    lean = gaussian_smooth(_COM_PER_LEAN * (under_head - stances), 0.1)
    pressure_offsets = lean - differentiate(differentiate(lean)) / frequencies[:, None] ** 2
    max_offset_m = _MAX_PRESSURE_OFFSET * height_m
    double_support = stances + pressure_offsets.clip(-max_offset_m, max_offset_m)
    single_support = sole_poses[np.arange(len(loads)), loads.argmax(axis=1), :2]
    imbalance = np.abs(loads[:, :1] - loads[:, 1:])
    pressure_centres = imbalance * single_support + (1 - imbalance) * double_support
    positions = _solve_pendulum(pressure_centres, frequencies)
    accelerations = (positions - pressure_centres) * frequencies[:, None] ** 2
    return np.stack([positions, differentiate(positions), accelerations], axis=1)


def _solve_pendulum(pressure_centres: Floats, frequencies: Floats) -> Floats:
    """Solve c - c'' / frequency^2 = pressure centre for the path c, at rest at both ends, by finite differences."""
    couplings = (TICK_HZ / frequencies) ** 2
    diagonals = np.array([np.r_[0, -couplings[:-1]], 1 + 2 * couplings, np.r_[-couplings[1:], 0]])
    diagonals[1, [0, -1]] -= couplings[[0, -1]]
    return np.asarray(solve_banded((1, 1), diagonals, pressure_centres))
