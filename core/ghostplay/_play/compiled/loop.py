"""The loop itself. It calls the components' kernels through pointers, so each is compiled and cached on its own."""

from typing import Any, NamedTuple

import numpy as np

from ghostplay._types.motion import POSE_SHAPE
from ghostplay._types.observation import HAZARD, LINGERS_S
from ghostplay._util.arrays import Floats, Table
from ghostplay._util.compiling import compiled

_FRAME = np.dtype([("time_s", "f4"), ("pose", "f4", POSE_SHAPE)])
_FIRST_FRAMES = 16_384


class Sight(NamedTuple):
    """All of a level's goals, and how far ahead they show."""

    strikes: Table
    demands: Table  # of each strike
    hazards: Table
    horizon_s: float


class Laziness(NamedTuple):
    """When to ask for the plans that a generator has held back, as in `LazyPlans`."""

    score_row: int  # of the term `score` in the outcomes; -1 if the generator holds none back
    tolerance: float
    usual_score_at_start: float
    usual_score_rate: float


@compiled
def play(
    read: Any,
    propose: Any,
    perform: Any,
    evaluate: Any,
    advance: Any,
    memory: Any,
    state: Any,
    sight: Sight,
    rows: Table,
    weights: Floats,
    laziness: Laziness,
    time_s: float,
    until_s: float,
    rng: np.random.Generator,
) -> Table:
    """Return the frames played after `time_s`. A plan's reward sums those `rows` of its outcomes, by `weights`."""
    usual_score = laziness.usual_score_at_start
    played, frames, is_done = np.empty(_FIRST_FRAMES, _FRAME), 0, False
    hazards, first, end, over = np.empty(len(sight.hazards), HAZARD), 0, 0, 0
    while not is_done and time_s < until_s:
        while first < len(sight.strikes) and sight.strikes[first].time_s + LINGERS_S < time_s:
            first += 1
        while end < len(sight.strikes) and sight.strikes[end].time_s < time_s + sight.horizon_s:
            end += 1
        while over < len(sight.hazards) and sight.hazards[over].until_s < time_s:
            over += 1
        strikes, seen = sight.strikes[first:end], _in_view(sight.hazards[over:], time_s, sight.horizon_s, hazards)

        read(memory, time_s, strikes, sight.demands[first:end], seen, rng)
        times_s, plans = propose(memory, time_s, strikes, seen, rng)
        outcomes = evaluate(state, times_s, plans)
        if laziness.score_row >= 0 and len(plans) == 1:
            score = outcomes[laziness.score_row, 0]
            if score < usual_score - laziness.tolerance:
                times_s, plans = propose(memory, time_s, strikes, seen, rng)
                outcomes = evaluate(state, times_s, plans)
            usual_score += laziness.usual_score_rate * (score - usual_score)
        times_s, poses = perform(memory, _best(outcomes, rows, weights))
        if not (len(times_s) == len(poses) > 0 and times_s[0] > time_s and times_s[len(times_s) - 1] > time_s):
            return played[:0]
        state, is_done = advance(state, times_s, poses)
        played, frames = _appended(played, frames, times_s, poses), frames + len(times_s)
        time_s = times_s[len(times_s) - 1]
    return played[:frames]


@compiled
def _in_view(hazards: Table, time_s: float, horizon_s: float, room: Table) -> Table:
    count = index = 0
    while index < len(hazards) and hazards[index].time_s < time_s + horizon_s:
        if hazards[index].until_s >= time_s:
            room[count] = hazards[index]
            count += 1
        index += 1
    return room[:count]


@compiled
def _best(outcomes: Floats, rows: Table, weights: Floats) -> int:
    best, most = 0, -np.inf
    for plan in range(outcomes.shape[1]):
        reward = 0.0
        for term in range(len(rows)):
            reward += weights[term] * outcomes[rows[term], plan]
        if reward > most:
            best, most = plan, reward
    return best


@compiled
def _appended(played: Table, frames: int, times_s: Floats, poses: Floats) -> Table:
    if frames + len(times_s) > len(played):
        full, played = played, np.empty(2 * (frames + len(times_s)), _FRAME)
        for index in range(frames):
            played[index] = full[index]
    for index in range(len(times_s)):
        frame = played[frames + index]
        frame.time_s = times_s[index]
        for part in range(POSE_SHAPE[0]):
            for column in range(POSE_SHAPE[1]):
                frame.pose[part, column] = poses[index, part, column]
    return played
