"""Checks of parity, which is whether a hand's swings alternate between forehand and backhand.

Two swings with the same parity force a reset, in which the hand goes back without cutting anything. A map does not
state parities, so the Viterbi algorithm finds the sequence with the lowest cost in wrist roll and resets.

A grid cell is the complex number `column + 1j * row`, and a direction is a complex number of length 1. A `Swing` cuts
the notes from `first` to `last`, and its `entry` and `exit` are its directions at those two. It `is_free` if it has
only dots, and its directions are then only a guess.

A `Suspect` is a passage that a check flags as a possible problem. Simulated players then play the level, and their
failures there can raise its severity. It is always reported with at least its minimum severity, `at_least`. If that is
None, it is reported only if the players fail there. `make_suspect` takes the pattern's name, its place, the message,
and the minimum and maximum severity.
"""

import cmath
import itertools
import math
import statistics
from collections.abc import Iterator, Sequence

from ghostplay import Severity, Suspect
from ghostplay.swings import forehand_roll
from ghostplay.thresholds import is_over, is_under
from ghostplay_beatsaber.checks.analysis import Analysis
from ghostplay_beatsaber.checks.grid import (
    CENTRE_COLUMN,
    SAME_TIME_S,
    TOP_ROW,
    GridBlock,
    angle_deg,
    describe,
    hand_side,
)
from ghostplay_beatsaber.checks.suspects import make_suspect
from ghostplay_beatsaber.checks.swings import LONG_PAUSE_S, Swing
from ghostplay_beatsaber.wording import describe_direction

# Angles between one swing and the next. A swing straight back is 180.
_SAME_DIRECTION_DEG = 46
_RIGHT_ANGLE_DEG = 91
_SET_UP_DEG = 60  # a sharp turn flows if the saber is already moving towards the note, within this angle
_MAX_WRIST_ROLL_RAD = math.radians(155)  # any arrow but up and down can be cut with either side of the hand

_QUICK_GAP_S = 0.3
_RESET_GAP_S = 0.51  # time enough for a reset on a slow level
_EASY_RESET_GAP_S = 0.76  # time enough on any level
_SLOW_LEVEL_GAP_S = 0.7  # a level is slow if a hand's median gap is at least this
_MAX_DOTS = 2  # after more dots in a row, the hand's direction is unknown
_BOMB_REACH_CELLS = 0.8
# A reset's bomb is early if it comes within both this fraction of the gap and this time.
_EARLY_BOMB_FRACTION = 0.55
_EARLY_BOMB_S = 0.4


def check_parity(analysis: Analysis) -> Iterator[Suspect]:
    """Find parity breaks (double directionals and triangles), slow resets, early bomb resets and sharp turns."""
    for hand in analysis.hands:
        yield from _check_hand(analysis, hand.items)


def _check_hand(analysis: Analysis, swings: Sequence[Swing]) -> Iterator[Suspect]:
    """Assign parities to one hand's swings, and yield a suspect for each reset or sharp turn between two of them.

    Two consecutive swings make a reset if they have the same parity or about the same direction. If a bomb between them
    forces the reset, it is taken as intended, and is flagged only if the bomb comes too early. A sharp turn is a quick
    pair of swings at a right angle or less, with no such bomb, where the first is not a dot. Nothing is flagged after a
    long pause.
    """
    pairs = list(itertools.pairwise(swings))
    gaps_s = [swing.start_s - previous.end_s for previous, swing in pairs]
    bombs = [_find_reset_bomb(analysis, previous, swing) for previous, swing in pairs]
    parities = _assign_parities(swings, [_reset_cost(gap_s, bomb) for gap_s, bomb in zip(gaps_s, bombs, strict=True)])
    is_slow_level = bool(gaps_s) and not is_under(statistics.median(gaps_s), _SLOW_LEVEL_GAP_S)
    dot_count = 0  # how many swings of dots in a row end with `previous`
    for index, (previous, swing) in enumerate(pairs):
        if not previous.is_free:
            dot_count = 0
        elif index == 0 or is_over(gaps_s[index - 1], _RESET_GAP_S) or bombs[index - 1]:
            dot_count = _MAX_DOTS + 1  # the hand may have reset before this dot, so its direction is unknown
        else:
            dot_count += 1
        if is_over(gaps_s[index], LONG_PAUSE_S):
            continue
        are_directions_known = dot_count <= _MAX_DOTS and not swing.is_free
        turn_deg = angle_deg(previous.exit, swing.entry) if are_directions_known else 180
        # A dot's direction is a guess, so it must match more closely to count as the same.
        is_same_direction = turn_deg <= (_SAME_DIRECTION_DEG / 2 if dot_count else _SAME_DIRECTION_DEG)
        is_reset = parities[index] == parities[index + 1] or is_same_direction
        if bomb := bombs[index]:
            if is_reset and _is_bomb_early(previous, bomb, swing):
                yield _early_bomb_suspect(analysis, previous, bomb)
        elif is_reset:
            yield _reset_suspect(analysis, previous, swing, turn_deg, is_slow_level)
        elif turn_deg <= _RIGHT_ANGLE_DEG and not dot_count and is_under(gaps_s[index], _RESET_GAP_S):
            yield _sharp_turn_suspect(analysis, previous, swing)


def _reset_suspect(analysis: Analysis, previous: Swing, swing: Swing, turn_deg: float, is_slow_level: bool) -> Suspect:
    """Create the suspect for a reset with no bomb: a slow reset if there is time for it, and else a parity break.

    `turn_deg` is the angle between the two swings, or 180 if it is unknown. On a slow level, where a hand's swings are
    usually far apart, a shorter gap counts as time enough. A parity break is at least a warning if it is rushed.
    """
    is_same_direction = turn_deg <= _SAME_DIRECTION_DEG
    if previous.is_free:
        reason = "a dot, which is a swing too and leaves the hand on the wrong side"
    elif is_same_direction:
        reason = f"a swing {describe_direction(previous.exit)}, with no swing back between"
    else:
        reason = f"a swing {describe_direction(previous.exit)}: a triangle, which winds the wrist too far"
    problem = f"{describe(swing.first)} comes {analysis.format_gap(previous.end_s, swing.start_s)} after {reason}"
    gap_s = swing.start_s - previous.end_s
    if not is_under(gap_s, _RESET_GAP_S if is_slow_level else _EASY_RESET_GAP_S):
        return make_suspect("slow reset", swing, problem, Severity.INFO, Severity.INFO)
    is_rushed = is_under(gap_s, _RESET_GAP_S if is_same_direction else _QUICK_GAP_S)
    at_least = Severity.WARNING if is_rushed else Severity.INFO
    return make_suspect("parity break", swing, problem, at_least, Severity.ERROR)


def _sharp_turn_suspect(analysis: Analysis, previous: Swing, swing: Swing) -> Suspect:
    """Create the suspect for a swing at a right angle to the previous one.

    It has no minimum severity if the previous swing leaves the saber well placed for the turn.
    """
    gap = analysis.format_gap(previous.end_s, swing.start_s)
    direction = describe_direction(previous.exit)
    problem = f"{describe(swing.first)} comes {gap} after a swing {direction}, at a right angle to it"
    return make_suspect("sharp turn", swing, problem, None if _is_set_up(previous, swing) else Severity.INFO)


def _is_set_up(previous: Swing, swing: Swing) -> bool:
    """Return whether the previous swing leaves the saber about where this swing's wind-up starts.

    It does if the line from the end of the previous follow-through to this swing's first note is close to the direction
    in which that note is cut.
    """
    return angle_deg(previous.direction_to(swing.first.cell), swing.entry) <= _SET_UP_DEG


def reverses_enough(previous: Swing, swing: Swing) -> bool:
    """Return whether the angle between two swings is wide enough to be neither a reset nor a sharp turn.

    Over 90 degrees is always enough. Over 45 is enough if the previous swing leaves the saber where this one's wind-up
    starts, or if the previous swing has an arrow and there is time for a reset. The wrist's roll is not checked.
    """
    turn_deg = angle_deg(previous.exit, swing.entry)
    if turn_deg > _RIGHT_ANGLE_DEG:
        return True
    has_time = not is_under(swing.start_s - previous.end_s, _EASY_RESET_GAP_S) and not previous.is_free
    return turn_deg > _SAME_DIRECTION_DEG and (has_time or _is_set_up(previous, swing))


def _is_bomb_early(previous: Swing, bomb: GridBlock, swing: Swing) -> bool:
    """Return whether a reset's bomb comes too soon after the previous swing for the hand to move back."""
    limit_s = min(_EARLY_BOMB_FRACTION * (swing.start_s - previous.end_s), _EARLY_BOMB_S)
    return not is_over(bomb.time_s - previous.end_s, limit_s)


def _early_bomb_suspect(analysis: Analysis, previous: Swing, bomb: GridBlock) -> Suspect:
    """Create the suspect for a reset whose bomb comes too soon."""
    gap = analysis.format_gap(previous.end_s, bomb.time_s)
    problem = f"{describe(bomb)} comes {gap} after {describe(previous.last)}, before the hand has time to move back"
    return make_suspect("early bomb reset", bomb, problem, Severity.INFO, incident="bomb")


def _find_reset_bomb(analysis: Analysis, previous: Swing, swing: Swing) -> GridBlock | None:
    """Return the first bomb between two swings that lies where the saber rests, or None.

    Such a bomb drives the hand back, and so forces a reset.
    """
    bombs = analysis.bombs.between(previous.end_s + SAME_TIME_S, swing.start_s - SAME_TIME_S)
    if not bombs:
        return None
    # The saber rests 1.5 cells past the last note, and up to a cell further vertically, but within the grid.
    swing_end = previous.last.cell + 1.5 * previous.exit + 1j * previous.exit.imag
    rest_cell = complex(min(max(swing_end.real, 0), 2 * CENTRE_COLUMN), min(max(swing_end.imag, 0), TOP_ROW))
    rest_cells = [rest_cell]
    if abs(previous.exit.imag) > 0.5:  # after a swing up or down, the hand drifts back to its own middle lane
        rest_cells.append(complex(CENTRE_COLUMN + hand_side(previous.hand) / 2, rest_cell.imag))
    return next(
        (bomb for bomb in bombs if any(abs(bomb.cell - cell) <= _BOMB_REACH_CELLS for cell in rest_cells)), None
    )


def _reset_cost(gap_s: float, bomb: GridBlock | None) -> float:
    """Return the cost of giving two swings the same parity, when they are `gap_s` apart.

    It is almost nothing if a bomb forces the reset, or after a long pause. Otherwise it falls from 3.5 towards 0.5 as
    the gap grows, and so always exceeds the cost of a roll that the wrist can make, which is at most 0.1.
    """
    return 0.01 if bomb or is_over(gap_s, LONG_PAUSE_S) else 3 / (1 + gap_s / _RESET_GAP_S) ** 2 + 0.5


def _assign_parities(swings: Sequence[Swing], reset_costs: Sequence[float]) -> list[int]:
    """Return the cheapest parities by the Viterbi algorithm: 0 for each forehand, and 1 for each backhand.

    `reset_costs` has the cost of a reset between each swing and the next.
    """
    totals = [0.0, 0.0]  # the cheapest way to end on each parity
    backpointers = []  # for each swing and parity, whether the cheapest way there is a reset
    for swing, reset_cost in zip(swings, [0.0, *reset_costs], strict=False):
        resets = [is_under(totals[parity] + reset_cost, totals[1 - parity]) for parity in range(2)]
        totals = [
            (totals[parity] + reset_cost if resets[parity] else totals[1 - parity]) + cost
            for parity, cost in enumerate(wrist_costs(swing))
        ]
        backpointers.append(resets)
    parities = [int(is_under(totals[1], totals[0]))]
    for resets in reversed(backpointers[1:]):
        parities.append(parities[-1] if resets[parities[-1]] else 1 - parities[-1])
    return parities[::-1]


def wrist_costs(swing: Swing) -> list[float]:
    """Return the cost of the wrist's roll if a swing is a forehand, and if it is a backhand.

    A roll that the wrist can make costs up to 0.1, and any larger one costs 100. A swing of only dots costs nothing.
    """
    if swing.is_free:
        return [0.0, 0.0]
    # A forehand needs almost no roll for a downward cut. A backhand's roll is half a turn from a forehand's.
    forehand_rad = abs(forehand_roll(cmath.phase(swing.entry), float(hand_side(swing.hand))))
    return [
        0.1 * (roll_rad / _MAX_WRIST_ROLL_RAD) ** 4 if roll_rad <= _MAX_WRIST_ROLL_RAD else 100.0
        for roll_rad in (forehand_rad, math.pi - forehand_rad)
    ]
