"""How hard a swing is, cause by cause, and the error that follows. Each cause is 0 for an easy swing."""

import math

import numpy as np

from ghostplay import compiled
from ghostplay_planner.kernels.body import home
from ghostplay_planner.kernels.plane import clamp, flat, seen_along, wrapped
from ghostplay_planner.kernels.tables import Row, Table

_BRISK_S = 0.25  # a pace of one swing in this time counts as 1
_FASTEST_S = 0.08
_RECOVERY_S = 20.0
_CROWD_S = 0.5
_MOST_STRAIN = 8.0
_HAND_SHARE = 0.45  # of an error in aim, this much is in the hand's place and the rest in the wrist


@compiled
def measure_effort(earlier: Row, move: Row, next_s: float, reader: Row, person: Row) -> None:
    """The demands that come from pace. This also tires the arm."""
    demands, gap_s = move.demands, max(move.start_s - earlier.end_s, _FASTEST_S)
    demands.haste = _BRISK_S / gap_s if earlier.is_swing else 0.0
    demands.rush = _BRISK_S / max(next_s - move.end_s, _FASTEST_S)
    demands.force = min(abs(seen_along(flat(move.point) - flat(earlier.point), move.heading).imag), 2.0) * demands.haste
    demands.turn = (1 + math.cos(move.heading - earlier.heading)) / 2 * math.sqrt(demands.haste)
    reader.fatigue *= math.exp(-max(move.start_s - reader.fatigue_s, 0.0) / _RECOVERY_S)
    demands.fatigue = reader.fatigue
    reader.fatigue += _BRISK_S * min(demands.haste, 2.0) / person.stamina_s
    reader.fatigue_s = move.start_s


@compiled
def measure_posture(move: Row, targets: int, person: Row, side: float) -> None:
    """The demands that come from where and how the arm must be held."""
    demands, offset = move.demands, seen_along(flat(move.point) - home(person, side), move.heading)
    demands.reach = min(abs(offset.imag) / (person.reach * person.height_m), 2.0)
    demands.crossing = clamp(-side * move.point[0], 0.0, 1.5)
    demands.cramp = clamp(-offset.real, 0.0, 1.5)
    demands.backhand = 1.0 if move.is_backhand else 0.0
    demands.twist = abs(wrapped(move.roll)) / math.radians(person.wrist_range_deg)
    demands.stack = 1.0 if targets > 1 else 0.0
    demands.weak_hand = 1.0 if side != person.strong_side else 0.0


@compiled
def measure_reading(move: Row, strikes: Table, noticed_s: float, person: Row) -> None:
    """The demands on the eyes and the mind."""
    move.demands.late_sight = max(person.reaction_s / max(move.start_s - noticed_s, _FASTEST_S) - 0.3, 0.0)
    crowd = 0.0
    for strike in strikes:
        crowd += max(1 - abs(strike.time_s - move.start_s) / _CROWD_S, 0.0)
    move.demands.crowding = math.log(max(crowd, 1.0))


@compiled
def weighed(weights: Row, demands: Row) -> float:
    pace = weights.haste * demands.haste + weights.rush * demands.rush + weights.force * demands.force
    pace += weights.overload * demands.overload + weights.turn * demands.turn + weights.fatigue * demands.fatigue
    posture = weights.reach * demands.reach + weights.crossing * demands.crossing + weights.cramp * demands.cramp
    posture += weights.backhand * demands.backhand + weights.twist * demands.twist + weights.stack * demands.stack
    mind = weights.late_sight * demands.late_sight + weights.crowding * demands.crowding
    return float(pace + posture + mind + weights.weak_hand * demands.weak_hand)


@compiled
def draw_size(move: Row, person: Row, rng: np.random.Generator) -> float:
    """How large this swing comes out, as a share of what earns full marks. No candidate can enlarge it."""
    shortfall = weighed(person.shrink, move.demands) + person.size_spread * rng.standard_normal()
    return float(person.swing_size * math.exp(-clamp(shortfall, -1.0, 2.0)))


@compiled
def draw_error(move: Row, person: Row, rng: np.random.Generator) -> None:
    """The error stays out of every plan until the move has begun."""
    strain, error = math.exp(min(weighed(person.strain, move.demands), math.log(_MOST_STRAIN))), move.error
    error.aim_m = person.aim_spread_m * strain * rng.standard_normal()
    error.grip_m = _HAND_SHARE * error.aim_m
    error.bend = math.radians(person.angle_spread_deg) * math.sqrt(strain) * rng.standard_normal()
    error.late_s = person.timing_spread_s * math.sqrt(strain) * rng.standard_normal()
