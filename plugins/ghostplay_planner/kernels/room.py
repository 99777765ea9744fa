"""Planning the two hands together: a swing gives way to the other arm, to that hand's targets, and to hazards.

It keeps its target and its time. It gives only so far, so hands that are sent at each other can still meet.
"""

import math

import numpy as np

from ghostplay import HAZARD, Floats, Row, Table, compiled
from ghostplay.vectors import add, scale, sub, unit, vector
from ghostplay_planner.kernels.arms import crowding
from ghostplay_planner.kernels.grazing import grazing
from ghostplay_planner.kernels.path import begins_s, during, ends_s, wanted
from ghostplay_planner.kernels.plane import put, towards
from ghostplay_planner.kernels.reading import LEFT, RIGHT
from ghostplay_planner.kernels.shaping import shape
from ghostplay_planner.kernels.tables import FRAME_S, MOVE

_SETTLED_S, _FORESEEN_FRAMES = 0.8, 90  # swings that begin so soon are settled, in view of this many frames
_MOST_STEPS, _WORTH_A_STEP = 3, 1e-3  # a step must lower the cost by this many square metres
_STEP_M, _BEND, _SMALLER_ARC = 0.08, math.radians(12), 0.7
_TARGET_RADII, _GONE_S = 1.5, 0.005  # the berth that the other hand's target gets, until this long before its time
_NEAR_S = 0.2

# The ways to give: the grip moves, the heading bends, or the arm does less and the wrist more.
_WAY = np.dtype([(name, "f8") for name in ("across_m", "along_m", "ahead_m", "bend", "arc_cut")])
_WAYS = np.zeros(9, _WAY)
_WAYS["across_m"][0:2] = _WAYS["along_m"][2:4] = _WAYS["ahead_m"][4:6] = _STEP_M, -_STEP_M
_WAYS["bend"][6:8], _WAYS["arc_cut"][8] = (_BEND, -_BEND), 1 - _SMALLER_ARC


@compiled
def make_room(
    scripts: tuple[Table, ...], strokes: tuple[Table, ...], strikes: Table, hazards: Table, person: Row, now_s: float
) -> None:
    """Settle the swings of both scripts that are about to begin, the earliest first. Their strokes change too."""
    left, right = scripts
    hand, index = _next_to_settle(left, right, now_s)
    if hand < 0:
        return
    paths = np.empty((2, _FORESEEN_FRAMES, 3))
    for each in range(2):
        _trace(strokes[each], now_s, 0, _FORESEEN_FRAMES, paths[each])
    while hand >= 0:
        scripts[hand][index].is_settled = True
        shunned = _shunned(strikes, hazards, scripts[hand][index], (LEFT, RIGHT)[hand])
        _give_way(scripts[hand], strokes[hand], index, shunned, paths, hand, person, now_s)
        hand, index = _next_to_settle(left, right, now_s)


@compiled
def _next_to_settle(left: Table, right: Table, now_s: float) -> tuple[int, int]:
    """The hand and the index of the move, or -1 for both."""
    found, soonest_s = (-1, -1), now_s + _SETTLED_S
    for hand, moves in enumerate((left, right)):
        for index in range(len(moves)):
            move = moves[index]
            if move.is_swing and not move.is_settled and now_s <= begins_s(move) < soonest_s:
                found, soonest_s = (hand, index), begins_s(move)
    return found


@compiled
def _shunned(strikes: Table, hazards: Table, move: Row, part: int) -> Table:
    """What this hand must not touch about the time of a move, as hazards."""
    shunned, count = np.zeros(len(strikes) + len(hazards), HAZARD), 0
    from_s, until_s = begins_s(move) - _NEAR_S, ends_s(move) + _NEAR_S
    for hazard in hazards:
        if hazard.parts & part and hazard.until_s > from_s and hazard.time_s < until_s:
            shunned[count] = hazard
            count += 1
    for strike in strikes:
        if not strike.parts & part and strike.radius_m and from_s < strike.time_s < until_s:
            other, count = shunned[count], count + 1
            other.time_s, other.until_s = strike.time_s, strike.time_s - _GONE_S
            other.radius_m = _TARGET_RADII * strike.radius_m
            put(other.position, vector(strike.position))
            put(other.velocity, vector(strike.velocity))
    return shunned[:count]


@compiled
def _give_way(
    moves: Table, strokes: Table, index: int, shunned: Table, paths: Floats, hand: int, person: Row, now_s: float
) -> None:
    """Take the step that helps most, for as long as one does."""
    until_s = max(ends_s(moves[index]), moves[min(index + 1, len(moves) - 1)].arrive_s)
    first = int((begins_s(moves[index]) - now_s) / FRAME_S)
    end = min(int((until_s - now_s) / FRAME_S) + 2, _FORESEEN_FRAMES)
    start_s, end_s = now_s + first * FRAME_S, now_s + end * FRAME_S
    crowded = crowding(paths[:, first:end], person)
    least = crowded + grazing(strokes, shunned, start_s, end_s, person, math.inf)
    is_mostly_crowded = 2 * crowded > least  # the larger cost is likelier to rule a step out, so it is reckoned first
    for _ in range(_MOST_STEPS):
        if least < _WORTH_A_STEP:
            return
        tried, best, least = np.empty(1, MOVE), -1, least - _WORTH_A_STEP
        for way in range(len(_WAYS)):
            if abs(_WAYS[way].bend) > moves[index].freedom:
                continue
            tried[0] = moves[index]
            _step(tried[0], _WAYS[way], person)
            shape(tried[0], tried[0].style, False, person, strokes[index])
            cost = 0.0
            for is_arms in is_mostly_crowded, not is_mostly_crowded:
                if cost < least and is_arms:
                    _trace(strokes, now_s, first, end, paths[hand])
                    cost += crowding(paths[:, first:end], person)
                elif cost < least:
                    cost += grazing(strokes, shunned, start_s, end_s, person, least - cost)
            if cost < least:
                best, least = way, cost
        if best >= 0:
            _step(moves[index], _WAYS[best], person)
        shape(moves[index], moves[index].style, False, person, strokes[index])
        _trace(strokes, now_s, first, end, paths[hand])
        if best < 0:
            return


@compiled
def _step(move: Row, way: Row, person: Row) -> None:
    shift, point = towards(move.heading) * complex(way.along_m, way.across_m), vector(move.point)
    grip = add(vector(move.grip), (shift.real, shift.imag, way.ahead_m))
    put(move.grip, add(point, scale(unit(sub(grip, point)), person.tool_m)) if move.with_tip else grip)
    move.arm_m *= 1 - way.arc_cut
    move.heading, move.freedom = move.heading + way.bend, move.freedom - abs(way.bend)


@compiled
def _trace(strokes: Table, now_s: float, first: int, end: int, path: Floats) -> None:
    low, high = during(strokes, now_s + first * FRAME_S, now_s + end * FRAME_S)
    strokes = strokes[low:high]
    for frame in range(first, end):
        put(path[frame], wanted(strokes, now_s + frame * FRAME_S, False)[0])
