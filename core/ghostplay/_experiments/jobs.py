"""One play of an experiment. This runs in a worker."""

import time
import traceback
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
from attrs import field, frozen

from ghostplay._experiments.metrics import Measured, measure_run
from ghostplay._play.runs import RunSpec, play_run
from ghostplay._roles.metric import Metric
from ghostplay._types.result import Replay
from ghostplay._util.arrays import Table
from ghostplay._util.errors import GhostplayError


@frozen(kw_only=True)
class Job:
    key: str  # the fingerprint of the rest
    spec: RunSpec
    span_s: tuple[float, float]  # the targets that count for `share`, and for the metrics
    metrics: Mapping[str, Metric]
    real: Replay | None = field(eq=False)  # the person's own play, if a metric compares with it


@frozen
class JobResult:
    figures: dict[str, Any]  # columns of the table; only "error" if it failed
    seconds: float
    measures: Mapping[str, Measured] = field(factory=dict)  # by the metric's name


def play(job: Job) -> JobResult:
    start_s = time.perf_counter()
    try:
        run = play_run(job.spec)
        assert run.motion is not None
        result = run.result
        played = Replay(level=job.spec.level, player=job.spec.agent.player, motion=run.motion, recorded=result)
        measures = measure_run(job.metrics, played, job.real, job.span_s)
    except Exception as error:  # whatever one level does to a plugin, the others are still played
        return JobResult({"error": _describe(error)}, 0.0)
    is_whole = job.span_s[1] >= job.spec.level.last_s
    failed_s = result.failed_s if result.failed_s is not None and result.failed_s <= job.span_s[1] else None
    figures = {
        "accuracy": result.accuracy if is_whole else None,
        "share": share_of(result.targets, job.span_s),
        "passed": failed_s is None,
        "failed_s": failed_s,
    }
    return JobResult(figures, time.perf_counter() - start_s, measures)


def _describe(error: Exception) -> str:
    frame = traceback.extract_tb(error.__traceback__)[-1]
    return (
        str(error)
        if isinstance(error, GhostplayError)
        else f"{error!r} in {Path(frame.filename).name}, line {frame.lineno}"
    )


def share_of(targets: Table, span_s: tuple[float, float]) -> float | None:
    """The share of the points that was earned in a span of time, before any multiplier."""
    targets = targets[(targets["time_s"] > span_s[0]) & (targets["time_s"] <= span_s[1])]
    return float(np.sum(targets["points"]) / np.sum(targets["max_points"])) if len(targets) else None
