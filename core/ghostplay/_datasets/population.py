"""Inventing simulated people: each has a skill between two predefined players, and a random body and style.

An agent is a simulated player with all that it needs to play. Its skill and style are the settings of its generator,
the component that produces its motion. The population is the config of the ranges from which people are sampled.
"""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import attrs
import numpy as np

from ghostplay._config.factory import ComponentFactory
from ghostplay._config.schema import Population
from ghostplay._roles.agent import Agent
from ghostplay._types.player import Player
from ghostplay._util.errors import ConfigError


def invent_person(name: str, factory: ComponentFactory, rng: np.random.Generator) -> Agent:
    """Return a random person's agent, blended from two of the default players that `factory` builds.

    The person's skill lies between two neighbours in the list of default players. Higher skills are sampled more often,
    as these people make training data, and good play is harder for a model to learn. Height, handedness and some of the
    generator's settings are then drawn at random.

    Raises:
        ConfigError: There is no default player, or the population's ranges do not suit the generator.
    """
    players = factory.recipe.players  # from the weakest to the strongest
    population = factory.recipe.population
    if not players:
        raise ConfigError("no player is named to base people on")
    index, fraction = divmod((len(players) - 1) * math.sqrt(rng.random()), 1)
    lower = factory.agent(players[int(index)])
    upper = factory.agent(players[min(int(index) + 1, len(players) - 1)])
    generator = blend_agents(lower, upper, fraction).generator
    height_m = rng.uniform(population.height_m[0], population.height_m[1])
    left_handed = rng.random() < population.left_handed
    generator_names = factory.settings_keys("generator", factory.name_of("generator"), type(generator))
    return attrs.evolve(
        lower,
        player=Player(name, height_m=height_m, left_handed=bool(left_handed)),
        generator=_randomise_settings(generator, population, generator_names, rng),
    )


def blend_agents(lower: Agent, upper: Agent, fraction: float) -> Agent:
    """Return an agent that is `fraction` of the way from `lower` to `upper`.

    The generators' float settings are interpolated. Everything else comes from the nearer agent.
    """
    generator = _interpolate(lower.generator, upper.generator, fraction)
    return attrs.evolve(lower if fraction < 0.5 else upper, generator=generator)


def _interpolate(lower: Any, upper: Any, fraction: float) -> Any:
    """Interpolate floats, also within attrs instances. For any other type, take the nearer value."""
    if isinstance(lower, float) and isinstance(upper, float):
        return lower + fraction * (upper - lower)
    if attrs.has(type(lower)) and type(lower) is type(upper):
        values = {
            field.alias: _interpolate(getattr(lower, field.name), getattr(upper, field.name), fraction)
            for field in attrs.fields(type(lower))
            if field.init
        }
        return attrs.evolve(lower, **values)
    return lower if fraction < 0.5 else upper


def _randomise_settings(generator: Any, population: Population, names: Sequence[str], rng: np.random.Generator) -> Any:
    """Return a copy of a generator with some settings randomised.

    `population.factors` gives ranges for multiplying a setting, and `population.habits` ranges for replacing one. Both
    are keyed by generator name. The entries under any of `names` apply: the generator's name and its base classes'.

    Raises:
        ConfigError: A range is for a setting that the generator lacks, or gives a value that the generator refuses.
    """

    def sample(ranges: Mapping[str, Mapping[str, tuple[float, ...]]]) -> dict[str, float]:
        return {key: rng.uniform(low, high) for name in names for key, (low, high) in ranges.get(name, {}).items()}

    try:
        scaled = {key: getattr(generator, key) * factor for key, factor in sample(population.factors).items()}
        changes = scaled | sample(population.habits)
        return attrs.evolve(generator, **changes) if changes else generator
    except (AttributeError, TypeError, ValueError) as error:
        raise ConfigError(f"the registry's population does not suit {names[-1]}: {error.args[0]}") from error
