"""What a caller asked `generate` for, as one order for each level."""

from collections.abc import Sequence

from attrs import evolve, frozen

from ghostplay._config.factory import ComponentFactory
from ghostplay._config.schema import Difficulty
from ghostplay._roles.rating import SupportsRate
from ghostplay._types.level import is_named
from ghostplay._util.errors import ConfigError, NotSupportedError, unknown

_ACCURACY, _TOLERANCE = 0.85, 0.02  # for a player who is aimed at
_MOST_STARS = 20


@frozen
class Order:
    names: Sequence[str]  # of the difficulties that it may become
    wanted: Difficulty
    is_aimed: bool = False  # its density is searched for
    stars: float | None = None


def orders_for(
    factory: ComponentFactory,
    names: Sequence[str] | None,
    stars: Sequence[float],
    player: str | None,
    accuracy: float | None,
) -> list[Order]:
    """The easiest first. Where several may take one name, each leaves enough for the rest."""
    known, chosen = factory.recipe.difficulties, _named(factory, names)
    if stars and player:
        raise ConfigError("aim at stars or at a player, and not at both")
    if accuracy is not None and not (player and 0 < accuracy < 1):
        raise ConfigError("an accuracy needs a player, and must lie between 0 and 1, as in 0.85")
    if player:
        factory.agent(player)  # which checks the name
        wanted = evolve(known[chosen[0]], player=player, accuracy=accuracy or _ACCURACY, tolerance=_TOLERANCE)
        return [Order(chosen, wanted, is_aimed=True)]
    if not stars:
        return [Order([name], known[name]) for name in chosen]
    _check_stars(factory, stars, chosen)
    spare = len(chosen) - len(stars)
    return [Order(chosen[n : n + spare + 1], known[chosen[n]], True, one) for n, one in enumerate(sorted(stars))]


def _check_stars(factory: ComponentFactory, stars: Sequence[float], names: Sequence[str]) -> None:
    scale = factory.recipe.rating
    is_learned = scale.learned and factory.difficulty_model is not None
    if not (is_learned or scale.players or isinstance(factory.component("game"), SupportsRate)):
        raise NotSupportedError(f"the game {factory.game} has no rating to aim at; aim at a player instead")
    if not all(0 < one <= _MOST_STARS for one in stars):
        raise ConfigError(f"stars must be above 0, and {_MOST_STARS} at most")
    if len(stars) > len(names):
        raise ConfigError(f"{len(stars)} ratings need as many difficulties, and there are only {', '.join(names)}")


def _named(factory: ComponentFactory, names: Sequence[str] | None) -> list[str]:
    """In the registry's order, whatever the caller's."""
    known = factory.recipe.difficulties
    if not known:
        raise NotSupportedError(f"the game {factory.game} names no difficulties to generate")
    game, wanted = factory.component("game"), set[str]()
    for name in [names] if isinstance(names, str) else names or known:
        if not (found := {one for one in known if is_named(game.level_id(one), name, game)}):
            raise ConfigError(unknown("difficulty", name, known))
        wanted |= found
    return [name for name in known if name in wanted]
