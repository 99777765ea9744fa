"""Checking an experiment's `prediction` key, which asks for a test of score predictors, and making its players.

A predictor is a model of people's scores. A variant is one combination of the settings that the experiment compares.
Each variant has a factory, which builds its predictors and agents (simulated players, ready to play). A tracker turns a
player's planned motion into actual motion.
"""

from collections.abc import Sequence

from attrs import evolve

from ghostplay._config.document import Document
from ghostplay._config.factory import ComponentFactory
from ghostplay._experiments.config import Experiment, blaming_key
from ghostplay._experiments.sweep import Variant
from ghostplay._roles.agent import Agent


def find_stand_ins(
    experiment: Experiment, variants: Sequence[Variant], factories: Sequence[ComponentFactory], document: Document
) -> list[int]:
    """Check the predictors' names, and return the indices of the variants whose scores are treated as real people's.

    These are the variants that have all the values in `prediction.real`. Several may match if they differ only in a
    predictor's settings, so that their agents are equal. The list is empty if people's own scores are used.

    Raises:
        GhostplayError: A predictor is unknown, or the values match no variant, every variant, or ones that play
            differently.
    """
    prediction = experiment.prediction
    if prediction is None:
        return []
    with blaming_key(document, "prediction", "predictors"):
        for factory in factories:
            for name in prediction.predictors:
                factory.component("predictor", name)
    has_real_scores = experiment.replays or experiment.scores
    if has_real_scores and not prediction.real:
        return []
    indices = [index for index, variant in enumerate(variants) if prediction.real.items() <= variant.values.items()]
    is_proper_subset = 0 < len(indices) < len(variants)
    if not is_proper_subset or any(factories[index].agents != factories[indices[0]].agents for index in indices):
        raise document.error_at(("prediction", "real"), "must pick one variant of the sweep, as in {simulator: rules}")
    return indices


def make_references(
    experiment: Experiment, factory: ComponentFactory, document: Document
) -> dict[str, dict[str, Agent]]:
    """Build the reference players, who play every level to give the predictors more data.

    Returns:
        Their agents by tracker, and then by a name of the form "PLAYER (TRACKER)".
    """
    prediction = experiment.prediction
    if prediction is None or not prediction.references:
        return {}
    references = {}
    for tracker in prediction.trackers:
        tracker_factory = with_tracker(factory, tracker)
        with blaming_key(document, "prediction", "references"):
            references[tracker] = {f"{name} ({tracker})": tracker_factory.agent(name) for name in prediction.references}
    return references


def with_tracker(factory: ComponentFactory, tracker: str) -> ComponentFactory:
    """Return a copy of a factory whose agents use the named tracker."""
    return evolve(factory, choices=factory.choices | Document({"tracker": tracker}))
