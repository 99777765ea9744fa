"""Simulating how a player reads notes (works out the hand and direction for each) at limited speed, with mistakes.

Reading is one queue for both hands, as in the central bottleneck model of the psychological refractory period (Pashler,
1994). A note joins the queue when it comes into view, and takes longer to read if its direction or its side is unusual.
A note that is not read in time gets no swing, and the player then needs a moment to find their place again.

A strike is the record of one note, whose `parts` is a bit mask of the hands that may take it. Its arrow is the
direction in which to swing, as x + iy, or 0 for any. `hazards` are obstacles, such as bombs, and `person` holds the
player's settings.
"""

import math

import numpy as np

from ghostplay import Row, Table, compiled
from ghostplay_planner.kernels.geometry import clamp, xy
from ghostplay_planner.kernels.records import LEFT, RIGHT
from ghostplay_planner.kernels.visibility import SIMULTANEOUS_S

SAMPLES_PER_STRIKE = 3  # for the reading time, for a mistake, and for the recovery time

# How one hand's last swing was read. `is_swapped` means that it went to the wrong hand.
_LAST_SWING = np.dtype([("time_s", "f8"), ("arrow", "c16"), ("is_skipped", "?"), ("is_swapped", "?")], align=True)
READING_STATE = np.dtype(
    [
        ("busy_until_s", "f8"),  # when the queue is free
        ("lost_until_s", "f8"),  # when the player has recovered from a mistake
        ("left", _LAST_SWING),
        ("right", _LAST_SWING),
    ]
)

# The time to read a note, as a multiple of a plain one's, and what each difficulty adds to it.
_PARALLEL_DOUBLE_COST = 0.2  # the second of two simultaneous notes, if both hands swing alike
_OTHER_DOUBLE_COST = 0.8  # and if they swing differently
_DIAGONAL_COST = 0.35
_CROSSOVER_COST = 0.8  # a crossover is a note on the other hand's side
_NO_RESET_COST = 0.5  # the gap is shorter than `reset_s`, the time that the player needs to rest between swings
_READING_TIME_LOG_SD = 0.2

_SAME_SWING_S = 0.09  # one hand's notes that follow so closely are read as one shape
_MIN_LEAD_S = 0.1  # a note must be read this long before it is due
_CROSSOVER_M = 0.6  # beyond the midline
_DIAGONAL_SINE = 0.5  # of twice the arrow's angle
_SAME_DIRECTION_COSINE = 0.7
_HABIT_S = 0.5  # within this time, a hand swings back by habit
_MIN_CONFUSION_FRACTION = 0.25  # this fraction of `confusion` applies even with no time pressure


def make_reading_state() -> Table:
    """Return one READING_STATE row, for a player who has read nothing."""
    state = np.zeros(1, READING_STATE)
    state["busy_until_s"] = state["lost_until_s"] = -np.inf
    state["left"]["time_s"] = state["right"]["time_s"] = -np.inf
    return state


@compiled
def read_strikes(
    strikes: Table, hazards: Table, is_skipped: Table, state_table: Table, person_table: Table, samples: Table
) -> None:
    """Simulate reading the next strikes in order of time, and alter the misread ones in place.

    Only the first note of each swing is read. If that note is skipped or given to the wrong hand, so are the swing's
    other notes.

    Args:
        strikes: A misread one gets another direction or hand. Those that either hand may take are left alone.
        hazards: The hazards in view.
        is_skipped: Set for each strike that the player does not swing at.
        state_table: One READING_STATE row, which carries over from the strikes before.
        person_table: One row, with the player's settings.
        samples: (strikes, SAMPLES_PER_STRIKE), from a standard normal distribution.
    """
    state = state_table[0]
    person = person_table[0]
    for index in range(len(strikes)):
        strike = strikes[index]
        if strike.parts != LEFT and strike.parts != RIGHT:
            continue
        hand = state.left if strike.parts == LEFT else state.right
        other_hand = state.right if strike.parts == LEFT else state.left
        # A note that needs no wind-up continues the swing that is under way.
        starts_swing = strike.wind_up_deg > 0 and strike.time_s - hand.time_s > _SAME_SWING_S
        if starts_swing:
            _read_swing(strike, hazards, hand, other_hand, state, person, samples[index])
        hand.time_s = strike.time_s
        is_skipped[index] = hand.is_skipped
        if hand.is_swapped:
            strike.parts = LEFT + RIGHT - strike.parts


@compiled
def _read_swing(
    strike: Row, hazards: Table, hand: Row, other_hand: Row, state: Row, person: Row, samples: Table
) -> None:
    """Read the first strike of a swing, and record the result in `hand`, the record of that hand's last swing.

    The note is skipped if it cannot be read in time, or if the player is still recovering from a mistake. Otherwise it
    may be misread in one of three ways, after which the player needs time to recover:

    - If its arrow repeats that of the hand's recent swing, the hand swings back by habit instead, with probability
      `person.parity_habit`. `strike.direction` is changed in place.
    - If it is on the other hand's side, it is given to that hand: `hand.is_swapped` is set.
    - If its arrow is diagonal, `strike.direction` is mirrored from left to right.

    The last two have probability `person.confusion`, scaled by how much of the available time the reading took.
    """
    arrow = xy(strike.direction)
    return_direction = -hand.arrow
    gap_s = strike.time_s - hand.time_s
    is_diagonal = abs((arrow * arrow).imag) > _DIAGONAL_SINE
    is_crossover = strike.position[0] * (1 if strike.parts == LEFT else -1) > _CROSSOVER_M
    is_repeat = gap_s < _HABIT_S and (arrow * hand.arrow.conjugate()).real > _SAME_DIRECTION_COSINE
    is_unexpected_repeat = is_repeat and not _has_hazard_between(hazards, strike.parts, hand.time_s, strike.time_s)

    cost = 1.0
    if strike.time_s - other_hand.time_s < SIMULTANEOUS_S:
        is_parallel = abs(arrow.imag - other_hand.arrow.imag) < 0.1 or arrow == 0 or other_hand.arrow == 0
        cost = _PARALLEL_DOUBLE_COST if is_parallel else _OTHER_DOUBLE_COST
    cost *= 1 + _DIAGONAL_COST * is_diagonal + _NO_RESET_COST * (gap_s < person.reset_s)
    cost += _CROSSOVER_COST * is_crossover
    read_s = max(state.busy_until_s, strike.seen_s)
    read_s += cost / person.reading_per_s * math.exp(_READING_TIME_LOG_SD * samples[0])
    deadline_s = max(strike.time_s - _MIN_LEAD_S, strike.seen_s + _MIN_LEAD_S)

    hand.arrow = arrow
    hand.is_swapped = False
    hand.is_skipped = strike.time_s < state.lost_until_s or read_s > deadline_s
    if hand.is_skipped:
        if strike.time_s >= state.lost_until_s:
            _start_recovery(state, strike.time_s, person, samples[2])
        return
    state.busy_until_s = read_s

    time_pressure = clamp((read_s - strike.seen_s) / (deadline_s - strike.seen_s), 0.0, 1.0)
    confusion_probability = person.confusion * max(time_pressure, _MIN_CONFUSION_FRACTION)
    uniform = _normal_cdf(samples[1])
    if is_unexpected_repeat and uniform < person.parity_habit:
        strike.direction[0] = return_direction.real
        strike.direction[1] = return_direction.imag
    elif (is_crossover or is_diagonal) and 1 - uniform < confusion_probability:
        if is_crossover:  # the player goes by the side, and not by the colour that marks the note's hand
            hand.is_swapped = True
        else:  # the arrow is taken for its mirror image
            strike.direction[0] = -arrow.real
    else:
        return
    _start_recovery(state, strike.time_s, person, samples[2])


@compiled
def _has_hazard_between(hazards: Table, hand_bit: int, start_s: float, end_s: float) -> bool:
    """Return whether a hand has a hazard between two times. Players take that as a cue that an arrow will repeat."""
    count = 0
    for hazard in hazards:
        count += hazard.parts & hand_bit != 0 and start_s < hazard.time_s < end_s
    return count > 0


@compiled
def _start_recovery(state: Row, time_s: float, person: Row, sample: float) -> None:
    """Let the player read nothing for a while after a mistake. That time is exponential, with mean `recovery_s`."""
    state.lost_until_s = time_s - person.recovery_s * math.log(max(_normal_cdf(sample), 0.05))


@compiled
def _normal_cdf(sample: float) -> float:
    """Turn a standard normal sample into a uniform one."""
    return (1 + math.erf(sample / math.sqrt(2))) / 2
