"""Adjusting each coming swing so that it clears the other arm, the other hand's notes, and hazards.

The method is a greedy local search over a few fixed adjustments. A swing still hits its notes at the same time, and
gets only a few adjustments, so the hands can still collide where a level forces them together.

A move is the record of a swing or a held pose. `schedules` has a table of moves for each hand (0 is the left, 1 the
right), and `strokes` has those moves' exact curves, row for row. `notes` are both hands' notes to hit, and `hazards`
are things to avoid, such as bombs. In both, `parts` is a bit mask of the hands concerned. The tool is the held object,
such as a saber. `person` holds the player's settings and body measurements.
"""

import math

import numpy as np

from ghostplay import HAZARD, Floats, Row, Table, compiled
from ghostplay.vectors import add, scale, sub, unit, vector
from ghostplay_planner.kernels.arm_clearance import arm_collision_cost
from ghostplay_planner.kernels.geometry import direction_of, store
from ghostplay_planner.kernels.records import FRAME_S, LEFT, MOVE, RIGHT
from ghostplay_planner.kernels.stroke_builder import build_stroke
from ghostplay_planner.kernels.tool_clearance import tool_collision_cost
from ghostplay_planner.kernels.trajectory import desired_pose, find_active_range, finish_s, onset_s

_HORIZON_S = 0.8  # swings that begin within this are adjusted
_PREDICTED_FRAMES = 90
_MAX_ADJUSTMENTS = 3  # for one swing
_MIN_IMPROVEMENT = 1e-3  # of the cost, in square metres
_OBSTACLE_WINDOW_S = 0.2  # before and after a move
_NOTE_CLEARANCE_RADII = 1.5  # the clearance around the other hand's note, in radii of that note
_NOTE_GONE_S = 0.005  # such a note stops being an obstacle this long before it is hit

# A swing's `heading` is its direction as the player sees it, in radians. An adjustment shifts the hand relative to the
# heading, turns the heading, or shrinks the hand's arc about the shoulder, so that the wrist does more of the swing.
_ADJUSTMENT = np.dtype([(name, "f8") for name in ("across_m", "along_m", "ahead_m", "heading", "arc_reduction")])
_SHIFT_M = 0.08
_TURN = math.radians(12)
_ARC_SCALE = 0.7
_ADJUSTMENTS = np.zeros(9, _ADJUSTMENT)
_ADJUSTMENTS["across_m"][0:2] = _SHIFT_M, -_SHIFT_M
_ADJUSTMENTS["along_m"][2:4] = _SHIFT_M, -_SHIFT_M
_ADJUSTMENTS["ahead_m"][4:6] = _SHIFT_M, -_SHIFT_M
_ADJUSTMENTS["heading"][6:8] = _TURN, -_TURN
_ADJUSTMENTS["arc_reduction"][8] = 1 - _ARC_SCALE


@compiled
def coordinate_hands(
    schedules: tuple[Table, ...], strokes: tuple[Table, ...], notes: Table, hazards: Table, person: Row, now_s: float
) -> None:
    """Adjust both hands' swings that are about to begin, the earliest first. Moves and strokes change in place.

    Each swing is marked `is_coordinated`, so that later calls leave it alone.
    """
    left, right = schedules
    hand, index = _find_next_swing(left, right, now_s)
    if hand < 0:
        return
    paths = np.empty((2, _PREDICTED_FRAMES, 3))
    for path_hand in range(2):
        _sample_path(strokes[path_hand], now_s, 0, _PREDICTED_FRAMES, paths[path_hand])
    while hand >= 0:
        schedules[hand][index].is_coordinated = True
        obstacles = _find_obstacles(notes, hazards, schedules[hand][index], (LEFT, RIGHT)[hand])
        _adjust_swing(schedules[hand], strokes[hand], index, obstacles, paths, hand, person, now_s)
        hand, index = _find_next_swing(left, right, now_s)


@compiled
def _find_next_swing(left: Table, right: Table, now_s: float) -> tuple[int, int]:
    """Return the hand and index of the earliest unadjusted swing that begins within _HORIZON_S, or (-1, -1)."""
    found = (-1, -1)
    earliest_s = now_s + _HORIZON_S
    for hand, moves in enumerate((left, right)):
        for index in range(len(moves)):
            move = moves[index]
            if move.is_swing and not move.is_coordinated and now_s <= onset_s(move) < earliest_s:
                found = (hand, index)
                earliest_s = onset_s(move)
    return found


@compiled
def _find_obstacles(notes: Table, hazards: Table, move: Row, hand_bit: int) -> Table:
    """Return the obstacles that a hand must not touch during a move: its hazards, and the other hand's notes.

    The notes are converted to HAZARD records. `hand_bit` is this hand's bit in `parts`.
    """
    obstacles = np.zeros(len(notes) + len(hazards), HAZARD)
    count = 0
    from_s = onset_s(move) - _OBSTACLE_WINDOW_S
    until_s = finish_s(move) + _OBSTACLE_WINDOW_S
    for hazard in hazards:
        if hazard.parts & hand_bit and hazard.until_s > from_s and hazard.time_s < until_s:
            obstacles[count] = hazard
            count += 1
    for note in notes:
        if not note.parts & hand_bit and note.radius_m and from_s < note.time_s < until_s:
            obstacle = obstacles[count]
            obstacle.time_s = note.time_s
            obstacle.until_s = note.time_s - _NOTE_GONE_S
            obstacle.radius_m = _NOTE_CLEARANCE_RADII * note.radius_m
            store(obstacle.position, vector(note.position))
            store(obstacle.velocity, vector(note.velocity))
            count += 1
    return obstacles[:count]


@compiled
def _adjust_swing(
    moves: Table, strokes: Table, index: int, obstacles: Table, paths: Floats, hand: int, person: Row, now_s: float
) -> None:
    """Apply to `moves[index]` the adjustment that lowers its collision cost most, up to _MAX_ADJUSTMENTS times.

    The cost has two terms: one for the arms coming close to each other, and one for the tool coming close to
    `obstacles`. The search stops early if no adjustment helps. An adjustment is not tried if it turns the heading by
    more than the swing's `heading_slack`, the turn that its notes still allow.

    `paths` is (hands, frames, 3): both hands' predicted positions from `now_s` on. `paths` and `strokes[index]` are
    updated to match the adjusted swing.
    """
    affected_until_s = max(finish_s(moves[index]), moves[min(index + 1, len(moves) - 1)].transition_end_s)
    first_frame = int((onset_s(moves[index]) - now_s) / FRAME_S)
    end_frame = min(int((affected_until_s - now_s) / FRAME_S) + 2, _PREDICTED_FRAMES)
    start_s = now_s + first_frame * FRAME_S
    end_s = now_s + end_frame * FRAME_S
    arm_cost = arm_collision_cost(paths[:, first_frame:end_frame], person)
    best_cost = arm_cost + tool_collision_cost(strokes, obstacles, start_s, end_s, person, math.inf)
    # The larger term is likelier to rule out an adjustment by itself, so it is computed first.
    is_arm_term_first = 2 * arm_cost > best_cost
    for _ in range(_MAX_ADJUSTMENTS):
        if best_cost < _MIN_IMPROVEMENT:
            return
        trial = np.empty(1, MOVE)
        best_option = -1
        best_cost -= _MIN_IMPROVEMENT
        for option in range(len(_ADJUSTMENTS)):
            if abs(_ADJUSTMENTS[option].heading) > moves[index].heading_slack:
                continue
            trial[0] = moves[index]
            _apply_adjustment(trial[0], _ADJUSTMENTS[option], person)
            build_stroke(trial[0], trial[0].variation, False, person, strokes[index])  # False: without motor error
            cost = 0.0
            for is_arm_term in is_arm_term_first, not is_arm_term_first:
                if cost < best_cost and is_arm_term:
                    _sample_path(strokes, now_s, first_frame, end_frame, paths[hand])
                    cost += arm_collision_cost(paths[:, first_frame:end_frame], person)
                elif cost < best_cost:
                    cost += tool_collision_cost(strokes, obstacles, start_s, end_s, person, best_cost - cost)
            if cost < best_cost:
                best_option = option
                best_cost = cost
        if best_option >= 0:
            _apply_adjustment(moves[index], _ADJUSTMENTS[best_option], person)
        build_stroke(moves[index], moves[index].variation, False, person, strokes[index])  # False: without motor error
        _sample_path(strokes, now_s, first_frame, end_frame, paths[hand])
        if best_option < 0:
            return


@compiled
def _apply_adjustment(move: Row, adjustment: Row, person: Row) -> None:
    """Shift a move's hand, shrink its arc and turn its heading, in place. The turn uses up `heading_slack`."""
    shift = direction_of(move.heading) * complex(adjustment.along_m, adjustment.across_m)
    hand = add(vector(move.hand), (shift.real, shift.imag, adjustment.ahead_m))
    if move.with_tip:  # only the tool's tip scores, so it must still land on the note
        aim_point = vector(move.aim_point)
        hand = add(aim_point, scale(unit(sub(hand, aim_point)), person.tool_length_m))
    store(move.hand, hand)
    move.arc_radius_m *= 1 - adjustment.arc_reduction
    move.heading += adjustment.heading
    move.heading_slack -= abs(adjustment.heading)


@compiled
def _sample_path(strokes: Table, now_s: float, first_frame: int, end_frame: int, path: Floats) -> None:
    """Write a hand's desired positions into `path[first_frame:end_frame]`. Frame 0 is at `now_s`."""
    first, end = find_active_range(strokes, now_s + first_frame * FRAME_S, now_s + end_frame * FRAME_S)
    strokes = strokes[first:end]
    for frame in range(first_frame, end_frame):
        position, _ = desired_pose(strokes, now_s + frame * FRAME_S, False)  # False: without the orientation
        store(path[frame], position)
