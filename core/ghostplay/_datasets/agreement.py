"""How well a replay's motion, simulated again, bears out its record."""

from typing import Any

import numpy as np
from attrs import frozen

from ghostplay._play.scoring import score_motion
from ghostplay._roles.simulator import Simulator
from ghostplay._types.result import Judgement, Replay
from ghostplay._util.arrays import Floats, Table

_SAME_TIME_S = 0.005
_SWING_S = 0.5  # a target this near to either end of the motion may have been cut outside it


@frozen
class Agreement:
    gap: float  # the mean difference in a target's share of its points
    lag_s: float  # how much later the record has the same strikes


def covered(replay: Replay) -> Table:
    """The recorded targets whose whole swing is in the motion."""
    assert replay.recorded is not None
    return np.asarray(replay.recorded.targets[is_covered(replay)])


def is_covered(replay: Replay) -> Table:
    """Whether each recorded target's whole swing is in the motion."""
    assert replay.recorded is not None
    targets_s, times_s = replay.recorded.targets["time_s"], replay.motion.times_s
    return np.asarray((targets_s > times_s[0] + _SWING_S) & (targets_s < times_s[-1] - _SWING_S))


def agreement_of(replay: Replay, simulator: Simulator[Any]) -> Agreement:
    simulated = score_motion(simulator, replay.level, replay.player, replay.motion, replay._seed).targets
    if not len(simulated):
        return Agreement(1.0, 0.0)
    recorded, found = _moments(covered(replay)), _moments(simulated)
    found = found[found[:, 0].searchsorted(recorded[:, 0] - _SAME_TIME_S).clip(max=len(found) - 1)]
    is_paired = np.abs(found[:, 0] - recorded[:, 0]) <= _SAME_TIME_S
    lags_s = (recorded[:, 2] - found[:, 2])[is_paired & (recorded[:, 3] == 1) & (found[:, 3] == 1)]
    gap = np.abs(recorded[:, 1] - found[:, 1] * is_paired).mean()
    return Agreement(float(gap), float(np.median(lags_s)) if len(lags_s) else 0.0)


def _moments(targets: Table) -> Floats:
    """(moments, 4): the time, and the means of its targets' share of points, time of judgement and being good."""
    _, moment, sizes = np.unique(targets["time_s"].round(3), return_inverse=True, return_counts=True)
    shares, is_good = targets["points"] / targets["max_points"], targets["judgement"] == Judgement.GOOD
    columns = targets["time_s"], shares, targets["judged_s"], is_good
    return np.column_stack([np.bincount(moment, column) / sizes for column in columns])
