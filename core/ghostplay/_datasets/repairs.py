"""Mending a recording's clock and origin (appendix B of the Robo-Saber paper)."""

from collections.abc import Callable
from typing import Any

import numpy as np
from attrs import evolve

from ghostplay._datasets.agreement import Agreement, agreement_of
from ghostplay._roles.simulator import Simulator
from ghostplay._types.motion import Motion, Part
from ghostplay._types.result import Replay
from ghostplay._util.arrays import Floats

_HARMLESS_GAP = 0.002
_NOTICEABLE_LAG_S, _CLOCK_ROUNDS = 0.012, 3
_JUMP_M, _JUMP_M_S = 0.2, 8.0  # no head goes this far between two frames, this fast
_MOST_JUMPS = 50  # more than this is jitter, and past mending
_BANDWIDTH_M, _SAMPLES = 0.05, 300


def repair(replay: Replay, simulator: Simulator[Any]) -> tuple[Replay, Agreement]:
    """A repair is kept unless the record speaks against it: a player may really stand off centre."""
    best = agreement_of(replay, simulator)
    repairs: list[Callable[[Motion], Motion]] = [
        rejoined,
        lambda motion: _centred(motion, 0),
        lambda motion: _centred(motion, 2),
        # A strike's time is partly the target's, so a wrong clock shows only in part at first.
        *[lambda motion: _delayed(motion, best.lag_s)] * _CLOCK_ROUNDS,
    ]
    for repair in repairs:
        if (motion := repair(replay.motion)) is not replay.motion:
            trial = evolve(replay, motion=motion)
            if (agreement := agreement_of(trial, simulator)).gap <= best.gap + _HARMLESS_GAP:
                replay, best = trial, agreement
    return replay, best


def rejoined(motion: Motion) -> Motion:
    """Where tracking jumps to another origin, move each stretch so that its head's densest place is the longest's."""
    steps_m = np.linalg.norm(np.diff(motion.poses[:, Part.HEAD, :3], axis=0), axis=1)
    jumps = 1 + np.flatnonzero((steps_m > _JUMP_M) & (steps_m > _JUMP_M_S * np.diff(motion.times_s)))
    if not 0 < len(jumps) <= _MOST_JUMPS:
        return motion
    poses = motion.poses.copy()
    stretches = np.split(poses[..., :3], jumps)
    home = _mode(max(stretches, key=len)[:, Part.HEAD])
    for stretch in stretches:
        stretch += home - _mode(stretch[:, Part.HEAD])
    return Motion(motion.times_s, poses)


def _mode(places: Floats) -> Floats:
    """The peak of a Gaussian kernel density estimate."""
    places = places[:: len(places) // _SAMPLES + 1]
    density = np.exp(-np.square(places[:, None] - places).sum(axis=-1) / (2 * _BANDWIDTH_M**2)).sum(axis=1)
    return np.array(places[density.argmax()])


def _centred(motion: Motion, axis: int) -> Motion:
    poses = motion.poses.copy()
    poses[..., axis] -= np.median(poses[:, Part.HEAD, axis])
    return Motion(motion.times_s, poses)


def _delayed(motion: Motion, lag_s: float) -> Motion:
    return Motion(motion.times_s + lag_s, motion.poses) if abs(lag_s) > _NOTICEABLE_LAG_S else motion
