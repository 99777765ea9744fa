"""The rollout's generate-simulate-select loop, compiled with numba.

It calls the components' kernels (compiled functions) through pointers, so each is compiled and cached separately. A
strike is a goal to swing through a point, a hazard is something to avoid, and a plan is a candidate motion.
"""

from typing import Any, NamedTuple

import numpy as np

from ghostplay._types.motion import POSE_SHAPE
from ghostplay._types.observation import HAZARD, VISIBLE_AFTER_END_S
from ghostplay._util.arrays import Floats, Table
from ghostplay._util.compiling import compiled

_FRAME = np.dtype([("time_s", "f4"), ("pose", "f4", POSE_SHAPE)])
_INITIAL_CAPACITY = 16_384  # frames


class LevelGoals(NamedTuple):
    """All of a level's goals, in order of time."""

    strikes: Table
    demands: Table  # the difficulty of each strike
    hazards: Table
    horizon_s: float  # how far ahead the player sees


class LazySettings(NamedTuple):
    """When to request all of a generator's plans, and not only its first; lazy_plans.py describes the rule."""

    score_row: int  # the row of the term `score` in the outcomes; -1 if the generator always proposes every plan
    tolerance: float
    initial_baseline: float
    baseline_ema_rate: float


@compiled
def play(
    read: Any,
    propose: Any,
    perform: Any,
    evaluate: Any,
    advance: Any,
    memory: Any,
    state: Any,
    goals: LevelGoals,
    term_rows: Table,
    weights: Floats,
    lazy: LazySettings,
    time_s: float,
    until_s: float,
    rng: np.random.Generator,
) -> Table:
    """Play from `time_s` to the level's end or `until_s`, and return the frames; none if the generator's time stalls.

    `read`, `propose`, `perform` and `memory` are as in GeneratorKernels. `evaluate`, `advance` and `state` are as in
    SimulatorKernels. A plan's reward is the weighted sum of the `term_rows` of its outcomes.
    """
    baseline = lazy.initial_baseline
    frames = np.empty(_INITIAL_CAPACITY, _FRAME)
    frame_count = 0
    hazard_buffer = np.empty(len(goals.hazards), HAZARD)
    first_strike = end_strike = first_hazard = 0
    is_done = False
    while not is_done and time_s < until_s:
        # Slide the window of goals in view.
        while first_strike < len(goals.strikes) and goals.strikes[first_strike].time_s + VISIBLE_AFTER_END_S < time_s:
            first_strike += 1
        while end_strike < len(goals.strikes) and goals.strikes[end_strike].time_s < time_s + goals.horizon_s:
            end_strike += 1
        while first_hazard < len(goals.hazards) and goals.hazards[first_hazard].until_s < time_s:
            first_hazard += 1
        strikes = goals.strikes[first_strike:end_strike]
        hazards = _visible_hazards(goals.hazards[first_hazard:], time_s, goals.horizon_s, hazard_buffer)

        read(memory, time_s, strikes, goals.demands[first_strike:end_strike], hazards, rng)
        times_s, plans = propose(memory, time_s, strikes, hazards, rng)
        outcomes = evaluate(state, times_s, plans)
        if lazy.score_row >= 0 and len(plans) == 1:
            score = outcomes[lazy.score_row, 0]
            if score < baseline - lazy.tolerance:  # a second call proposes every plan
                times_s, plans = propose(memory, time_s, strikes, hazards, rng)
                outcomes = evaluate(state, times_s, plans)
            baseline += lazy.baseline_ema_rate * (score - baseline)

        times_s, poses = perform(memory, _best_plan(outcomes, term_rows, weights))
        if not (len(times_s) == len(poses) > 0 and times_s[0] > time_s and times_s[len(times_s) - 1] > time_s):
            return frames[:0]  # time has stalled, which the caller reports
        state, is_done = advance(state, times_s, poses)
        frames = _append_frames(frames, frame_count, times_s, poses)
        frame_count += len(times_s)
        time_s = times_s[len(times_s) - 1]
    return frames[:frame_count]


@compiled
def _visible_hazards(hazards: Table, time_s: float, horizon_s: float, buffer: Table) -> Table:
    """Copy the hazards that start within the horizon and have not ended into `buffer`, and return that part of it."""
    count = index = 0
    while index < len(hazards) and hazards[index].time_s < time_s + horizon_s:
        if hazards[index].until_s >= time_s:
            buffer[count] = hazards[index]
            count += 1
        index += 1
    return buffer[:count]


@compiled
def _best_plan(outcomes: Floats, term_rows: Table, weights: Floats) -> int:
    """Return the index of the first plan with the highest reward. `outcomes` has shape (terms, plans)."""
    best = 0
    max_reward = -np.inf
    for plan in range(outcomes.shape[1]):
        reward = 0.0
        for term in range(len(term_rows)):
            reward += weights[term] * outcomes[term_rows[term], plan]
        if reward > max_reward:
            best = plan
            max_reward = reward
    return best


@compiled
def _append_frames(frames: Table, count: int, times_s: Floats, poses: Floats) -> Table:
    """Write a motion after the first `count` frames of a buffer. Return the buffer, or a larger copy if it was full."""
    if count + len(times_s) > len(frames):
        old_frames = frames
        frames = np.empty(2 * (count + len(times_s)), _FRAME)
        for index in range(count):
            frames[index] = old_frames[index]
    for index in range(len(times_s)):
        frame = frames[count + index]
        frame.time_s = times_s[index]
        for part in range(POSE_SHAPE[0]):
            for column in range(POSE_SHAPE[1]):
                frame.pose[part, column] = poses[index, part, column]
    return frames
