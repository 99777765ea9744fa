"""An experiment's metrics: choosing them, measuring each play, and summing up each variant."""

from collections.abc import Mapping, Sequence
from typing import Any

from attrs import evolve, frozen

from ghostplay._benchmark.choosing import make_metrics
from ghostplay._benchmark.measuring import (
    as_stand_in,
    cut_to,
    measure_play,
    passage_key,
    playable_record,
)
from ghostplay._config.document import Document
from ghostplay._config.factory import ComponentFactory
from ghostplay._config.instances import Instance
from ghostplay._config.references import find_or_import
from ghostplay._datasets.quality import RejectedReplayError, check_and_repair
from ghostplay._experiments.config import blaming_key
from ghostplay._roles.metric import Metric, PairedMetric
from ghostplay._roles.simulator import Simulator
from ghostplay._types.result import Replay
from ghostplay._util.arrays import Floats

ALWAYS_MEASURED = "impossible-motion"  # without it, a generator that cheats would simply win


@frozen(kw_only=True)
class Measured:
    """One metric's measure of one play. Only a PairedMetric's has the last two."""

    simulated: Floats
    real: Floats | None = None
    passage: str | None = None


def metrics_of(document: Document, factories: Sequence[ComponentFactory]) -> list[dict[str, Metric]]:
    """Make each variant's metrics, by their names."""
    names = document.values.get("metrics", [])
    for index, name in enumerate(names):
        if not isinstance(name, Instance):
            with blaming_key(document, "metrics", str(index)):
                find_or_import("metric", name, factories[0].game)
    metrics = [make_metrics(factory, [*names, ALWAYS_MEASURED]) for factory in factories]
    for name, metric in metrics[0].items():
        if isinstance(metric, PairedMetric) and not document.values.get("replays"):
            raise document.fault(("metrics",), f"{name} compares plays with people's, so it needs `replays`")
    return metrics


def real_part(replay: Replay, simulator: Simulator[Any], span_s: tuple[float, float]) -> Replay:
    """Cut a person's play for comparison. Motion that fails quality control is dropped, and the record kept."""
    record = playable_record(replay, simulator)
    try:
        motion = check_and_repair(replay, simulator).motion
    except RejectedReplayError:
        motion = replay.motion[:0]
    return cut_to(evolve(replay, motion=motion, recorded=record), *span_s)


def measure_run(
    metrics: Mapping[str, Metric], play: Replay, real: Replay | None, span_s: tuple[float, float]
) -> dict[str, Measured]:
    """Measure a simulated play within a span of time; and `real`, which has been cut, for the metrics that compare."""
    assert play.recorded is not None
    paired = {name: metric for name, metric in metrics.items() if isinstance(metric, PairedMetric)}
    plain = {name: metric for name, metric in metrics.items() if name not in paired}
    measured: dict[str, Measured] = {}
    own_part = cut_to(play, *span_s)
    if own_part.recorded and len(own_part.recorded.targets):
        measured |= {name: Measured(simulated=value) for name, value in measure_play(plain, own_part).items()}
    if real and real.recorded and len(real.recorded.targets):
        real_measures = measure_play(paired, real)
        passage = passage_key(real.recorded)
        for name, value in measure_play(paired, as_stand_in(real, play.motion, play.recorded)).items():
            measured[name] = Measured(simulated=value, real=real_measures[name], passage=passage)
    return measured
