"""Whether forehand and backhand take turns: double directionals, triangles, sharp turns and resets."""

import cmath
import itertools
import math
import statistics
from collections.abc import Iterator, Sequence

from ghostplay import Severity, Suspect
from ghostplay.swings import forehand_roll
from ghostplay.thresholds import is_over, is_under
from ghostplay_beatsaber import words
from ghostplay_beatsaber.checks.grid import AT_ONCE_S, MIDDLE_LANE, TOP_ROW, Block, angle_deg, side_of
from ghostplay_beatsaber.checks.reading import Reading, named, suspect
from ghostplay_beatsaber.checks.swings import FRESH_S, Swing

_SAME_WAY_DEG, _RIGHT_ANGLE_DEG = 46, 91
_LED_INTO_DEG = 60  # a sharp turn flows if the note lies where the last swing leaves the saber
_WRIST_RANGE = math.radians(155)  # any arrow can be cut with either side of the hand, but for up and down
_QUICK_S, _AMPLE_S, _AMPLE_ANYWHERE_S = 0.3, 0.51, 0.76
_SLOW_LEVEL_S = 0.7  # a hand's usual gap
_MOST_DOTS = 2  # after more, nobody can say which way the hand is going
_BOMB_REACH = 0.8  # cells
_EARLY_SHARE, _EARLY_S = 0.55, 0.4


def parity(reading: Reading) -> Iterator[Suspect]:
    for hand in reading.hands:
        swings = hand.items
        gaps_s = [later.start_s - earlier.end_s for earlier, later in itertools.pairwise(swings)]
        drivers = [_driving_bomb(reading, *pair) for pair in itertools.pairwise(swings)]
        grips = _grips(swings, [_reset_cost(gap_s, bomb) for gap_s, bomb in zip(gaps_s, drivers, strict=True)])
        is_slow, dots = bool(gaps_s) and not is_under(statistics.median(gaps_s), _SLOW_LEVEL_S), _MOST_DOTS + 1
        for index, (earlier, swing) in enumerate(itertools.pairwise(swings)):
            is_fresh = not index or is_over(gaps_s[index - 1], _AMPLE_S) or drivers[index - 1]
            dots = 0 if not earlier.is_free else _MOST_DOTS + 1 if is_fresh else dots + 1
            turn_deg = angle_deg(earlier.exit, swing.entry) if dots <= _MOST_DOTS and not swing.is_free else 180
            is_reset = grips[index] == grips[index + 1] or turn_deg <= (_SAME_WAY_DEG / 2 if dots else _SAME_WAY_DEG)
            if is_over(gaps_s[index], FRESH_S):
                continue
            if bomb := drivers[index]:
                yield from _early_bombs(reading, earlier, bomb, swing) if is_reset else ()
            elif is_reset:
                yield _reset(reading, earlier, swing, turn_deg, is_slow)
            elif turn_deg <= _RIGHT_ANGLE_DEG and not dots and is_under(gaps_s[index], _AMPLE_S):
                yield _sharp_turn(reading, earlier, swing)


def _reset(reading: Reading, earlier: Swing, swing: Swing, turn_deg: float, is_slow: bool) -> Suspect:
    gap_s, gap = swing.start_s - earlier.end_s, reading.gap(earlier.end_s, swing.start_s)
    if earlier.is_free:
        what = f"comes {gap} after a dot, which is a swing too and leaves the hand on the wrong side"
    elif turn_deg <= _SAME_WAY_DEG:
        what = f"comes {gap} after a swing {words.way(earlier.exit)}, with no swing back between"
    else:
        what = f"comes {gap} after a swing {words.way(earlier.exit)}: a triangle, which winds the wrist too far"
    if not is_under(gap_s, _AMPLE_S if is_slow else _AMPLE_ANYWHERE_S):
        return suspect("slow reset", swing, f"{named(swing.first)} {what}", Severity.INFO, Severity.INFO)
    is_plain = is_under(gap_s, _AMPLE_S if turn_deg <= _SAME_WAY_DEG else _QUICK_S)
    at_least = Severity.WARNING if is_plain else Severity.INFO
    return suspect("parity break", swing, f"{named(swing.first)} {what}", at_least, Severity.ERROR)


def _sharp_turn(reading: Reading, earlier: Swing, swing: Swing) -> Suspect:
    gap = reading.gap(earlier.end_s, swing.start_s)
    what = f"{named(swing.first)} comes {gap} after a swing {words.way(earlier.exit)}, at a right angle to it"
    return suspect("sharp turn", swing, what, None if _is_led_into(earlier, swing) else Severity.INFO)


def _is_led_into(earlier: Swing, swing: Swing) -> bool:
    return angle_deg(earlier.towards(swing.first.cell), swing.entry) <= _LED_INTO_DEG


def turns_back(earlier: Swing, swing: Swing) -> bool:
    """Whether a swing goes back far enough for `parity` to name nothing, if the hand can take it."""
    turn_deg = angle_deg(earlier.exit, swing.entry)
    is_unhurried = not is_under(swing.start_s - earlier.end_s, _AMPLE_ANYWHERE_S) and not earlier.is_free
    return turn_deg > _RIGHT_ANGLE_DEG or (turn_deg > _SAME_WAY_DEG and (is_unhurried or _is_led_into(earlier, swing)))


def _early_bombs(reading: Reading, earlier: Swing, bomb: Block, swing: Swing) -> Iterator[Suspect]:
    wait_s = bomb.time_s - earlier.end_s
    if not is_over(wait_s, min(_EARLY_SHARE * (swing.start_s - earlier.end_s), _EARLY_S)):
        gap = reading.gap(earlier.end_s, bomb.time_s)
        what = f"{named(bomb)} comes {gap} after {named(earlier.last)}; it belongs at 2/3 to 3/4 of the gap"
        yield suspect("early bomb reset", bomb, what, Severity.INFO, incident="bomb")


def _driving_bomb(reading: Reading, earlier: Swing, later: Swing) -> Block | None:
    """The first bomb between two swings that lies where the first leaves the saber, and so drives the hand back."""
    bombs = reading.bombs.between(earlier.end_s + AT_ONCE_S, later.start_s - AT_ONCE_S)
    if not bombs:
        return None
    beyond = earlier.last.cell + 1.5 * earlier.exit + 1j * earlier.exit.imag
    rest = complex(min(max(beyond.real, 0), 2 * MIDDLE_LANE), min(max(beyond.imag, 0), TOP_ROW))
    home = complex(MIDDLE_LANE + side_of(earlier.hand) / 2, rest.imag)  # a hand drifts back to its own lane
    places = (rest, home) if abs(earlier.exit.imag) > 0.5 else (rest,)
    return next((bomb for bomb in bombs if any(abs(bomb.cell - place) <= _BOMB_REACH for place in places)), None)


def _reset_cost(gap_s: float, bomb: Block | None) -> float:
    """More than any roll of the wrist, unless there is time or a bomb for it."""
    return 0.01 if bomb or is_over(gap_s, FRESH_S) else 3 / (1 + gap_s / _AMPLE_S) ** 2 + 0.5


def _grips(swings: Sequence[Swing], reset_costs: Sequence[float]) -> list[int]:
    """The easiest way through, by Viterbi's algorithm: 0 for each forehand, and 1 for each backhand."""
    totals, steps = [0.0, 0.0], []
    for swing, reset_cost in zip(swings, [0.0, *reset_costs], strict=False):
        resets = [is_under(totals[grip] + reset_cost, totals[1 - grip]) for grip in range(2)]
        totals = [
            (totals[grip] + reset_cost if resets[grip] else totals[1 - grip]) + cost
            for grip, cost in enumerate(roll_costs(swing))
        ]
        steps.append(resets)
    grips = [int(is_under(totals[1], totals[0]))]
    for resets in reversed(steps[1:]):
        grips.append(grips[-1] if resets[grips[-1]] else 1 - grips[-1])
    return grips[::-1]


def roll_costs(swing: Swing) -> list[float]:
    """For a forehand and for a backhand. A dot suits both, and never takes the blame for a reset."""
    if swing.is_free:
        return [0.0, 0.0]
    roll = abs(forehand_roll(cmath.phase(swing.entry), float(side_of(swing.hand))))
    return [0.1 * (one / _WRIST_RANGE) ** 4 if one <= _WRIST_RANGE else 100.0 for one in (roll, math.pi - roll)]
