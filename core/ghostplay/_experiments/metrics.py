"""An experiment's metrics: making them, and applying them to one play.

A play is one attempt at a level: its motion, and a `recorded` result with a row for each target (a note, or anything
else that earns points). A PairedMetric compares a simulated play with a real person's. A variant is one combination of
the settings that the experiment compares.
"""

from collections.abc import Mapping, Sequence
from typing import Any

from attrs import evolve, frozen

from ghostplay._benchmark.components import make_metrics
from ghostplay._benchmark.measuring import (
    cut_to,
    cut_to_match,
    measure_play,
    passage_key,
    result_for_level_targets,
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
class Measurement:
    """One metric's value for one play. Only a PairedMetric sets `real` and `passage`."""

    simulated: Floats  # the value for the simulated play
    real: Floats | None = None  # the value for the person's play
    passage: str | None = None  # a hash of the targets, which is the same for all plays of the same notes


def make_variant_metrics(document: Document, factories: Sequence[ComponentFactory]) -> list[dict[str, Metric]]:
    """Return each variant's metrics by name: those that the config lists, and ALWAYS_MEASURED.

    Args:
        document: The experiment's config.
        factories: For each variant, the factory that builds metrics with that variant's settings.

    Raises:
        GhostplayError: A metric is unknown, or is a PairedMetric in an experiment that lists no people's `replays`.
    """
    names = document.values.get("metrics", [])
    for index, name in enumerate(names):
        if not isinstance(name, Instance):
            with blaming_key(document, "metrics", str(index)):
                find_or_import("metric", name, factories[0].game)
    metrics = [make_metrics(factory, [*names, ALWAYS_MEASURED]) for factory in factories]
    for name, metric in metrics[0].items():
        if isinstance(metric, PairedMetric) and not document.values.get("replays"):
            raise document.error_at(("metrics",), f"{name} compares plays with people's, so it needs `replays`")
    return metrics


def cut_real_play(replay: Replay, simulator: Simulator[Any], span_s: tuple[float, float]) -> Replay:
    """Cut a person's play to a time span, with its clock offset and tracking origin repaired.

    If the motion is unusable (too short, jittery, or at odds with the recorded result), the returned play has the
    recorded result and no frames of motion.
    """
    record = result_for_level_targets(replay, simulator)
    try:
        motion = check_and_repair(replay, simulator).motion
    except RejectedReplayError:
        motion = replay.motion[:0]
    return cut_to(evolve(replay, motion=motion, recorded=record), *span_s)


def apply_metrics(
    metrics: Mapping[str, Metric], play: Replay, real: Replay | None, span_s: tuple[float, float]
) -> dict[str, Measurement]:
    """Return each metric's measurement of a simulated play within a time span, by name.

    Paired metrics also measure `real`, the person's play, which is already cut to the span. A metric is left out if the
    span has no targets.
    """
    assert play.recorded is not None
    paired = {name: metric for name, metric in metrics.items() if isinstance(metric, PairedMetric)}
    unpaired = {name: metric for name, metric in metrics.items() if name not in paired}
    measurements = {}
    excerpt = cut_to(play, *span_s)
    if excerpt.recorded and len(excerpt.recorded.targets):
        for name, value in measure_play(unpaired, excerpt).items():
            measurements[name] = Measurement(simulated=value)
    if real and real.recorded and len(real.recorded.targets):
        real_values = measure_play(paired, real)
        key = passage_key(real.recorded)
        for name, value in measure_play(paired, cut_to_match(real, play.motion, play.recorded)).items():
            measurements[name] = Measurement(simulated=value, real=real_values[name], passage=key)
    return measurements
