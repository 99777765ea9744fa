"""Checks that components can play a level, and that they keep their roles' contracts while they do."""

from typing import Any

import numpy as np

from ghostplay._roles.agent import Agent
from ghostplay._roles.game import Game
from ghostplay._roles.generator import Generator
from ghostplay._roles.simulator import Simulator, State
from ghostplay._roles.tracker import Follower, Tracker
from ghostplay._types.level import Level
from ghostplay._types.motion import Motion
from ghostplay._util.errors import NotSupportedError, PluginError

_TRACKER_SLACK_S = 1.0  # a tracked play may end this much early
_FOLLOWER_SLACK_S = 0.001


def check_can_play(agent: Agent, level: Level) -> None:
    """Refuse a level that one of the agent's components cannot play."""
    check_goal_kinds(agent.generator, agent.game)
    if reason := agent.declines(level):
        raise NotSupportedError(f"{level.id}: {reason}")


def check_goal_kinds(generator: Generator, game: Game) -> None:
    """Refuse a generator that would ignore some of the game's goals."""
    followed = generator.goal_kinds
    missing = [kind for kind in game.goal_kinds if kind not in followed]
    if missing and "streams" not in followed:
        raise NotSupportedError(
            f"{type(game).__name__} needs a player who follows {' and '.join(missing)}, and "
            f"{type(generator).__name__} follows only {' and '.join(followed) or 'nothing'} (its goal_kinds)"
        )


def check_chunk(chunk: Motion, before_s: float, generator: Generator) -> None:
    """Refuse motion that is not finite, or that does not go on from `before_s` and so would hang the loop."""
    is_later = len(chunk) and chunk.times_s[0] > before_s and chunk.times_s[-1] > before_s
    if not (is_later and np.isfinite(chunk.poses).all()):
        raise PluginError(f"{type(generator).__name__} must give finite poses at times after {before_s:.3f} s")


def check_clock(state: State, before_s: float, simulator: Simulator[Any]) -> None:
    """Refuse a state whose time has not moved on from `before_s`, which would hang the loop."""
    if not (state.done or state.time_s > before_s):
        raise PluginError(f"{type(simulator).__name__}.advance must set the state's time_s to the last frame's")


def check_followed(followed: object, chunk: Motion, follower: Follower) -> Motion:
    """Return what a follower made of a chunk, if that is a finite motion that reaches the chunk."""
    if isinstance(followed, Motion) and len(followed):
        keeps_up = followed.times_s[-1] >= chunk.times_s[0] - _FOLLOWER_SLACK_S
        if keeps_up and np.isfinite(followed.poses).all():
            return followed
    span = f"{chunk.times_s[0]:.2f} to {chunk.times_s[-1]:.2f} s"
    raise PluginError(f"{type(follower).__name__}.follow must return a Motion of finite poses, from {span}")


def check_tracked(tracked: object, intended: Motion, tracker: Tracker) -> Motion:
    """Return what a tracker made of a play, unless a fault of the tracker's would be scored as a bad play."""
    name = f"{type(tracker).__name__}.track"
    if not isinstance(tracked, Motion):
        raise PluginError(f"{name} must return a ghostplay.Motion(times_s, poses), not {type(tracked).__name__}")
    if not (len(tracked) and tracked.times_s[-1] > intended.times_s[-1] - _TRACKER_SLACK_S):
        raise PluginError(f"{name} must return the whole play, to {intended.times_s[-1]:.1f} s")
    if not (are_finite := np.isfinite(tracked.poses).all(axis=(1, 2))).all():
        raise PluginError(f"{name} gave a NaN or an infinity at {tracked.times_s[are_finite.argmin()]:.2f} s")
    return tracked
