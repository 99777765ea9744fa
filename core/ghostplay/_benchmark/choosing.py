"""From the names that a caller gives to the generators and the metrics of a benchmark."""

import functools
import logging
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from attrs import evolve, frozen

from ghostplay._config.document import Document
from ghostplay._config.factory import ComponentFactory
from ghostplay._config.instances import name_for, tell_apart
from ghostplay._config.offers import find, load, offers
from ghostplay._config.setups import combine_setups, setup_of
from ghostplay._datasets.reading import Dataset
from ghostplay._play.contracts import check_goal_kinds
from ghostplay._roles.agent import Agent
from ghostplay._roles.generator import Generator
from ghostplay._roles.metric import Metric
from ghostplay._types.setup import Setup
from ghostplay._types.training_data import TrainingData
from ghostplay._util.errors import GhostplayError

log = logging.getLogger("ghostplay")


@frozen(kw_only=True)
class Entrant:
    """A generator under test."""

    name: str
    factory: ComponentFactory
    ladder: Sequence[Agent]  # the registry's players, with this generator
    training_data: TrainingData | None


def make_entrants(factory: ComponentFactory, generators: Sequence[str | Generator]) -> list[Entrant]:
    """Make each generator's players. With none named, it is the registry's generator."""
    entrants = []
    for name in _names(generators) or [factory.name_of("generator")]:
        own = evolve(factory, choices=factory.choices | Document.of({"generator": name}, "option"))
        if not (ladder := own.agents):
            raise GhostplayError("no player is named to stand in for people")
        check_goal_kinds(ladder[0].generator, ladder[0].game)
        entrants.append(Entrant(name=str(name), factory=own, ladder=ladder, training_data=_training_data(ladder)))
    return entrants


def make_metrics(factory: ComponentFactory, metrics: Sequence[str | Metric]) -> dict[str, Metric]:
    """Make metrics by their names."""
    return {name: factory.component("metric", name) for name in _names(metrics)}


def installed_metrics(factory: ComponentFactory) -> dict[str, Metric]:
    """Make every metric that serves the game. One that cannot be imported is skipped, with a warning."""
    metrics = {}
    for name in metric_summaries(factory):
        try:
            load("metric", find("metric", name, factory.game))
        except GhostplayError as error:
            log.warning("%s; it is skipped", error)
        else:
            metrics[name] = factory.component("metric", name)
    return metrics


def metric_summaries(factory: ComponentFactory) -> dict[str, str]:
    """Say what each installed metric is, by its name."""
    return {offer.name: offer.summary for offer in offers("metric") if offer.game in (None, factory.game)}


def with_metrics(setup: Setup, factory: ComponentFactory, metrics: Iterable[str]) -> Setup:
    """Add the metrics' plugins and settings to a setup."""
    setups = [setup, *(setup_of(factory, (), {"metric": name}, roles=()) for name in metrics)]
    settings: Mapping[str, object] = {key: value for own in setups for key, value in own.settings.items()}
    return evolve(combine_setups(setups), settings=settings)


def _names(components: Sequence[object]) -> list[str]:
    """Name components. A name that is repeated counts once; instances of one description are numbered."""
    distinct = {component if isinstance(component, str) else id(component): component for component in components}
    return tell_apart([name_for(component) for component in distinct.values()])


def _training_data(ladder: Sequence[Agent]) -> TrainingData | None:
    """Players may have weights or plays of their own, and a person's stand-in may be any of them."""
    records = [agent.generator.training_data() for agent in ladder]
    records += [_record_of(agent.player.plays) for agent in ladder if agent.player.plays]
    known = [record for record in records if record is not None]
    return functools.reduce(TrainingData.__or__, known) if len(known) == len(records) else None


def _record_of(plays: Path) -> TrainingData | None:
    """List a clone's plays. They count for every generator: it was fitted to them, or takes exemplars from them."""
    return Dataset.open(plays).training_data(None) if plays.exists() else None
