"""A caller's arguments, resolved against the registry."""

import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, TypeAlias, TypedDict, TypeVar

from ghostplay._config.document import Document
from ghostplay._config.factory import ComponentFactory
from ghostplay._config.games import game_for, game_for_most, load_games
from ghostplay._config.registry import implied_by, load_registry
from ghostplay._config.schema import Recipe, Settings
from ghostplay._config.structure import structure
from ghostplay._roles.difficulty import DifficultyModel
from ghostplay._roles.downloading import SupportsDownload
from ghostplay._roles.game import Game
from ghostplay._roles.generator import Generator
from ghostplay._roles.selector import Selector
from ghostplay._roles.simulator import Simulator
from ghostplay._roles.tracker import Tracker
from ghostplay._types.level import Level, LevelSet
from ghostplay._util.errors import GhostplayError
from ghostplay._util.files import AnyPath

T = TypeVar("T")
Map: TypeAlias = AnyPath | LevelSet  # a map's file or folder, or its levels already read
Maps: TypeAlias = Map | Sequence[Map]  # where a path may also be a folder of maps


class ComponentOptions(TypedDict, total=False):
    """The keyword arguments that choose what plays; `playtest` describes each."""

    preset: str | None
    generator: str | Generator | None
    selector: str | Selector | None
    simulator: str | Simulator[Any] | None
    tracker: str | Tracker | None
    difficulty_model: str | DifficultyModel | None
    demand: AnyPath | None
    settings: Settings | None
    game: str | Game | None
    registry: AnyPath | None


def factory_for(
    clues: Path | Iterable[Path | Level],
    choices: Mapping[str, Any],
    *,
    game: str | Game | None = None,
    registry: AnyPath | None = None,
    preset: str | None = None,
    is_replay: bool = False,
) -> ComponentFactory:
    """Make the factory for one file's game, or for that of most files or levels in a collection.

    `choices` has the keys of a Recipe; None leaves the choice to the registry.
    """
    chosen, layers = check_choices(choices), load_registry(registry)
    if isinstance(clues, Path):
        return ComponentFactory.of(layers, game_for(clues, layers, game, is_replay=is_replay), preset, chosen)
    return ComponentFactory.of(layers, game_for_most(clues, layers, game, is_replay=is_replay), preset, chosen)


def factory_for_maps(maps: Path | Sequence[Path | LevelSet], options: Mapping[str, Any]) -> ComponentFactory:
    """Do the same for maps, from ComponentOptions, which may hold any other key of a Recipe too."""
    choices = dict(options)
    where = {name: choices.pop(name, None) for name in ("game", "registry", "preset")}
    return factory_for(maps if isinstance(maps, Path) else sample_of(maps), choices, **where)


def open_map(map: Map, options: Mapping[str, Any]) -> tuple[ComponentFactory, LevelSet]:
    """Make the factory for one map's game, and read the map unless it has been read."""
    source = find_or_download(map, options.get("settings"), options.get("registry"))
    factory = factory_for_maps(source if isinstance(source, Path) else [source], options)
    return factory, load_map(factory.component("game"), source)


def load_map(game: Game, map: Path | LevelSet) -> LevelSet:
    return map if isinstance(map, LevelSet) else game.read(map)


def find_or_download(map: Map, settings: Settings | None, registry: AnyPath | None) -> Path | LevelSet:
    """Return a map's path, after downloading it if it is named as in beatsaver:25f."""
    if isinstance(map, LevelSet):
        return map
    if not isinstance(map, str | os.PathLike):
        hint = "; `playtest_many` takes several" if isinstance(map, list | tuple) else ""
        raise GhostplayError(f"a map must be a path or a LevelSet, not a {type(map).__name__}{hint}")
    service, _, key = str(map).partition(":")
    if not (key and service.isalpha() and len(service) > 1) or os.path.lexists(map):  # one letter is a Windows drive
        return Path(map)
    for game in load_games(load_registry(registry), check_choices({"settings": settings})).values():
        if isinstance(game, SupportsDownload) and game.map_service == service.lower():
            if (found := game.download(key)) is None:
                raise GhostplayError(f"{map}: {service} has no such map")
            return found
    return Path(map)


def one_or_many(values: str | T | Iterable[str | T]) -> list[str | T]:
    """Make a list of one value or several. A string is one value."""
    return [*values] if isinstance(values, Iterable) and not isinstance(values, str) else [values]


def as_list(values: AnyPath | T | Iterable[AnyPath | T]) -> list[Path | T]:
    """Take one value or several, and make a Path of each that names a file."""
    several: list[AnyPath | T] = one_or_many(values)
    return [Path(one) if isinstance(one, str | os.PathLike) else one for one in several]


def path_of(map: Path | LevelSet) -> Path:
    """What names a map in a message."""
    return map.path if isinstance(map, LevelSet) else map


def sample_of(maps: Iterable[Path | LevelSet]) -> Iterator[Path | Level]:
    """Yield enough of some maps, or folders of them, to tell their game."""
    for map in maps:
        if isinstance(map, LevelSet):
            yield from map.levels[:1]
        yield from (path_of(map), *sorted(path_of(map).glob("[!.]*")))


def check_choices(choices: Mapping[str, Any]) -> Document:
    """Take some keys of a Recipe from the caller."""
    chosen = Document.of(choices, "option")
    structure(chosen, Recipe)
    return Document.of(implied_by(chosen), "option") | chosen
