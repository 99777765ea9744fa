"""Inventing people: each has a skill between two of the registry's players, and a body and habits of their own."""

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
    """Invent a person. Good play is the harder to learn, so a skill is the likelier the higher it is."""
    agents, population = factory.recipe.players, factory.recipe.population
    if not agents:
        raise ConfigError("no player is named to base people on")
    rung, share = divmod((len(agents) - 1) * math.sqrt(rng.random()), 1)
    lower, upper = (factory.agent(agents[min(int(rung) + step, len(agents) - 1)]) for step in (0, 1))
    generator = blend_agents(lower, upper, share).generator
    height_m = rng.uniform(population.height_m[0], population.height_m[1])
    left_handed = rng.random() < population.left_handed
    names = factory.settings_keys("generator", factory.name_of("generator"), type(generator))
    return attrs.evolve(
        lower,
        player=Player(name, height_m=height_m, left_handed=bool(left_handed)),
        generator=_varied(generator, population, names, rng),
    )


def blend_agents(lower: Agent, upper: Agent, fraction: float) -> Agent:
    """Interpolate the numbers of two players' generators. All else is the nearer player's."""
    generator = _blended(lower.generator, upper.generator, fraction)
    return attrs.evolve(lower if fraction < 0.5 else upper, generator=generator)


def _blended(lower: Any, upper: Any, share: float) -> Any:
    if isinstance(lower, float) and isinstance(upper, float):
        return lower + share * (upper - lower)
    if attrs.has(type(lower)) and type(lower) is type(upper):
        names = {one.alias: one.name for one in attrs.fields(type(lower)) if one.init}
        values = {key: _blended(getattr(lower, name), getattr(upper, name), share) for key, name in names.items()}
        return attrs.evolve(lower, **values)
    return lower if share < 0.5 else upper


def _varied(generator: Any, population: Population, names: Sequence[str], rng: np.random.Generator) -> Any:
    def drawn(ranges: Mapping[str, Mapping[str, tuple[float, ...]]]) -> dict[str, float]:
        return {
            key: rng.uniform(bounds[0], bounds[1]) for name in names for key, bounds in ranges.get(name, {}).items()
        }

    try:
        scaled = {key: getattr(generator, key) * factor for key, factor in drawn(population.factors).items()}
        changes = scaled | drawn(population.habits)
        return attrs.evolve(generator, **changes) if changes else generator
    except (AttributeError, TypeError, ValueError) as error:
        raise ConfigError(f"the registry's population does not suit {names[-1]}: {error.args[0]}") from error
