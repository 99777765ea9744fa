"""Building a benchmark's motion generators and metrics from the names or instances that the caller gave.

A component is a pluggable part, such as a motion generator or a metric, and a `ComponentFactory` builds components with
their configured settings. An `Agent` is a simulated player with all of its components.
"""

import functools
import logging
from collections.abc import Iterable, Sequence
from pathlib import Path

from attrs import evolve, frozen

from ghostplay._config.document import Document
from ghostplay._config.factory import ComponentFactory
from ghostplay._config.instances import as_component_name, number_duplicates
from ghostplay._config.offers import find_offer, load_offer, offers
from ghostplay._config.setups import combine_setups, setup_of
from ghostplay._datasets.reading import Dataset
from ghostplay._play.contracts import check_goal_kinds
from ghostplay._roles.agent import Agent
from ghostplay._roles.generator import Generator
from ghostplay._roles.metric import Metric
from ghostplay._types.setup import Setup
from ghostplay._types.training_data import TrainingData
from ghostplay._util.errors import ConfigError, GhostplayError

log = logging.getLogger("ghostplay")


@frozen(kw_only=True)
class GeneratorUnderTest:
    """A motion generator that is being benchmarked.

    Attributes:
        name: Its name in the results.
        factory: Builds components with this generator selected.
        agents: The default simulated players, such as novice to elite, each using this generator.
        training_data: What it was trained on, or None if that is unknown.
    """

    name: str
    factory: ComponentFactory
    agents: Sequence[Agent]
    training_data: TrainingData | None


def make_generators(factory: ComponentFactory, generators: Sequence[str | Generator]) -> list[GeneratorUnderTest]:
    """Return each generator with an agent for every default player. If none is given, use the default generator.

    Raises:
        GhostplayError: No default player is configured, or a generator cannot do a kind of task that the game sets.
    """
    under_test = []
    for name in _unique_names(generators) or [factory.name_of("generator")]:
        generator_factory = evolve(factory, choices=factory.choices | Document.of({"generator": name}, "option"))
        agents = generator_factory.agents
        if not agents:
            raise ConfigError("a benchmark needs at least one simulated player, and the registry selects none")
        check_goal_kinds(agents[0].generator, agents[0].game)
        training_data = _combined_training_data(agents)
        under_test.append(
            GeneratorUnderTest(name=str(name), factory=generator_factory, agents=agents, training_data=training_data)
        )
    return under_test


def make_metrics(factory: ComponentFactory, metrics: Sequence[str | Metric]) -> dict[str, Metric]:
    """Build the given metrics, and return them by name."""
    return {name: factory.component("metric", name) for name in _unique_names(metrics)}


def installed_metrics(factory: ComponentFactory) -> dict[str, Metric]:
    """Build every installed metric that supports the game. One that cannot be imported is skipped, with a warning."""
    metrics = {}
    for name in metric_summaries(factory):
        try:
            load_offer("metric", find_offer("metric", name, factory.game))
        except GhostplayError as error:
            log.warning("%s; it is skipped", error)
        else:
            metrics[name] = factory.component("metric", name)
    return metrics


def metric_summaries(factory: ComponentFactory) -> dict[str, str]:
    """Return the one-line description of each installed metric that supports the game, by name."""
    # An offer is a plugin's entry for one component. Its `game` is None if the component suits every game.
    return {offer.name: offer.summary for offer in offers("metric") if offer.game in (None, factory.game)}


def with_metrics(setup: Setup, factory: ComponentFactory, metrics: Iterable[str]) -> Setup:
    """Return `setup`, a record of software versions and settings, extended with those of the named metrics."""
    setups = [setup, *(setup_of(factory, (), {"metric": name}, roles=()) for name in metrics)]
    settings: dict[str, object] = {}
    for part in setups:
        settings.update(part.settings)
    return evolve(combine_setups(setups), settings=settings)


def _unique_names(components: Sequence[object]) -> list[str]:
    """Return a name for each distinct component. Different instances that would share a name are numbered."""
    distinct = {component if isinstance(component, str) else id(component): component for component in components}
    return number_duplicates([as_component_name(component) for component in distinct.values()])


def _combined_training_data(agents: Sequence[Agent]) -> TrainingData | None:
    """Return the union of the agents' training data, or None if any of it is unknown.

    Each agent's generator can have its own weights. A player fitted to a real person also has a dataset of that
    person's replays (`player.plays`), which counts as training data whichever generator is used.
    """
    sources = [agent.generator.training_data() for agent in agents]
    sources += [_dataset_contents(agent.player.plays) for agent in agents if agent.player.plays]
    known = [source for source in sources if source is not None]
    return functools.reduce(TrainingData.__or__, known) if len(known) == len(sources) else None


def _dataset_contents(path: Path) -> TrainingData | None:
    """Return the maps and people in all of a dataset's splits, or None if the dataset is missing."""
    return Dataset.open(path).training_data(None) if path.exists() else None
