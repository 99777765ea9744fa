"""Cutting a play to the part that is measured, and applying metrics to it."""

from collections.abc import Mapping
from typing import Any, TypeAlias

import numpy as np
from attrs import evolve

from ghostplay._play.scoring import score_motion
from ghostplay._play.survey import standing_through
from ghostplay._playtest.scoring import pair_targets
from ghostplay._roles.metric import Metric, PairedMetric
from ghostplay._roles.simulator import Simulator
from ghostplay._types.motion import Motion
from ghostplay._types.result import Replay, Result
from ghostplay._util.arrays import Floats, Table
from ghostplay._util.errors import GhostplayError
from ghostplay._util.fingerprints import fingerprint

Measures: TypeAlias = Mapping[str, Floats]  # of one play, by the metric's name

_MARGIN_S = 0.5  # of motion, before the first target and after the last


def measure_play(metrics: Mapping[str, Metric], play: Replay) -> Measures:
    """Apply each metric to a play that has been cut."""
    measures = {}
    for name, metric in metrics.items():
        measures[name] = np.asarray(metric.measure(play), float)
        if measures[name].ndim and not isinstance(metric, PairedMetric):
            raise GhostplayError(f"the metric {name} must measure one number, or else subclass ghostplay.PairedMetric")
    return measures


def playable_record(replay: Replay, simulator: Simulator[Any]) -> Result:
    """Return a replay's record with the targets that its level has, in an order that does not depend on the play.

    A level that was rebuilt from its replay may lack some.
    """
    assert replay.recorded is not None
    standing = score_motion(simulator, replay.level, replay.player, standing_through(replay.level, replay.player))
    rows = np.flatnonzero(pair_targets(replay.recorded, standing) >= 0)
    keys = [values[rows] for values in replay.recorded.labels.values()]
    return select_targets(replay.recorded, rows[np.lexsort([*keys, replay.recorded.targets["time_s"][rows]])])


def cut_to(play: Replay, start_s: float, end_s: float) -> Replay:
    """Keep the targets after one time and up to another, and the motion around them."""
    assert play.recorded is not None
    times_s = play.recorded.targets["time_s"]
    record = select_targets(play.recorded, np.flatnonzero((times_s > start_s) & (times_s <= end_s)))
    kept_s = record.targets["time_s"]
    if not len(kept_s):
        return evolve(play, motion=play.motion[:0], recorded=record)
    return evolve(play, motion=_between(play.motion, kept_s[0] - _MARGIN_S, kept_s[-1] + _MARGIN_S), recorded=record)


def as_stand_in(real: Replay, motion: Motion, result: Result) -> Replay:
    """Cut a simulated play as a real one has been cut: to the same targets in the same order, and the same time."""
    assert real.recorded is not None
    rows = pair_targets(real.recorded, result)
    if (rows < 0).any():
        lost_s = real.recorded.targets["time_s"][rows.argmin()]
        raise GhostplayError(f"{real.level.id}: the simulated play has no result for the target at {lost_s:.2f} s")
    cut = _between(motion, *real.motion.times_s[[0, -1]]) if len(real.motion) else motion[:0]
    return evolve(real, motion=cut, recorded=select_targets(result, rows))


def passage_key(*records: Result) -> str:
    """Return a key that is the same for records of the same targets, whoever played them and however well."""
    return fingerprint([(record.targets["time_s"].round(2), record.labels) for record in records])


def select_targets(result: Result, rows: Table) -> Result:
    """Return the record of some targets alone. Its score is their points, before any multiplier."""
    targets = result.targets[rows]
    return Result(
        score=float(targets["points"].sum()),
        max_score=float(targets["max_points"].sum()),
        targets=targets,
        labels={name: values[rows] for name, values in result.labels.items()},
        measures={name: values[rows] for name, values in result.measures.items()},
    )


def _between(motion: Motion, start_s: float, end_s: float) -> Motion:
    """Keep the frames that span two times, as a copy, so that the rest can be freed."""
    first = max(int(motion.times_s.searchsorted(start_s, "right")) - 1, 0)
    last = int(motion.times_s.searchsorted(end_s))
    return Motion(motion.times_s[first : last + 1].copy(), motion.poses[first : last + 1].copy())
