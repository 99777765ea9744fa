"""One play of an experiment. This runs in a worker."""

import time
from typing import Any

import numpy as np
from attrs import field, frozen

from ghostplay._errors import GhostplayError
from ghostplay._model.arrays import Table
from ghostplay._model.level import Level
from ghostplay._playtest.runs import luck_of
from ghostplay._rollout import Rig, roll_out

_LAST_SWING_S = 1.0


@frozen(kw_only=True)
class Job:
    key: str  # the fingerprint of the rest
    rig: Rig
    level: Level = field(eq=False)  # it names no file, so nothing need look inside it
    seed: int
    span_s: tuple[float, float]  # the targets that count for `share`; play stops after the last


@frozen
class Done:
    figures: dict[str, Any]  # columns of the table; only "error" if it failed
    seconds: float


def play(job: Job) -> Done:
    """The luck is that of a playtest's first run, and the same in every variant, so that their results pair up."""
    start_s, luck = time.perf_counter(), luck_of(job.seed, job.level, job.rig.player, 0)
    try:
        _, result = roll_out(job.rig, job.level, luck, until_s=job.span_s[1] + _LAST_SWING_S)
    except Exception as error:  # whatever one level does to a plugin, the others are still played
        return Done({"error": str(error) if isinstance(error, GhostplayError) else repr(error)}, 0.0)
    is_whole = job.span_s[1] >= job.level.last_s
    failed_s = result.failed_s if result.failed_s is not None and result.failed_s <= job.span_s[1] else None
    figures = {
        "accuracy": result.accuracy if is_whole else None,
        "share": share_of(result.targets, job.span_s),
        "passed": failed_s is None,
        "failed_s": failed_s,
    }
    return Done(figures, time.perf_counter() - start_s)


def share_of(targets: Table, span_s: tuple[float, float]) -> float | None:
    """Of the points, before any multiplier."""
    targets = targets[(targets["time_s"] > span_s[0]) & (targets["time_s"] <= span_s[1])]
    return float(np.sum(targets["points"]) / np.sum(targets["max_points"])) if len(targets) else None
