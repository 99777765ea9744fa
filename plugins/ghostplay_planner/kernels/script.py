"""Writing a hand's script further as goals come into view."""

import math

import numpy as np

from ghostplay import HAZARD, STRIKE, Row, Table, compiled
from ghostplay.swings import swing_end
from ghostplay_planner.kernels import errors
from ghostplay_planner.kernels.body import home
from ghostplay_planner.kernels.circling import goes_on_circling, join_sweeps, sweep_end
from ghostplay_planner.kernels.dodging import find_refuge, hold, passing_s, risk
from ghostplay_planner.kernels.head import dodge_at
from ghostplay_planner.kernels.path import ends_s
from ghostplay_planner.kernels.reading import is_for, read_swing
from ghostplay_planner.kernels.sight import heeded_s, noticed_s
from ghostplay_planner.kernels.tables import MOVE
from ghostplay_planner.kernels.timing import drift, fall_behind, link, overload, set_size

_BLANK = np.zeros(1, MOVE)
_REST_AFTER_S, _IDLE_S = 1.0, 1.6
_REST_LEAN = 0.3 + 1.25j  # up and a little outwards, clear of the other hand's targets
_REST_BACK_M = 0.25  # and drawn back, so that the other hand can pass in front
_LEAST_FOLLOW = math.radians(30)
_CLEAR_OF_SWING_S = 0.07  # no pose can be held closer than this to a swing
_WAVE_S = 0.03
_PUT_OFF_S = 0.4  # a swing this near the end of the script can wait for the next turn
_FULL_SIZE = 1.1  # a swing that is sure of full marks
_RESET_AT = 0.45  # of the way from one swing to the next


@compiled
def extend_scripts(
    scripts: Table,
    readers: Table,
    strikes: Table,
    learned: Table,
    hazards: Table,
    people: Table,
    now_s: float,
    until_s: float,
    rng: np.random.Generator,
) -> None:
    """Drop each hand's moves that are over, and add those for the goals up to `until_s`.

    `scripts` is (hands, room), with room for two moves for each goal and two more. `learned` is each strike's DEMAND.
    """
    person = people[0]
    for hand in range(2):
        moves, reader = scripts[hand], readers[hand]
        if not reader.moves:
            _hold_at_rest(moves[0], now_s, person, reader.side)
            reader.moves = 1
        _drop_finished(moves, reader, now_s)
        _extend(moves, reader, strikes, learned, hazards, person, now_s, until_s, rng)


@compiled
def _drop_finished(moves: Table, reader: Row, now_s: float) -> None:
    """The last move that is over stays, as the pose that the next one starts from."""
    start = 0
    while start + 1 < reader.moves and max(ends_s(moves[start]), ends_s(moves[start + 1])) + 0.2 < now_s:
        start += 1
    reader.moves -= start
    for index in range(reader.moves if start else 0):
        moves[index] = moves[start + index]


@compiled
def _extend(
    moves: Table,
    reader: Row,
    strikes: Table,
    learned: Table,
    hazards: Table,
    person: Row,
    now_s: float,
    until_s: float,
    rng: np.random.Generator,
) -> None:
    (own, unread), dangers = _unread(strikes, reader), _dangers(hazards, reader.side)
    if reader.moves + len(unread) * (2 if person.reset_s else 1) + len(dangers) + 1 > len(moves):
        raise AssertionError("a script has no room")
    first, count, coming, seen_s = 0, reader.moves, np.empty(1, MOVE), 0.0
    while True:
        end, due_s = first, math.inf
        if first < len(unread):
            end, due_s = swing_end(unread, first), unread[first].time_s
            if unread[end - 1].time_s > until_s and due_s > until_s - _PUT_OFF_S:
                until_s = min(until_s, due_s - _WAVE_S)  # more of this swing's targets may yet come into view
            if due_s > until_s and _next_danger(dangers, reader.dodged_s, until_s) < 0:
                break
            if due_s <= until_s and not len(dangers) and _resets(moves[count - 1], due_s, person, now_s):
                moves[count] = _BLANK[0]
                after_s = min(_RESET_AT * (due_s - moves[count - 1].end_s), _REST_AFTER_S)
                _rest(moves[count - 1], moves[count], after_s, person, reader.side, now_s)
                count += 1
            whole_end, end = end, sweep_end(unread, first, end)
            coming[0] = _BLANK[0]
            dodge = dodge_at(hazards, person, due_s)
            read_swing(
                unread[first:end], unread[end:], strikes, moves[count - 1], dodge, person, reader.side, coming[0]
            )
            _size(coming[0], unread[first:end], person.swing_size, person)
            coming[0].is_sweep = end < whole_end or goes_on_circling(moves[count - 1], unread[first])
            seen_s = noticed_s(strikes, own[first], person)
            coming[0].aware_s = max(seen_s + person.reaction_s, now_s)
        danger = _next_danger(dangers, reader.dodged_s, min(due_s, until_s))
        if danger >= 0:
            reader.dodged_s = dangers[danger].time_s + _WAVE_S
            count += _dodge(moves, count, coming[: int(end > first)], dangers, danger, person, reader.side, now_s)
        elif due_s <= until_s:
            moves[count] = coming[0]
            moves[count].excess.late_sight = errors.late_sight(moves[count], seen_s, person)
            errors.take_learned(moves[count], learned, own[first:end])
            _commit(moves[count - 1], moves[count], unread[first:end], reader, person, rng)
            first, count = end, count + 1
        else:
            break
    last = moves[count - 1]
    if not last.is_rest and last.end_s + _IDLE_S < until_s and not len(dangers):
        moves[count] = _BLANK[0]
        _rest(last, moves[count], _REST_AFTER_S, person, reader.side, now_s)
        count += 1
    reader.moves = count


@compiled
def _unread(strikes: Table, reader: Row) -> tuple[Table, Table]:
    """The strikes that a hand has yet to script: their indices, and their rows."""
    own, unread, count = np.empty(len(strikes), np.int64), np.empty(len(strikes), STRIKE), 0
    for index in range(len(strikes)):
        if is_for(strikes[index], reader.side) and strikes[index].time_s > reader.read_s:
            own[count], unread[count] = index, strikes[index]
            count += 1
    return own[:count], unread[:count]


@compiled
def _dangers(hazards: Table, side: float) -> Table:
    dangers, count = np.empty(len(hazards), HAZARD), 0
    for index in range(len(hazards)):
        if is_for(hazards[index], side):
            dangers[count] = hazards[index]
            count += 1
    return dangers[:count]


@compiled
def _size(move: Row, group: Table, size: float, person: Row) -> None:
    size, follow = min(size, person.largest_swing), max(math.radians(group[-1].follow_through_deg), _LEAST_FOLLOW)
    set_size(move, size * math.radians(group[0].wind_up_deg), (size + 0.25) * follow, person)


@compiled
def _commit(earlier: Row, move: Row, group: Table, reader: Row, person: Row, rng: np.random.Generator) -> None:
    move.excess.fatigue = errors.tire(earlier, move, reader, person)
    _size(move, group, _FULL_SIZE, person)
    move.excess.overload = min(overload(earlier, move, person), 3.0)
    _size(move, group, errors.draw_size(move, person, rng), person)
    errors.draw_error(move, len(group), person, rng)
    drift(earlier, move)
    fall_behind(earlier, move, person)
    if goes_on_circling(earlier, group[0]):
        join_sweeps(earlier, move)
    link(earlier, move, person)
    reader.read_s = move.last_target_s = group[-1].time_s


@compiled
def _next_danger(dangers: Table, after_s: float, until_s: float) -> int:
    for index in range(len(dangers)):
        if after_s < dangers[index].time_s <= until_s:
            return index
    return -1


@compiled
def _dodge(
    moves: Table, count: int, coming: Table, dangers: Table, danger: int, person: Row, side: float, now_s: float
) -> int:
    """Add a pose to hold while a wave of hazards passes, if that helps. Returns how many moves were added."""
    earlier = moves[count - 1]
    enter_s, leave_s = passing_s(dangers[danger], person)
    start_s = max(enter_s, earlier.end_s + (_CLEAR_OF_SWING_S if earlier.is_swing else 0.02))
    latest_s = coming[0].start_s - 2 * _CLEAR_OF_SWING_S if len(coming) else math.inf
    start_s = min(start_s, latest_s)
    if start_s >= leave_s or start_s < earlier.end_s + 0.02:
        return 0
    end_s = max(min(leave_s - 0.03, latest_s), start_s)
    trio = np.empty(2 + len(coming), MOVE)
    trio[0] = earlier
    if len(coming):
        trio[1] = trio[2] = coming[0]
    as_it_is = risk(trio[:-1], dangers, max(earlier.end_s, start_s - 0.4), end_s + 0.15, person, math.inf)
    if as_it_is == 0 and earlier.is_swing:
        return 0
    trio[1] = _BLANK[0]
    trio[1].aware_s = max(heeded_s(dangers[danger], person), now_s)
    if find_refuge(trio, dangers, start_s, end_s, person, side) > as_it_is:
        return 0
    moves[count] = trio[1]
    link(earlier, moves[count], person)
    return 1


@compiled
def _resets(earlier: Row, due_s: float, person: Row, now_s: float) -> bool:
    """Say whether the hand goes back to rest between an earlier move and a target, as a beginner's does."""
    return bool(earlier.is_swing and 0 < person.reset_s <= due_s - max(earlier.end_s, now_s))


@compiled
def _rest(earlier: Row, move: Row, after_s: float, person: Row, side: float, now_s: float) -> None:
    _hold_at_rest(move, max(earlier.end_s + after_s, now_s + _WAVE_S), person, side)
    move.aware_s = now_s
    link(earlier, move, person)


@compiled
def _hold_at_rest(move: Row, at_s: float, person: Row, side: float) -> None:
    hold(move, home(person, side), complex(side * _REST_LEAN.real, _REST_LEAN.imag), at_s, at_s, person)
    move.grip[2] -= _REST_BACK_M
    move.point[2] -= _REST_BACK_M
    move.is_rest = True
