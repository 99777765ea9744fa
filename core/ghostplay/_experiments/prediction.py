"""Checking an experiment's `prediction`, and finding who plays for it."""

from collections.abc import Sequence

from attrs import evolve

from ghostplay._config.document import Document
from ghostplay._config.factory import ComponentFactory
from ghostplay._experiments.config import Experiment, Variant, blaming_key
from ghostplay._roles.agent import Agent


def real_variants(
    experiment: Experiment, variants: Sequence[Variant], factories: Sequence[ComponentFactory], document: Document
) -> list[int]:
    """Find the variants that stand in for people. There are several where a predictor's settings are swept too."""
    if (prediction := experiment.prediction) is None:
        return []
    for factory in factories:
        for name in prediction.predictors:
            with blaming_key(document, "prediction", "predictors"):
                factory.component("predictor", name)
    if (experiment.replays or experiment.scores) and not prediction.real:
        return []
    real = [number for number, one in enumerate(variants) if prediction.real.items() <= one.values.items()]
    if len(real) in (0, len(variants)) or any(factories[one].agents != factories[real[0]].agents for one in real):
        raise document.fault(("prediction", "real"), "must pick one variant of the sweep, as in {simulator: rules}")
    return real


def references_of(experiment: Experiment, factory: ComponentFactory, document: Document) -> dict[str, dict[str, Agent]]:
    if (prediction := experiment.prediction) is None or not prediction.references:
        return {}
    references = {}
    for tracker in prediction.trackers:
        tracked = evolve(factory, choices=factory.choices | Document({"tracker": tracker}))
        with blaming_key(document, "prediction", "references"):
            references[tracker] = {f"{name} ({tracker})": tracked.agent(name) for name in prediction.references}
    return references
