"""Drawing a swing's size and error, from its learned demand and from how far it pushes the player's limits."""

import math

import numpy as np

from ghostplay import Row, Table, compiled
from ghostplay_planner.kernels.plane import clamp

_BRISK_S = 0.25  # a pace of one swing in this time counts as 1
_FASTEST_S, _PAUSE_S = 0.08, 3.0
_RECOVERY_S = 20.0
_AMPLE_REACTIONS = 1.6  # a target that is noticed this many reaction times ahead is no harder for it
_MOST_STRAIN = 3.0  # a spread grows by e to this power at most
# A person's settings are for a swing that demands nothing. These are the logarithms of what a usual swing adds.
_USUAL_STRAIN, _USUAL_SHRINK = 1.5, 0.55
_LAPSE_SPREAD, _MOST_LAPSES = 3.0, 0.5
_ANGLE_POWER, _TIMING_POWER = 0.5, 0.2  # people under strain lose their aim long before their beat
_SLIP_M, _SLIP_POWER = 1.2, 0.5
_MEDIAN_SIZE, _MEAN_SIZE = 0.6745, math.sqrt(2 / math.pi)  # of a standard normal draw
_HAND_SHARE = 0.45  # of an error in aim, this much is in the hand's place and the rest in the wrist


@compiled
def tire(earlier: Row, move: Row, reader: Row, person: Row) -> float:
    """Add a swing to the arm's fatigue, and return how tired the arm was as it began."""
    since_s = clamp(move.start_s - earlier.end_s, _FASTEST_S, _PAUSE_S) if earlier.is_swing else _PAUSE_S
    fatigue = reader.fatigue * math.exp(-max(move.start_s - reader.fatigue_s, 0.0) / _RECOVERY_S)
    reader.fatigue = fatigue + _BRISK_S * min(_BRISK_S / since_s, 2.0) / person.stamina_s
    reader.fatigue_s = move.start_s
    return float(fatigue)


@compiled
def late_sight(move: Row, noticed_s: float, person: Row) -> float:
    """Measure how little time the player has between noticing a swing's first target and reaching it."""
    return float(max(person.reaction_s / max(move.start_s - noticed_s, _FASTEST_S) - 1 / _AMPLE_REACTIONS, 0.0))


@compiled
def _weighted_sum(weights: Row, excess: Row) -> float:
    """Both rows are of LIMITS."""
    total = weights.overload * excess.overload + weights.late_sight * excess.late_sight
    return float(total + weights.fatigue * excess.fatigue)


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
    shortfall = _weighted_sum(person.shrink, move.excess) + person.size_spread * rng.standard_normal()
    shortfall += person.demand_weight * _USUAL_SHRINK - math.log(move.learned.size)
    return float(person.swing_size * math.exp(-clamp(shortfall, -1.0, 2.0)))


@compiled
def draw_error(move: Row, targets: int, person: Row, rng: np.random.Generator) -> None:
    """The error stays out of every plan until the move has begun."""
    error = move.error
    log_strain = person.demand_weight * _USUAL_STRAIN + math.log(move.learned.aim)
    strain = math.exp(min(log_strain + _weighted_sum(person.strain, move.excess), _MOST_STRAIN))
    is_lapse = _is_lapse_due(person, min(person.lapses * move.learned.risk, _MOST_LAPSES), rng)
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
def _is_lapse_due(person: Row, chance: float, rng: np.random.Generator) -> bool:
    """Draw a lapse by systematic sampling. Each swing keeps its chance, but a run's count of lapses varies far less."""
    person.lapse_clock += 2 * chance * rng.random()
    if person.lapse_clock < 1:
        return False
    person.lapse_clock -= 1
    return True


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
