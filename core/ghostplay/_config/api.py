"""Asking what is installed, and getting a configured component."""

from pathlib import Path
from typing import Any

from ghostplay._config.instances import name_for
from ghostplay._config.offers import ROLES, offers
from ghostplay._config.options import Map, factory_for, factory_for_maps, find_or_download, open_map
from ghostplay._config.references import is_reference
from ghostplay._config.registry import load_registry
from ghostplay._config.schema import Settings
from ghostplay._roles.game import Game
from ghostplay._types.level import LevelSet
from ghostplay._util.errors import ConfigError, GhostplayError, unknown
from ghostplay._util.files import AnyPath


def read_levels(path: AnyPath, *, game: str | Game | None = None, registry: AnyPath | None = None) -> LevelSet:
    """Read a map with whichever game recognises it. Any function that takes a map's path takes the result too.

    Args:
        path: A map's folder, zip or file, or `beatsaver:ID` to download one.
        game: The game, if the content should not decide.
        registry: Your own registry.yaml; by default, that in the working folder.

    Raises:
        GhostplayError: The map is missing, damaged or of no game here.
    """
    return open_map(path, {"game": game, "registry": registry})[1]


def example(game: str | Game | None = None) -> Path:
    """Return the path of the small map that comes with a game; by default, with Beat Saber. Copy it to change it.

    Raises:
        GhostplayError: The game is unknown, or has no example.
    """
    factory = factory_for((), {}, game=game)
    reader: Game = factory.component("game")
    if reader.example is None:
        raise GhostplayError(f"the game {factory.game} comes with no example")
    return reader.example


def component(
    role: str,
    name: object = None,
    *,
    map: Map | None = None,
    player: str | None = None,
    settings: Settings | None = None,
    preset: str | None = None,
    game: str | Game | None = None,
    registry: AnyPath | None = None,
) -> Any:
    """Make an installed component as a playtest would, to call it, wrap it, or read its settings as attributes.

    Args:
        role: One of game, simulator, generator, selector, tracker, difficulty_model, predictor, designer, trainer
            and metric.
        name: Its name, as `ghostplay plugins` lists it; by default, the game's usual one. An instance is returned.
        map: A map, whose game is then meant.
        player: A player of the registry, whose settings it then has.
        settings, preset, registry: As in `playtest`.
        game: Whose defaults count; by default, the map's, or else Beat Saber's.

    Raises:
        GhostplayError: A name or a setting is unknown, or the component's extra is not installed.
    """
    if role not in ROLES:
        raise GhostplayError(unknown("role", role, ROLES))
    if is_reference(name):  # plugins pass on names that they have read from weights and datasets
        raise ConfigError(f"{name}: only an installed {role} can be named here; import the class, and give an instance")
    options = {"game": name if role == "game" and name else game, "settings": settings, "preset": preset}
    source: Path | LevelSet | list[LevelSet] = [] if map is None else find_or_download(map, settings, registry)
    factory = factory_for_maps([source] if isinstance(source, LevelSet) else source, options | {"registry": registry})
    return factory.component(role, None if name is None else name_for(name), player)


def list_plugins(registry: AnyPath | None = None) -> dict[str, list[dict[str, Any]]]:
    """List what is at hand, under `games`, `generators` and so on for each role, and `players` and `presets`.

    Each entry has a `name` and a `summary`. A component's also has the one `game` that it serves and the `extra`
    that it needs, or None.
    """
    keys, layers = ("name", "summary", "game", "extra"), load_registry(registry)
    found = {f"{role}s": [{key: getattr(one, key) for key in keys} for one in offers(role)] for role in ROLES}
    for kind in "players", "presets":
        found[kind] = [{"name": name, "summary": one.get("about", "")} for name, one in layers.at(kind).values.items()]
    return found
