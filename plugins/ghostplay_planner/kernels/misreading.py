"""Reading targets at a limited speed, and misreading them.

Reading is one queue for both hands, as in the central bottleneck model of the psychological refractory period (Pashler,
1994). A target joins it when it comes into view, and takes longer to read if its direction or its side is unusual. One
that is not read in time gets no swing, and the player then needs a moment to find their place again.
"""

import math

import numpy as np

from ghostplay import Row, Table, compiled
from ghostplay_planner.kernels.plane import clamp, flat
from ghostplay_planner.kernels.reading import LEFT, RIGHT
from ghostplay_planner.kernels.sight import MOMENT_S

HAND_READING = np.dtype([("time_s", "f8"), ("arrow", "c16"), ("is_skipped", "?"), ("is_swapped", "?")], align=True)
READING = np.dtype([("busy_until_s", "f8"), ("lost_until_s", "f8"), ("left", HAND_READING), ("right", HAND_READING)])

# The time to read a target, as a multiple of a plain one's, and what each difficulty adds to it.
_ALIKE_DOUBLE_COST = 0.2  # the second of two targets that both hands swing alike
_UNLIKE_DOUBLE_COST = 0.8
_DIAGONAL_COST = 0.35
_CROSSOVER_COST = 0.8
_FLOW_COST = 0.5  # for a player who resets, and has no time to
_READING_LOG_SPREAD = 0.2

_SAME_SWING_S = 0.09  # one hand's targets that follow so closely are read as one shape
_LEAST_LEAD_S = 0.1  # a target must be read this long before it is due
_FAR_SIDE_M = 0.6  # a target this far on the other hand's side is a crossover
_DIAGONAL_SINE = 0.5  # of twice the arrow's angle
_REPEAT_COSINE = 0.7
_HABIT_S = 0.5  # within this time, a hand swings back by habit
_CALM_CONFUSION = 0.25  # the fraction of a player's confusion that is left with all the time in the world


def new_reading() -> Table:
    """Return one row of READING, for a player who has read nothing."""
    reading = np.zeros(1, READING)
    reading["busy_until_s"] = reading["lost_until_s"] = -np.inf
    reading["left"]["time_s"] = reading["right"]["time_s"] = -np.inf
    return reading


@compiled
def read_strikes(
    strikes: Table, hazards: Table, is_skipped: Table, readings: Table, people: Table, draws: Table
) -> None:
    """Change the next strikes, in order of time, into what the player takes them for.

    Args:
        strikes: A misread one gets another direction or hand. Those that either hand may take are left alone.
        hazards: Those in view.
        is_skipped: Set for each strike that the player does not swing at.
        readings: One row of READING, which carries over from the strikes before.
        people: One row of PERSON.
        draws: (strikes, 3), from a standard normal distribution.
    """
    reading, person = readings[0], people[0]
    for index in range(len(strikes)):
        strike = strikes[index]
        if strike.parts != LEFT and strike.parts != RIGHT:
            continue
        own = reading.left if strike.parts == LEFT else reading.right
        other = reading.right if strike.parts == LEFT else reading.left
        if strike.wind_up_deg > 0 and strike.time_s - own.time_s > _SAME_SWING_S:
            _read_swing(strike, hazards, own, other, reading, person, draws[index])
        own.time_s = strike.time_s
        is_skipped[index] = own.is_skipped
        if own.is_swapped:
            strike.parts = LEFT + RIGHT - strike.parts


@compiled
def _read_swing(strike: Row, hazards: Table, own: Row, other: Row, reading: Row, person: Row, draws: Table) -> None:
    """Read the first strike of a swing, and note in `own` what became of it."""
    arrow = flat(strike.direction)
    gap_s = strike.time_s - own.time_s
    is_diagonal = abs((arrow * arrow).imag) > _DIAGONAL_SINE
    is_crossover = strike.position[0] * (1 if strike.parts == LEFT else -1) > _FAR_SIDE_M
    way_back = -own.arrow
    is_repeat = gap_s < _HABIT_S and (arrow * own.arrow.conjugate()).real > _REPEAT_COSINE
    is_repeat = is_repeat and not _has_hazard_between(hazards, strike.parts, own.time_s, strike.time_s)

    cost = 1.0
    if strike.time_s - other.time_s < MOMENT_S:
        is_alike = abs(arrow.imag - other.arrow.imag) < 0.1 or arrow == 0 or other.arrow == 0
        cost = _ALIKE_DOUBLE_COST if is_alike else _UNLIKE_DOUBLE_COST
    cost *= 1 + _DIAGONAL_COST * is_diagonal + _FLOW_COST * (gap_s < person.reset_s)
    cost += _CROSSOVER_COST * is_crossover
    read_s = max(reading.busy_until_s, strike.seen_s)
    read_s += cost / person.reading_per_s * math.exp(_READING_LOG_SPREAD * draws[0])
    deadline_s = max(strike.time_s - _LEAST_LEAD_S, strike.seen_s + _LEAST_LEAD_S)

    own.arrow = arrow
    own.is_swapped = False
    own.is_skipped = strike.time_s < reading.lost_until_s or read_s > deadline_s
    if own.is_skipped:
        if strike.time_s >= reading.lost_until_s:
            _lose_place(reading, strike.time_s, person, draws[2])
        return
    reading.busy_until_s = read_s

    haste = clamp((read_s - strike.seen_s) / (deadline_s - strike.seen_s), 0.0, 1.0)
    chance = _fraction_below(draws[1])
    if is_repeat and chance < person.parity_habit:
        strike.direction[0], strike.direction[1] = way_back.real, way_back.imag
    elif (is_crossover or is_diagonal) and 1 - chance < person.confusion * max(haste, _CALM_CONFUSION):
        if is_crossover:  # the side decides the hand, and not the colour
            own.is_swapped = True
        else:  # it is taken for the mirror image
            strike.direction[0] = -arrow.real
    else:
        return
    _lose_place(reading, strike.time_s, person, draws[2])


@compiled
def _has_hazard_between(hazards: Table, part: int, start_s: float, end_s: float) -> bool:
    """Say whether a hazard warns a hand to reset between two swings."""
    count = 0
    for hazard in hazards:
        count += hazard.parts & part != 0 and start_s < hazard.time_s < end_s
    return count > 0


@compiled
def _lose_place(reading: Row, time_s: float, person: Row, draw: float) -> None:
    """Let the player take in nothing for a while after a mistake. That time is exponential, with mean `recovery_s`."""
    reading.lost_until_s = time_s - person.recovery_s * math.log(max(_fraction_below(draw), 0.05))


@compiled
def _fraction_below(draw: float) -> float:
    """Turn a standard normal draw into a uniform one."""
    return (1 + math.erf(draw / math.sqrt(2))) / 2
