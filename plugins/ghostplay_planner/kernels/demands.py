"""How hard a swing is, cause by cause, and the error that follows."""

import math

import numpy as np
from numba import literal_unroll

from ghostplay import Row, Table, compiled
from ghostplay_planner.kernels.body import home
from ghostplay_planner.kernels.plane import clamp, flat, heading_of, seen_along, wrapped
from ghostplay_planner.kernels.reading import is_for
from ghostplay_planner.kernels.sight import MOMENT_S
from ghostplay_planner.kernels.tables import CAUSES

_CAUSE_NAMES = CAUSES.names or ()
_BRISK_S = 0.25  # a pace of one swing in this time counts as 1
_FASTEST_S, _PAUSE_S = 0.08, 3.0
_RECOVERY_S = 20.0
_CROWD_S, _TANGLE_S = 0.5, 0.1
_AMPLE_RUN_UP_M = 1.0
_AMPLE_REACTIONS = 1.6  # a target that is noticed this many reaction times ahead is no harder for it
_CHEST = 0.78  # as a share of height
_MOST_STRAIN = 3.0  # a spread grows by e to this power at most
# A person's settings are for a swing that demands nothing. These are the logarithms of what a usual swing adds.
_USUAL_STRAIN, _USUAL_SHRINK = 1.5, 0.55
_LAPSE_SPREAD, _MOST_LAPSES = 3.0, 0.5
_ANGLE_POWER, _TIMING_POWER = 0.5, 0.2  # people under strain lose their aim long before their beat
_SLIP_M, _SLIP_POWER = 1.2, 0.5
_MEDIAN_SIZE, _MEAN_SIZE = 0.6745, math.sqrt(2 / math.pi)  # of a standard normal draw
_HAND_SHARE = 0.45  # of an error in aim, this much is in the hand's place and the rest in the wrist


@compiled
def measure_pace(earlier: Row, move: Row, following: Table, reader: Row, person: Row) -> None:
    """The demands that come from the time between swings. This also tires the arm."""
    demands, point = move.demands, flat(move.point)
    since_s = clamp(move.start_s - earlier.end_s, _FASTEST_S, _PAUSE_S) if earlier.is_swing else _PAUSE_S
    until_s = clamp(following[0].time_s - move.end_s, _FASTEST_S, _PAUSE_S) if len(following) else _PAUSE_S
    demands.haste, demands.cold = _BRISK_S / since_s, math.log(since_s / _FASTEST_S)
    before = _change(demands.haste, earlier.demands.haste) if earlier.is_swing else 0.0
    demands.rhythm = (before + _change(since_s, until_s)) / 2
    demands.force = min(abs(seen_along(point - flat(earlier.point), move.heading).imag), 2.0) * demands.haste
    if len(following):
        aside_m = abs(seen_along(flat(following[0].position) - point, move.heading).imag)
        demands.swerve = min(aside_m, 2.0) * _BRISK_S / until_s
    reader.fatigue *= math.exp(-max(move.start_s - reader.fatigue_s, 0.0) / _RECOVERY_S)
    demands.fatigue = reader.fatigue
    reader.fatigue += _BRISK_S * min(demands.haste, 2.0) / person.stamina_s
    reader.fatigue_s = move.start_s


@compiled
def _change(a: float, b: float) -> float:
    return min(abs(math.log(a / b)), 1.5)


@compiled
def _hurry(move: Row) -> float:
    """With time to spare, a player gets into position first, and an awkward place matters less."""
    return math.sqrt(min(move.demands.haste, 1.0))


@compiled
def measure_flow(earlier: Row, move: Row, group: Table) -> None:
    """The demands that come from the way that one swing leads into the next."""
    demands, arrow = move.demands, flat(group[0].direction)
    if earlier.is_swing:
        demands.turn = abs(wrapped(move.heading - earlier.heading + math.pi)) * math.sqrt(demands.haste)
    along_m = seen_along(flat(move.point) - flat(earlier.point), move.heading).real if earlier.is_swing else 0.0
    demands.run_up = clamp(_AMPLE_RUN_UP_M - along_m, 0.0, 2.0) * _hurry(move)
    demands.bend = abs(wrapped(heading_of(arrow) - move.heading)) if arrow != 0 else 0.0
    demands.stack = 2 * move.core


@compiled
def measure_posture(move: Row, person: Row, side: float) -> None:
    """The demands that come from where and how the arm must be held."""
    demands, offset = move.demands, seen_along(flat(move.point) - home(person, side), move.heading)
    demands.reach = min(abs(offset.imag) / (person.reach * person.height_m), 2.0)
    demands.cramp = clamp(-offset.real, 0.0, 1.5) * _hurry(move)
    demands.height = min(abs(move.point[1] - _CHEST * person.height_m), 1.5) * _hurry(move)
    demands.crossing = clamp(-side * move.point[0], 0.0, 1.5)
    demands.backhand = 1.0 if move.is_backhand else 0.0
    demands.twist = abs(wrapped(move.roll)) / math.radians(person.wrist_range_deg)
    demands.weak_hand = 1.0 if side != person.strong_side else 0.0


@compiled
def measure_attention(move: Row, strikes: Table, own: int, noticed_s: float, person: Row, side: float) -> None:
    """The demands on the eyes and the mind, and those that the other hand adds."""
    demands, time_s = move.demands, strikes[own].time_s
    demands.late_sight = max(person.reaction_s / max(move.start_s - noticed_s, _FASTEST_S) - 1 / _AMPLE_REACTIONS, 0.0)
    demands.periphery, demands.offbeat = min(abs(move.point[0]), 1.5), 1.0
    crowd = 0.0
    for strike in strikes:
        apart_s = abs(strike.time_s - time_s)
        crowd += max(1 - apart_s / _CROWD_S, 0.0) * (strike.wind_up_deg > 0)
        if not is_for(strike, side):
            crossed_m = clamp(side * (strike.position[0] - move.point[0]), 0.0, 2.0)
            demands.tangle = max(demands.tangle, crossed_m * math.exp(-apart_s / _TANGLE_S))
            demands.offbeat = min(demands.offbeat, apart_s / MOMENT_S)
    demands.crowding = math.log(max(crowd, 1.0))


@compiled
def weighed(weights: Row, demands: Row) -> float:
    total = 0.0
    for cause in literal_unroll(_CAUSE_NAMES):
        total += weights[cause] * demands[cause]
    return total


@compiled
def take_learned(move: Row, learned: Table, rows: Table) -> None:
    """The demand model's view of a swing, from that of its targets. `learned` is of DEMAND."""
    move.learned.risk = move.learned.aim = move.learned.size = 0.0
    for row in rows:
        move.learned.risk += learned[row].risk / len(rows)
        move.learned.aim += learned[row].aim / len(rows)
        move.learned.size += learned[row].size / len(rows)


@compiled
def draw_size(move: Row, person: Row, rng: np.random.Generator) -> float:
    """How large this swing comes out, as a share of what earns full marks. No candidate can enlarge it."""
    shortfall = weighed(person.shrink, move.demands) + person.size_spread * rng.standard_normal()
    shortfall += person.demand_weight * (_USUAL_SHRINK - math.log(move.learned.size))
    return float(person.swing_size * math.exp(-clamp(shortfall, -1.0, 2.0)))


@compiled
def draw_error(move: Row, targets: int, person: Row, rng: np.random.Generator) -> None:
    """The error stays out of every plan until the move has begun."""
    learned = person.demand_weight * (_USUAL_STRAIN + math.log(move.learned.aim))
    strain, error = math.exp(min(learned + weighed(person.strain, move.demands), _MOST_STRAIN)), move.error
    is_lapse = rng.random() < min(person.lapses * move.learned.risk, _MOST_LAPSES)
    spread = _LAPSE_SPREAD if is_lapse else 1.0
    error.aim_m = person.aim_spread_m * strain * spread * _balanced_normal(person, strain * targets, rng)
    if not is_lapse:
        error.aim_m /= (1 + (error.aim_m / person.aim_limit_m) ** 4) ** 0.25
    if rng.random() < person.slips * strain**_SLIP_POWER:
        error.aim_m = math.copysign(_SLIP_M, error.aim_m)
    error.grip_m = _HAND_SHARE * error.aim_m
    error.bend = math.radians(person.angle_spread_deg) * strain**_ANGLE_POWER * spread * rng.standard_normal()
    error.late_s = person.timing_spread_s * strain**_TIMING_POWER * spread * rng.standard_normal()


@compiled
def _balanced_normal(person: Row, weight: float, rng: np.random.Generator) -> float:
    """A standard normal draw: from the larger half if the player has been lucky so far, and else from the smaller.

    Both halves come equally often, but luck evens out within a few swings, so a few runs show a passage's demand.
    """
    least, most = (_MEDIAN_SIZE, math.inf) if person.luck > 0 else (0.0, _MEDIAN_SIZE)
    draw = rng.standard_normal()
    while not least <= abs(draw) <= most:
        draw = rng.standard_normal()
    person.luck += weight * (_MEAN_SIZE - abs(draw))
    return draw
