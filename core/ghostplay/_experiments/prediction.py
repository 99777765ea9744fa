"""Checking an experiment's `prediction`, and finding who plays for it."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from attrs import evolve

from ghostplay._errors import GhostplayError
from ghostplay._experiments.config import Experiment, Variant
from ghostplay._registry.compose import Composer
from ghostplay._registry.document import Document
from ghostplay._rollout import Rig


def real_variants(
    experiment: Experiment, variants: Sequence[Variant], composers: Sequence[Composer], document: Document
) -> list[int]:
    """There are several where a predictor's settings are swept too."""
    if (prediction := experiment.prediction) is None:
        return []
    for composer in composers:
        for name in prediction.predictors:
            with _blaming(document, "predictors"):
                composer.predictor(name)
    if experiment.replays and not prediction.real:
        return []
    real = [number for number, one in enumerate(variants) if prediction.real.items() <= one.labels.items()]
    if len(real) in (0, len(variants)) or any(composers[one].ladder != composers[real[0]].ladder for one in real):
        raise document.fault(("prediction", "real"), "must pick one variant of the sweep, as in {simulator: rules}")
    return real


def references_of(experiment: Experiment, composer: Composer, document: Document) -> dict[str, dict[str, Rig]]:
    if (prediction := experiment.prediction) is None or not prediction.references:
        return {}
    references = {}
    for tracker in prediction.trackers:
        tracked = evolve(composer, choices=composer.choices | Document({"tracker": tracker}))
        with _blaming(document, "references"):
            references[tracker] = {f"{name} ({tracker})": tracked.rig(name) for name in prediction.references}
    return references


@contextmanager
def _blaming(document: Document, key: str) -> Iterator[None]:
    try:
        yield
    except GhostplayError as error:
        raise document.fault(("prediction", key), str(error)) from None
