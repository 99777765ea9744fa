"""The loop that plays one level with a simulated player, compiled with numba.

In each step a motion generator proposes plans (candidate motions for the next second or so), a simulator evaluates
them, and the start of the best plan is played. The simulator gives each plan several reward terms, such as the game's
score. A plan's reward is a weighted sum of its terms.

The generator's and the simulator's functions are passed as pointers, so that numba compiles and caches each separately.
"""

from typing import Any, NamedTuple

import numpy as np

from ghostplay._types.motion import POSE_SHAPE
from ghostplay._types.observation import HAZARD, VISIBLE_AFTER_END_S
from ghostplay._util.arrays import Floats, Table
from ghostplay._util.compiling import compiled

# POSE_SHAPE is (3, 7): for the head and each hand, a position and a quaternion.
_FRAME = np.dtype([("time_s", "f4"), ("pose", "f4", POSE_SHAPE)])
_INITIAL_CAPACITY = 16_384  # frames


class LevelGoals(NamedTuple):
    """What a level asks of the player. Each table is a structured array, in order of time.

    Attributes:
        strikes: The swings to make, such as notes to cut. Each is due at its `time_s`.
        demands: For each strike, the chance of a miss, and how much it changes the aim error and the swing's size.
        hazards: The obstacles to avoid, such as walls. Each lasts from its `time_s` to its `until_s`.
        horizon_s: How far ahead the player sees.
    """

    strikes: Table
    demands: Table
    hazards: Table
    horizon_s: float


class LazySettings(NamedTuple):
    """Settings for lazy evaluation, in which the generator at first proposes only one plan, to save time.

    The other plans are requested only if that plan's score is more than `tolerance` below the baseline, which is an
    exponential moving average (EMA) of the scores of the first plans in earlier steps.

    Attributes:
        score_row: Which of the reward terms is the game's score, or -1 to turn lazy evaluation off.
        tolerance: How far below the baseline the score may be.
        initial_baseline: The baseline in the first step.
        baseline_ema_rate: The weight of each new score in the moving average.
    """

    score_row: int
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
    """Play from `time_s` until the level ends or `until_s` is reached.

    Args:
        read: The generator's function that stores in `memory` the strikes and hazards now in view.
        propose: The generator's function that returns the plans: frame times, and each plan's pose at each time. If it
            returns only its first plan, a second call in the same step returns all of them.
        perform: The generator's function that returns the times and poses to play, given the chosen plan's index.
        evaluate: The simulator's function that returns the plans' reward terms, with shape (terms, plans).
        advance: The simulator's function that plays some frames, and returns its next state and whether it is done.
        memory: The generator's state, a named tuple of arrays that its functions modify in place.
        state: The simulator's initial state.
        goals: The level's strikes and hazards.
        term_rows: The indices of the reward terms that count towards the reward.
        weights: The weight of each of `term_rows`.
        lazy: The rule for when the generator's first plan is good enough, so that no others are requested.
        time_s: The time at which to start.
        until_s: The time at which to stop.
        rng: The generator's source of randomness.

    Returns:
        The frames played, each with its `time_s` and the `pose` of the head and hands. The array is empty if `perform`
        ever returns frames that do not advance the time.
    """
    baseline = lazy.initial_baseline
    frames = np.empty(_INITIAL_CAPACITY, _FRAME)
    frame_count = 0
    hazard_buffer = np.empty(len(goals.hazards), HAZARD)
    first_strike = end_strike = first_hazard = 0
    is_done = False
    while not is_done and time_s < until_s:
        # Slide the window of goals in view. A strike stays in view for VISIBLE_AFTER_END_S after it is due.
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
        reward_terms = evaluate(state, times_s, plans)
        if lazy.score_row >= 0 and len(plans) == 1:
            score = reward_terms[lazy.score_row, 0]
            if score < baseline - lazy.tolerance:  # a second call proposes every plan
                times_s, plans = propose(memory, time_s, strikes, hazards, rng)
                reward_terms = evaluate(state, times_s, plans)
            baseline += lazy.baseline_ema_rate * (score - baseline)

        times_s, poses = perform(memory, _best_plan(reward_terms, term_rows, weights))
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
def _best_plan(reward_terms: Floats, term_rows: Table, weights: Floats) -> int:
    """Return the index of the first plan with the highest reward.

    `reward_terms` has shape (terms, plans). A reward is the sum of the rows in `term_rows`, each times its weight.
    """
    best = 0
    max_reward = -np.inf
    for plan in range(reward_terms.shape[1]):
        reward = 0.0
        for term in range(len(term_rows)):
            reward += weights[term] * reward_terms[term_rows[term], plan]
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
